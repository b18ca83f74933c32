import { count, formatSize, listOf } from '../../../dump/words';
import type { Image, Span } from '../../../flash/image';
import { findAligned } from '../../mechanisms/probing';
import { Ring } from '../../mechanisms/ring';
import type { Guess, Params } from '../../scheme';
import { BLANK, COMPLETE, DELETED, MARK, statusOf, type Format } from './format';
import { walk } from './search';
import { ALIGNMENT, eccSizeAt, sight, type Sighting } from './sighting';

const LARGEST_PAGE = 256 * 1024;
const MOST_PAGES = 64;
/** No block lasts longer. */
const MOST_ERASES = 2 ** 20;

export function probe(image: Image): Guess[] {
  const starts = findAligned(image, ALIGNMENT, (offset) => eccSizeAt(image, offset) > 0);
  const groups: Sighting[][] = [];
  starts.forEach((offset, i) => {
    const page = sight(image, offset, Math.min(starts[i + 1] ?? image.bytes.length, offset + LARGEST_PAGE));
    const group = groups.at(-1);
    const before = group?.at(-1);
    // Damage may lie in between, but not a whole program.
    const near = before && offset - before.offset <= Math.max(before.extent, 64 * 1024);
    if (group && near && before.format.eccSize === page.format.eccSize) group.push(page);
    else groups.push([page]);
  });
  return groups.flatMap((group) => guess(image, group) ?? []);
}

function guess(image: Image, group: Sighting[]): Guess | undefined {
  const { format } = group.reduce((a, b) => (b.records > a.records ? b : a));
  const records = group.reduce((sum, page) => sum + page.records, 0);
  const pages = group.map(({ offset }, i) => ({ offset, length: (group[i + 1]?.offset ?? offset) - offset }));
  const last = group[group.length - 1];
  const usual = pages.at(-2)?.length ?? Infinity;
  // Blank flash that runs on, or that damage ends at an odd place, says less about the last size than its neighbour.
  const isRound = last.extent % Math.min(usual, 16384) === 0 || usual % last.extent === 0;
  const telling = isRound && last.extent >= Math.max(last.used, usual / 4) && last.extent <= 4 * usual;
  const likeNeighbour = !telling && last.used <= usual && last.offset + usual <= image.bytes.length;
  pages[pages.length - 1].length = likeNeighbour ? usual : last.extent;
  if (!records && pages.every((page) => format.word(image, page, 'eraseCount') > MOST_ERASES)) return undefined;
  if (pages.length > MOST_PAGES || pages.some(({ length }) => length < ALIGNMENT)) return undefined;

  const { activePages, certain } = countActive(image, format, pages);
  if (pages.length <= activePages && !addHeadless(image, format, pages, group)) return undefined;
  const sizes = pages.map(({ length }) => length);
  if (Math.min(...sizes) < format.headerSize + format.recordLength(format.dataSize ?? 1)) return undefined;
  const whole = pages.length === group.length;
  const formatted = pages.some((page) => format.word(image, page, 'active') === MARK);
  return {
    offset: pages[0].offset,
    params: { pageSizes: sizes, activePages, eccSize: format.eccSize, ...recordParams(image, format, pages, records) },
    assumed: [
      ...(whole && sizes.at(-1) === usual ? [] : ['size']),
      ...(pages[0].offset === group[0].offset ? [] : ['base']),
      ...(certain ? [] : ['activePages']),
      ...(records ? [] : ['variant']),
      ...(format.dataSize ? ['dataSize'] : []),
      'programSize',
      'cacheEntries',
    ],
    confidence: records >= 3 || (whole && formatted && (records > 0 || group.every(isUntouched))) ? 'high' : 'low',
    score: 48 * group.length + 32 * records,
    why:
      `Pages of ${listOf([...new Set(sizes)].map(formatSize))} from ${image.at(pages[0].offset)} have ` +
      `${count(group.length, 'header')} with an erase count, and ${count(records, 'well-formed record')}.`,
  };

  function isUntouched(page: Sighting, i: number): boolean {
    return page.extent >= sizes[i] && format.word(image, pages[i], 'eraseCount') === 1;
  }
}

/** The number shows only once a transfer has begun. */
function countActive(image: Image, format: Format, pages: Span[]): { activePages: number; certain: boolean } {
  const states = pages.map((page) => format.state(image, page));
  const active = states.filter((state) => state === 'active').length;
  const target = states.indexOf('copydone');
  if (target < 0) {
    const cycled = states.includes('update') || pages.some((page) => format.word(image, page, 'copyDone') !== BLANK);
    if (cycled && active) return { activePages: active, certain: true };
    return { activePages: Math.max(active, pages.length > 2 ? 2 : 1), certain: false };
  }
  // If the oldest active page has a key that the later ones lack, it is not the one that was copied: that is gone.
  const [oldest, ...later] = new Ring(pages.length)
    .from(target + 1)
    .filter((page) => page === target || states[page] === 'active')
    .map((page) => walk(image, format, pages[page]).verdicts);
  const copied = [...oldest].every(([id, at]) => statusOf(image, at) === DELETED || later.some((one) => one.has(id)));
  return { activePages: active && copied ? active : active + 1, certain: false };
}

/** One page has no header, as after an erase. It follows the emptiest page if there is room, or else comes first. */
function addHeadless(image: Image, format: Format, pages: Span[], group: Sighting[]): boolean {
  const smallest = Math.min(...pages.map(({ length }) => length));
  const index = pages.findIndex(({ length }, i) => {
    const half = length / 2;
    return half % ALIGNMENT === 0 && group[i].used <= half && (pages.length === 1 || half >= smallest);
  });
  const room = pages[0].offset >= smallest;
  const blankBefore = room && image.isErased(pages[0].offset - smallest, format.headerSize);
  if (index >= 0 && !(blankBefore && pages.length === 1)) {
    const length = (pages[index].length /= 2);
    pages.splice(index + 1, 0, { offset: pages[index].offset + length, length });
  } else if (room) pages.unshift({ offset: pages[0].offset - smallest, length: smallest });
  return index >= 0 || room;
}

/** Several data sizes share a record length; this takes the smallest that leaves only 0xFF as padding. */
function recordParams(image: Image, format: Format, pages: Span[], records: number): Params {
  if (!format.dataSize || !records) return { variant: 'variable' };
  const length = format.recordLength(format.dataSize);
  let dataSize = length > format.headSize ? format.dataSize - format.eccSize + 1 : 1;
  for (const page of pages) {
    for (let at = page.offset + format.headerSize; at + length <= page.offset + page.length; at += length) {
      if (statusOf(image, at) !== COMPLETE) continue;
      dataSize = Math.max(dataSize, image.usedLength(at + format.dataAt, format.dataSize));
    }
  }
  return { variant: 'fixed', dataSize };
}
