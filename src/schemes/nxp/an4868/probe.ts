import { count, formatSize, listOf } from '../../../dump/words';
import type { Image, Span } from '../../../flash/image';
import { firmEnds } from '../../mechanisms/placement';
import { findAligned } from '../../mechanisms/probing';
import type { Guess, Params } from '../../scheme';
import { BLANK, COMPLETE, HEADER, MARK, statusOf, type Format, type HeaderWord } from './format';
import { geometryOf } from './geometry';
import { ALIGNMENT, eccSizeAt, sight, type Sighting } from './sighting';

const LARGEST_PAGE = 256 * 1024;
const MOST_PAGES = 64;
/** No block lasts longer. */
const MOST_ERASES = 2 ** 20;

export function probe(image: Image): Guess[] {
  const starts = findAligned(image, ALIGNMENT, (offset) => eccSizeAt(image, offset) > 0);
  const groups: Sighting[][] = [];
  for (const page of sightings(image, withoutRecords(image, starts))) {
    const group = groups.at(-1);
    const before = group?.at(-1);
    // Damage may lie in between, but not a whole program.
    const near = before && page.offset - before.offset <= Math.max(before.extent, 64 * 1024);
    if (group && near && before.format.eccSize === page.format.eccSize) group.push(page);
    else groups.push([page]);
  }
  return groups.flatMap((group) => guess(image, group) ?? []);
}

function sightings(image: Image, starts: number[]): Sighting[] {
  const limit = (i: number): number => Math.min(starts[i + 1] ?? image.bytes.length, starts[i] + LARGEST_PAGE);
  return starts.map((offset, i) => sight(image, offset, limit(i)));
}

/** Bytes within a page's records can pass for a header, though hardly for one like the page's own. */
function withoutRecords(image: Image, starts: number[]): number[] {
  const word = (offset: number, name: HeaderWord): number =>
    image.u32(offset + HEADER[name] * eccSizeAt(image, offset), 'big');
  const isAlike = (one: number, other: number): boolean =>
    eccSizeAt(image, one) === eccSizeAt(image, other) &&
    Math.abs(word(one, 'eraseCount') - word(other, 'eraseCount')) <= 64 &&
    word(other, 'dead') === BLANK;
  const kept: number[] = [];
  let used: number | undefined;
  for (const offset of starts) {
    const page = kept.at(-1);
    if (page !== undefined && !isAlike(page, offset)) {
      used ??= sight(image, page, Math.min(page + LARGEST_PAGE, image.bytes.length)).used;
      const reach = Number.isInteger(Math.log2(offset - page)) ? used - ALIGNMENT : used;
      if (offset <= page + reach) continue;
    }
    kept.push(offset);
    used = undefined;
  }
  return kept;
}

function guess(image: Image, group: Sighting[]): Guess | undefined {
  const { format } = group.reduce((a, b) => (b.records > a.records ? b : a));
  const records = group.reduce((sum, page) => sum + page.records, 0);
  const headers = group.map(({ offset, used }) => ({ offset, length: used }));
  const counts = headers.map((page) => format.word(image, page, 'eraseCount'));
  const isCounted = counts.some((erases) => erases <= MOST_ERASES);
  const geometry = (records || isCounted) && group.length <= MOST_PAGES && geometryOf(image, format, group);
  if (!geometry) return undefined;

  const { pages, activePages, isActiveCertain } = geometry;
  const sizes = pages.map(({ length }) => length);
  if (Math.min(...sizes) < format.headerSize + format.recordLength(format.dataSize ?? 1)) return undefined;
  const whole = pages.length === group.length;
  const formatted = headers.some((page) => format.word(image, page, 'active') === MARK);
  const isUntouched = (page: Sighting, i: number): boolean => page.blank >= sizes[i] && counts[i] === 1;
  // Tables of masks have the statuses too, but not under a header as the driver writes it.
  const isMarked = formatted || headers.some((page) => format.word(image, page, 'copyDone') === MARK);
  const isSure = records >= (isCounted && isMarked ? 3 : isCounted || isMarked ? 8 : 32);
  const span = { offset: pages[0].offset, length: sizes.reduce((sum, size) => sum + size) };
  const isFirm = whole && firmEnds(image, span) === 2;
  return {
    offset: span.offset,
    params: { pageSizes: sizes, activePages, eccSize: format.eccSize, ...recordParams(image, format, pages, records) },
    assumed: [
      ...(isFirm ? [] : ['base', 'size']),
      ...(whole && new Set(sizes).size === 1 ? [] : ['pageSizes']),
      ...(isActiveCertain ? [] : ['activePages']),
      ...(records ? [] : ['variant']),
      ...(format.dataSize ? ['dataSize'] : []),
      'programSize',
      'cacheEntries',
    ],
    confidence: isSure || (whole && formatted && (records > 0 || group.every(isUntouched))) ? 'high' : 'low',
    score: 48 * group.length + 32 * records,
    why:
      `Pages of ${listOf([...new Set(sizes)].map(formatSize))} from ${image.at(span.offset)} have ` +
      `${count(group.length, 'header')} with an erase count, and ${count(records, 'well-formed record')}.`,
  };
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
