// For the probe: the pages of a ring, from the headers that were seen. Pages may differ in size, and one may lack its header.
import type { Image, Span } from '../../../flash/image';
import { firmEnds } from '../../mechanisms/placement';
import { isFaded, isInside } from '../../mechanisms/probing';
import { Ring } from '../../mechanisms/ring';
import { BLANK, DELETED, statusOf, type Format } from './format';
import { walk } from './search';
import { ALIGNMENT, holdsRecords, type Sighting } from './sighting';

const USUAL_PAGE = 16384;

export interface Geometry {
  pages: Span[];
  activePages: number;
  /** The number shows only once a transfer has ended. */
  isActiveCertain: boolean;
}

export function geometryOf(image: Image, format: Format, group: Sighting[]): Geometry | undefined {
  const seen = group.map(({ offset }, i) => ({ offset, length: (group[i + 1]?.offset ?? offset) - offset }));
  seen[seen.length - 1].length = lastSize(group[group.length - 1], seen.at(-2)?.length, image);
  if (seen.some(({ length }) => length < ALIGNMENT)) return undefined;

  const { erasedBefore, ...active } = countActive(image, format, seen);
  const pages = seen.flatMap((page, i) => {
    const others = seen.filter((other) => other !== page).map(({ length }) => length);
    const precedesErased = erasedBefore === (i + 1) % seen.length;
    const isTooLarge = page.length > Math.min(...others.slice(i)) || page.length >= 2 * Math.max(...others);
    return split(page, group[i], others, precedesErased && others.length > 0 && isTooLarge);
  });
  const lacksFirst = erasedBefore === 0 && pages.length === seen.length;
  const first = pageBefore(image, format, pages, lacksFirst);
  if (first) pages.unshift(first);
  return pages.length > active.activePages || addHeadless(image, pages, group) ? { pages, ...active } : undefined;
}

/** Blank flash that runs on, or that damage ends at an odd place, says less about the last size than its neighbour. */
function lastSize({ offset, used, blank, extent }: Sighting, usual: number | undefined, image: Image): number {
  if (!usual)
    return Math.min(extent % 1024 ? blank : extent, Math.max(2 * USUAL_PAGE, 2 ** Math.ceil(Math.log2(used) + 1)));
  const isTelling = (size: number): boolean =>
    (size % Math.min(usual, USUAL_PAGE) === 0 || usual % size === 0) &&
    size >= Math.max(used, usual / 4) &&
    size <= 4 * usual;
  const told = [extent, blank].find(isTelling);
  if (told) return told;
  const size = usual * 2 ** Math.max(Math.ceil(Math.log2(used / usual)), 0);
  return isInside(image, offset, size) ? size : blank;
}

/** Two pages in place of one, if the remains of another start within it, or if it must hide the erased one. */
function split(page: Span, { used, blank }: Sighting, others: number[], hidesErased: boolean): Span[] {
  const { offset, length } = page;
  const smallest = Math.min(...others, length / 2);
  const sizes = [length / 2, ...others, length / 3].filter((size) => size >= used && size % ALIGNMENT === 0);
  const fitting = sizes.filter((size) => length - size >= smallest);
  const isRound = (size: number): boolean => others.includes(size) || Number.isInteger(Math.log2(size));
  const mayBeTwo = !others.length || length >= 2 * Math.min(...others);
  const size = fitting.find((one) => isRound(one) && (hidesErased || (mayBeTwo && one === blank)));
  return size
    ? [
        { offset, length: size },
        { offset: offset + size, length: length - size },
      ]
    : [page];
}

/** A page before the first header: what is left of one, or blank flash of just that size when one has been erased. */
function pageBefore(image: Image, format: Format, [{ offset, length }]: Span[], mayBeBlank: boolean): Span | undefined {
  const page = { offset: offset - length, length };
  if (!isInside(image, page.offset, length)) return undefined;
  if (image.isErased(page.offset, length)) return mayBeBlank && firmEnds(image, page) === 2 ? page : undefined;
  const ends = [page.offset, offset - 2 * ALIGNMENT, offset - ALIGNMENT];
  return isFaded(image, page.offset, length) || ends.some((at) => holdsRecords(image, format, at)) ? page : undefined;
}

/** `erasedBefore` is the page that follows the one just copied, if that one's records are gone. */
function countActive(image: Image, format: Format, pages: Span[]): Omit<Geometry, 'pages'> & { erasedBefore?: number } {
  const states = pages.map((page) => format.state(image, page));
  const active = states.filter((state) => state === 'active').length;
  const target = states.indexOf('copydone');
  if (target < 0) {
    const cycled = states.includes('update') || pages.some((page) => format.word(image, page, 'copyDone') !== BLANK);
    if (cycled && active) return { activePages: active, isActiveCertain: true };
    return { activePages: Math.max(active, pages.length > 2 ? 2 : 1), isActiveCertain: false };
  }
  // If the oldest active page has a key that the later ones lack, it is not the one that was copied: that is gone.
  const live = new Ring(pages.length).from(target + 1).filter((page) => page === target || states[page] === 'active');
  const [oldest, ...later] = live.map((page) => walk(image, format, pages[page]).verdicts);
  const copied = [...oldest].every(([id, at]) => statusOf(image, at) === DELETED || later.some((one) => one.has(id)));
  if (active && copied) return { activePages: active, isActiveCertain: false };
  return { activePages: active + 1, isActiveCertain: false, erasedBefore: live[0] };
}

/** The ring needs one more page. It follows the emptiest page if there is room, or else comes first. */
function addHeadless(image: Image, pages: Span[], group: Sighting[]): boolean {
  const smallest = Math.min(...pages.map(({ length }) => length));
  const index = pages.findIndex(({ offset, length }) => {
    const half = length / 2;
    const used = group.find((page) => page.offset === offset)?.used ?? length;
    return half % ALIGNMENT === 0 && used <= half && (pages.length === 1 || half >= smallest);
  });
  const before = pages[0].offset - smallest;
  const isBlankBefore = before >= 0 && image.isErased(before, ALIGNMENT);
  if (index >= 0 && !(isBlankBefore && pages.length === 1)) {
    const length = (pages[index].length /= 2);
    pages.splice(index + 1, 0, { offset: pages[index].offset + length, length });
  } else if (before >= 0) pages.unshift({ offset: before, length: smallest });
  return index >= 0 || before >= 0;
}
