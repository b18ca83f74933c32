import type { Image } from '../../../flash/image';

export interface Setup {
  pageSize: number;
  blockSize: number;
  /** Blocks in the page. */
  slots: number;
}

/** The lowest slot whose first byte is 0xFF, or `slots` if there is none. */
export function freeSlot(image: Image, { blockSize, slots }: Setup): number {
  let slot = 0;
  while (slot < slots && image.u8(slot * blockSize) !== 0xff) slot++;
  return slot;
}
