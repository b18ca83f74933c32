// How the driver changes the marks of slots.
import { uintBytes } from '../../../dump/bytes';
import type { Flash } from '../../../flash/flash';
import { MARK, markBit, SLOT_SIZE } from './page';

/** Programs each 32-bit word that the slots touch, highest first. */
export function markSlots(flash: Flash, first: number, slots: number, mark: number, why: string): void {
  const low = markBit(first);
  for (let bit = low + 2 * (slots - 1); bit >= low;) {
    const start = bit - (bit % 32);
    let word = flash.u32(start / 8);
    for (; bit >= Math.max(low, start); bit -= 2) word = (word & ~(3 << (bit - start))) | (mark << (bit - start));
    flash.program(start / 8, uintBytes(word >>> 0, 4), why);
  }
}

/** Marks slots erased. `what` names them and `why` gives the reason. */
export type Drop = (first: number, slots: number, what: string, why: string) => void;

/** From ESP-IDF 6.0.1, what the boot drops is also overwritten with zeros. */
export function dropper(flash: Flash, zeroes: boolean): Drop {
  return (first, slots, what, why) => {
    markSlots(flash, first, slots, MARK.erased, `Mark ${what} at ${flash.at(first)} erased: ${why}.`);
    for (let i = 0; zeroes && i < slots; i++) {
      flash.program(first + i * SLOT_SIZE, new Uint8Array(SLOT_SIZE), 'Overwrite the dropped slot with zeros.');
    }
  };
}
