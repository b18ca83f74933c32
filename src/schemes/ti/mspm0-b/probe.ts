import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { placeRing, type PlacedRing } from '../../mechanisms/placement';
import { isFaded, runAround } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { highestRanked, oddSlots, oddness, pageSizes, probeSectors, sumOf, writtenSlots, type Slots } from '../rings';
import { SECTOR_SIZE } from '../sectors';
import { HEADER, isCommitted, VALUE_AT, VALUE_SIZE, WORD } from './format';

/** Bits in a commit field. */
const ITEM_BITS = 16;

export function probe(image: Image): Guess[] {
  const isAnchor = (offset: number): boolean => isCommitted(image, offset + WORD) && isNearlyActive(image, offset);
  return probeSectors(image, isAnchor, (anchor) => {
    const best = highestRanked(pageSizes().flatMap((pageSize) => ringOfSize(image, anchor, pageSize) ?? []));
    if (!best) return undefined;
    const { pageSize, ring, items, written, sure } = best;
    return {
      offset: ring.offset,
      params: { pageSize, pageCount: ring.pageCount },
      assumed: [...ring.assumed, ...(written > 1 ? [] : ['pageSize']), 'variant', 'repair'],
      confidence: sure ? 'high' : 'low',
      score: 64 * written + ITEM_BITS * items,
      why: `A group header at ${image.at(anchor)}, and ${count(items, 'committed item')} in ${count(written, 'group')}.`,
    };
  });
}

interface Option {
  pageSize: number;
  ring: PlacedRing;
  items: number;
  written: number;
  sure: boolean;
  rank: number[];
}

function ringOfSize(image: Image, anchor: number, pageSize: number): Option | undefined {
  const slotsOf = (group: number): Slots => ({ from: group + WORD, to: group + pageSize, size: WORD });
  const odd = (group: number): number => oddSlots(image, slotsOf(group), (item) => isCommitted(image, item), 2);
  const keysOf = (group: number): number[] =>
    writtenSlots(image, slotsOf(group)).flatMap((item) => (isCommitted(image, item) ? image.u16(item) : []));
  // A table of small numbers beside the store would pass for a group, but its keys are not the anchor's.
  const isAkin = (group: number): boolean => {
    const keys = keysOf(group);
    const own = new Set(keysOf(anchor));
    return keys.length <= 16 || own.has(keys[keys.length - 1]);
  };
  // An erase takes the sectors one by one, so the end of a group may be whole when its header is gone.
  const isHalfErased = (group: number): boolean => {
    const last = { ...slotsOf(group), from: group + pageSize - 16 * WORD };
    const isWhole = sumOf(writtenSlots(image, last), (item) => isCommitted(image, item)) === 16;
    return isWhole && (isHeader(image, group) || isFaded(image, group, SECTOR_SIZE));
  };
  const isGroup = (group: number): boolean =>
    ((isHeader(image, group) && odd(group) < 2) || isHalfErased(group)) && isAkin(group);
  const run = runAround(image, anchor, pageSize, isGroup);
  const ring = run && placeRing(image, run, { least: 2, usual: 3 });
  if (!run || !ring) return undefined;

  const written = run.marked.flatMap((group) => writtenSlots(image, slotsOf(group)));
  const items = written.filter((item) => isCommitted(image, item));
  // Tables of small numbers in program code look like items too, but they repeat, even the header, or have no erased end.
  const varied = new Set(items.map((item) => image.u16(item) + 2 ** 16 * image.u32(item + VALUE_AT))).size;
  const echoes = sumOf(items, (item) => image.holds(item, HEADER.bytes.Active));
  const roomy = run.marked.some((group) => image.isErased(group + pageSize - WORD, WORD));
  const least = run.marked.some((group) => image.holds(group, HEADER.bytes.Active)) ? (roomy ? 2 : 100) : Infinity;
  // In a table of numbers and -1s, any power of two before a -1 passes for a header with a flipped bit.
  const minusOnes = sumOf(items, (item) => image.isErased(item + VALUE_AT, VALUE_SIZE));
  const flipped = run.marked.length <= 3 && roomy && varied >= 4 && 8 * minusOnes <= items.length;
  return {
    pageSize,
    ring,
    items: items.length,
    written: run.marked.length,
    sure: (varied >= least || flipped) && echoes < 2,
    rank: [
      items.length + sumOf(run.marked, (group) => !image.isErased(group, WORD)),
      sumOf(run.marked, (group) => headerRank(image, group) - 2 * odd(group)),
      ring.rank - oddness(pageSize),
    ],
  };
}

/** With too small a page size, items stand where headers should. Few of them look even like a torn mark. */
function headerRank(image: Image, group: number): number {
  if (!['Erased', 'invalid'].includes(HEADER.read(image, group))) return 1;
  return isCommitted(image, group) && image.isErased(group + VALUE_AT, VALUE_SIZE) ? 0.5 : -1;
}

/** The Active header, or one bit away from it. */
function isNearlyActive(image: Image, offset: number): boolean {
  const [low, high] = [image.u32(offset), ~image.u32(offset + 4)];
  const wrong = low | high;
  return !(low && high) && (wrong & (wrong - 1)) === 0;
}

/** Each mark changes one half of the header, so even a torn one leaves the other half whole. Zeros alone do not count. */
function isHeader(image: Image, offset: number): boolean {
  const [low, high] = [image.u32(offset), image.u32(offset + 4)];
  return (low === 0 || low === 0xffffffff || high === 0xffffffff) && !image.isFilled(offset, 4 * WORD, 0);
}
