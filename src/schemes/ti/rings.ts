// What the probes of the three flash drivers share: rings of sectors, each with equal slots.
import type { Image } from '../../flash/image';
import { findAligned } from '../mechanisms/probing';
import { usedSlots } from '../mechanisms/slots';
import type { Guess } from '../scheme';
import { SECTOR_SIZE } from './sectors';

/** More erased slots in a row than damage leaves. */
const LONG_GAP = 16;

const MOST_RETRIES = 4;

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

/** What speaks against a page size, on the scale of a placement's rank. */
export function oddness(pageSize: number): number {
  const doublings = Math.log2(pageSize / (2 * SECTOR_SIZE));
  return 3 * Math.abs(doublings) + (Number.isInteger(doublings) ? 0 : 4);
}

/** Tries each sector that starts with a sure header, unless it lies in a store that was found already. */
export function probeSectors(
  image: Image,
  isAnchor: (offset: number) => boolean,
  guessAt: (anchor: number) => RingGuess | undefined,
): Guess[] {
  const guesses: Guess[] = [];
  let [end, retries] = [0, MOST_RETRIES];
  for (const anchor of findAligned(image, SECTOR_SIZE, isAnchor)) {
    // A weak guess may reach across erased flash, and must not hide a store that lies beyond it.
    const mayHide =
      anchor < end && guesses.at(-1)?.confidence === 'low' && image.isErased(anchor - SECTOR_SIZE, SECTOR_SIZE);
    const guess = anchor >= end || (mayHide && retries-- > 0) ? guessAt(anchor) : undefined;
    if (!guess) continue;
    guesses.push(guess);
    end = Math.max(end, guess.offset + guess.params.pageSize * guess.params.pageCount);
  }
  return guesses;
}

/** Counts, up to `most`, the slots that are written but not sound, that follow a gap, or that lie beyond the log's end. */
export function oddSlots(image: Image, slots: Slots, isSound: (slot: number) => boolean, most: number): number {
  let [odd, gap, written] = [0, 0, 0];
  let hasEnded = false;
  for (let slot = slots.from; slot < slots.to && odd < most; slot += slots.size) {
    if (image.isErased(slot, slots.size)) gap++;
    else {
      hasEnded ||= written > 0 && gap >= LONG_GAP;
      odd += Number(gap > 0 || hasEnded) + Number(!isSound(slot));
      [gap, written] = [0, written + 1];
    }
  }
  return odd;
}

/** The offsets of the slots that are not erased. */
export function writtenSlots(image: Image, { from, to, size }: Slots): number[] {
  return usedSlots(image, from, to, size);
}

/** The first of those with the highest rank; ranks compare place by place. */
export function highestRanked<Option extends { rank: number[] }>(options: Option[]): Option | undefined {
  return options.toSorted((a, b) => b.rank.map((part, i) => part - a.rank[i]).find(Boolean) ?? 0)[0];
}

export function sumOf<Item>(items: readonly Item[], amount: (item: Item) => number | boolean): number {
  return items.reduce((sum, item) => sum + Number(amount(item)), 0);
}
