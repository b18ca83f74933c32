// Pages that are a row of equal slots, filled from the front.
import type { Image, Span } from '../../flash/image';

/** The offsets of the whole slots between `from` and `to` that are not erased. */
export function usedSlots(image: Image, from: number, to: number, size: number): number[] {
  const used: number[] = [];
  for (let slot = from; slot + size <= to; slot += size) if (!image.isErased(slot, size)) used.push(slot);
  return used;
}

/** The records that do not start where the one before them ends; the first should start at `from`. */
export function afterGaps<Place extends Span>(records: readonly Place[], from: number): Place[] {
  return records.filter(({ offset }, i) => offset > (i ? records[i - 1].offset + records[i - 1].length : from));
}
