import type { Image } from '../../../flash/image';
import { flawOf, readItem } from './item';
import { MARK, markOf, PAGE_SIZE, readHeader, SLOT_SIZE, SLOTS_AT } from './page';

/** A namespace and one key. */
const FEWEST_SLOTS = 2;
/** One byte in 128 of cipher text is 0x00 or 0xFF; about half of a plain entry is. */
const MOST_PADDING = 1 / 8;

/** NVS encryption leaves page headers and bitmaps plain, so it shows as good pages whose every entry is noise. */
export function isEncrypted(image: Image): boolean {
  let slots = 0;
  let padding = 0;
  for (let page = 0; page < image.bytes.length; page += PAGE_SIZE) {
    if (!readHeader(image, page).used) continue;
    for (let slot = page + SLOTS_AT; slot < page + PAGE_SIZE; slot += SLOT_SIZE) {
      if (markOf(image, slot) !== MARK.written) continue;
      if (flawOf(image, readItem(image, slot)) !== 'crc') return false;
      for (const byte of image.view(slot, SLOT_SIZE)) if (byte === 0x00 || byte === 0xff) padding++;
      slots++;
    }
  }
  return slots >= FEWEST_SLOTS && padding < MOST_PADDING * slots * SLOT_SIZE;
}
