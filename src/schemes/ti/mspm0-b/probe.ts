import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { placeRing } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { highestRanked, pageSizes, probeSectors, runAround, sumOf } from '../rings';
import { HEADER, isCommitted, WORD } from './format';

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
  ring: NonNullable<ReturnType<typeof placeRing>>;
  items: number;
  written: number;
  sure: boolean;
  rank: number[];
}

function ringOfSize(image: Image, anchor: number, pageSize: number): Option | undefined {
  const run = runAround(image, anchor, pageSize, (offset) => isGroup(image, offset, pageSize));
  const ring = run && placeRing(run, pageSize, 2);
  if (!run || !ring) return undefined;
  const itemsOf = (offset: number): number[] =>
    itemSlots(image, offset, pageSize).filter((at) => isCommitted(image, at));
  const items = run.marked.flatMap(itemsOf);
  const exact = sumOf(run.marked, (offset) => !['Erased', 'invalid'].includes(HEADER.read(image, offset)));
  // Tables of small numbers in program code look like items too, but seldom vary and stop at erased flash.
  const varied = new Set(itemsOf(anchor).map((at) => image.u32(at) + image.u32(at + 4))).size;
  const roomy = run.marked.some((offset) => image.isErased(offset + pageSize - WORD, WORD));
  const sure = varied >= (image.holds(anchor, HEADER.bytes.Active) ? 2 : 8) && (roomy || varied >= 100);
  const covered = sumOf(run.marked, (offset) => image.usedLength(offset, pageSize));
  const start = ring.offset - WORD;
  const end = ring.offset + ring.pageCount * pageSize;
  const snug = sumOf([start, end], (at) => at < 0 || at >= image.bytes.length || !image.isErased(at, WORD));
  const rank = [covered, 2 * exact - run.marked.length, snug];
  return { pageSize, ring, items: items.length, written: run.marked.length, sure, rank };
}

/** The Active header, or one bit away from it. */
function isNearlyActive(image: Image, offset: number): boolean {
  const [low, high] = [image.u32(offset), ~image.u32(offset + 4)];
  const wrong = low | high;
  return !(low && high) && (wrong & (wrong - 1)) === 0;
}

/** A header that is exact, torn or a bit off, over items that are committed save perhaps one. */
function isGroup(image: Image, offset: number, pageSize: number): boolean {
  const [low, high] = [image.u32(offset), image.u32(offset + 4)];
  if (low !== 0 && low !== 0xffffffff && high !== 0xffffffff && !isNearlyActive(image, offset)) return false;
  if (image.isFilled(offset, 4 * WORD, 0)) return false;
  let odd = 0;
  for (let at = offset + WORD; at < offset + pageSize && odd < 2; at += WORD) {
    if (!isCommitted(image, at) && !image.isErased(at, WORD)) odd++;
  }
  return odd < 2;
}

function itemSlots(image: Image, offset: number, pageSize: number): number[] {
  const slots = Math.ceil(image.usedLength(offset + WORD, pageSize - WORD) / WORD);
  return Array.from({ length: slots }, (_, slot) => offset + (slot + 1) * WORD);
}
