// What the probes of the three flash drivers share: growing a ring of pages round one sure header.
import type { Image } from '../../flash/image';
import { findAligned, pageRuns, type PageRun } from '../mechanisms/probing';
import type { Guess } from '../scheme';
import { SECTOR_SIZE } from './sectors';

const BLANK_REACH = 16;
const MOST_PAGES = 256;

export type RingGuess = Guess & { params: { pageSize: number; pageCount: number } };

/** Equal slots, back to back. */
export interface Slots {
  from: number;
  to: number;
  size: number;
}

/** Page sizes of 1 to 32 sectors, the usual 2 first. */
export function pageSizes(): number[] {
  return [2, 1, ...Array.from({ length: 30 }, (_, i) => i + 3)].map((sectors) => sectors * SECTOR_SIZE);
}

/** Tries each sector that starts with a sure header, unless it lies in a store that was found already. */
export function probeSectors(
  image: Image,
  isAnchor: (offset: number) => boolean,
  guessAt: (anchor: number) => RingGuess | undefined,
): Guess[] {
  const guesses: Guess[] = [];
  let end = 0;
  for (const anchor of findAligned(image, SECTOR_SIZE, isAnchor)) {
    const guess = anchor < end ? undefined : guessAt(anchor);
    if (!guess) continue;
    guesses.push(guess);
    end = guess.offset + guess.params.pageSize * guess.params.pageCount;
  }
  return guesses;
}

/** The anchor's page with the neighbours that belong to it, if it belongs itself. */
export function runAround(
  image: Image,
  anchor: number,
  pageSize: number,
  belongs: (offset: number) => boolean,
): PageRun | undefined {
  const inside = (offset: number): boolean => offset >= 0 && offset + pageSize <= image.bytes.length;
  const walk = (step: number): number[] => {
    const found: number[] = [];
    let blanks = 0;
    for (let at = anchor + step; inside(at) && blanks < BLANK_REACH && found.length < MOST_PAGES; at += step) {
      if (image.isErased(at, pageSize)) blanks++;
      else if (!belongs(at)) break;
      else {
        found.push(at);
        blanks = 0;
      }
    }
    return found;
  };
  if (!inside(anchor) || !belongs(anchor)) return undefined;
  return pageRuns(image, [...walk(-pageSize).reverse(), anchor, ...walk(pageSize)], pageSize, BLANK_REACH)[0];
}

/** Counts, up to `most`, the slots that are written but not sound or that follow a gap. */
export function oddSlots(image: Image, slots: Slots, isSound: (slot: number) => boolean, most: number): number {
  let odd = 0;
  let gap = false;
  for (let slot = slots.from; slot < slots.to && odd < most; slot += slots.size) {
    const erased = image.isErased(slot, slots.size);
    if (!erased) odd += Number(gap) + Number(!isSound(slot));
    gap = erased;
  }
  return odd;
}

/** The offsets of the slots that are not erased. */
export function writtenSlots(image: Image, { from, to, size }: Slots): number[] {
  const written: number[] = [];
  for (let slot = from; slot < to; slot += size) if (!image.isErased(slot, size)) written.push(slot);
  return written;
}

/** How many ends of a stretch touch other data or the image's end, and so cannot be further out. */
export function closedEnds(image: Image, offset: number, length: number): number {
  return sumOf([offset - 8, offset + length], (at) => at < 0 || at >= image.bytes.length || !image.isErased(at, 8));
}

/** The first of those with the highest rank; ranks compare place by place. */
export function highestRanked<Option extends { rank: number[] }>(options: Option[]): Option | undefined {
  return options.toSorted((a, b) => b.rank.map((part, i) => part - a.rank[i]).find(Boolean) ?? 0)[0];
}

export function sumOf<Item>(items: readonly Item[], amount: (item: Item) => number | boolean): number {
  return items.reduce((sum, item) => sum + Number(amount(item)), 0);
}
