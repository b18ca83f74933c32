import { FindingCatalog } from '../../findings';
import { RESCUE_FIRST } from '../../mechanisms/wording';

export const FINDINGS = new FindingCatalog('esp-idf-nvs', {
  encrypted: {
    severity: 'warning',
    summary: 'The partition is encrypted, so its entries cannot be read.',
    cause: 'NVS encryption is on: page headers and bitmaps stay plain, and every slot is XTS-AES cipher text.',
    remedy:
      'Decrypt the partition with the device’s NVS keys (the decrypt command of nvs_partition_gen.py), and open the result.',
  },
  'newer-version': {
    severity: 'error',
    summary: 'A page has a newer format than the driver knows.',
    cause: 'Firmware with a later NVS format wrote it, and the device then went back to this firmware.',
    remedy:
      'Run the newer firmware, or rescue the values: the usual answer to this error, nvs_flash_erase, loses them all.',
  },
  'no-free-page': {
    severity: 'error',
    summary: 'No page is free.',
    cause:
      'The partition was made smaller or is larger than the layout says, or it is a read-only image that was filled to the end.',
    remedy:
      'Check the size against the partition table. Rescue the values before the firmware answers with nvs_flash_erase.',
  },
  'page-hidden': {
    severity: 'error',
    summary: 'A damaged page header hides the entries of its page.',
    cause:
      'A bit has flipped in the header, or an erase was cut. The driver counts the page as free, and with a namespace named there it loses that namespace’s keys on every page.',
    remedy: 'Rescue the values now: they stay in flash only until the driver needs the page.',
  },
  'erase-spared-header': {
    severity: 'error',
    summary: 'Power failed in the erase of a FREEING page, and its header survived.',
    cause: 'The boot assumes that the copy is unfinished, erases it, and copies again from the half-erased page.',
    remedy: RESCUE_FIRST,
  },
  'false-freeing': {
    severity: 'error',
    summary: 'A page is marked FREEING, but the ACTIVE page is not a copy of it.',
    cause:
      'One cleared bit turns FULL into FREEING; or a cut erase damaged the entries of a page that had been copied.',
    remedy: RESCUE_FIRST,
  },
  'collection-interrupted': {
    severity: 'warning',
    summary: 'Power failed while live entries were being moved out of a FREEING page.',
    cause: 'The supply dropped, or the chip was reset, while a write was collecting a page to make room.',
    remedy: 'Keep the supply steady during the next boot, which starts the move again and ends it with an erase.',
  },
  'header-torn': {
    severity: 'warning',
    summary: 'Power failed while a page header was being written.',
    cause: 'The header is the first thing programmed into a new page; nothing had followed it.',
    remedy: 'Nothing: the driver counts the page as free, and erases it before use.',
  },
  'free-page-not-blank': {
    severity: 'warning',
    summary: 'A free page is not blank.',
    cause: 'Power failed during its erase, a bit has flipped, or it holds other data.',
    remedy: 'Nothing, if the partition’s size is right: the driver erases the page before use.',
  },
  'no-nvs-page': {
    severity: 'warning',
    summary: 'The region is not blank, yet no page has an NVS header.',
    cause: 'The base is wrong, other firmware left its data here, or flash encryption was applied to the partition.',
    remedy:
      'Check the base against the partition table. The driver takes the region for an empty store and erases it page by page.',
  },
  'several-active': {
    severity: 'warning',
    summary: 'An older page is still marked ACTIVE.',
    cause: 'A bit of its state has flipped back from FULL, or the image was put together from parts.',
    remedy: 'Nothing, unless it recurs: the driver reads both pages and writes only to the newest.',
  },
  'no-active-page': {
    severity: 'info',
    summary: 'The newest page is FULL, and no page is ACTIVE yet.',
    cause: 'The last entry filled the page, or power failed before the next page got its header.',
    remedy: 'Nothing: the next write takes a free page.',
  },
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed while an entry was being written.',
    cause: 'Each slot is programmed first and marked written second; the last mark was never reached.',
    remedy: 'Nothing: the boot drops the entry, and the key keeps its earlier value.',
  },
  'overwrite-interrupted': {
    severity: 'warning',
    summary: 'A new value is complete, but the old one is not yet marked erased.',
    cause: 'Power failed between the two steps of an overwrite, or a bit has flipped in the bitmap.',
    remedy: 'Nothing: the boot drops the old copy.',
  },
  'drop-interrupted': {
    severity: 'warning',
    summary: 'An entry is only partly marked erased.',
    cause:
      'Power failed between two bitmap words while the entry was being dropped, or a bit has flipped in the bitmap.',
    remedy: 'Nothing, if the key was being overwritten or deleted: the boot drops the whole entry.',
  },
  'dirty-free-slot': {
    severity: 'error',
    summary: 'A slot that the driver takes for free is not blank.',
    cause:
      'A program was torn with its first four bytes still FF, or a bit has flipped. The boot tests only those four bytes, and only in the first free slots.',
    remedy:
      'Rescue the values into a clean image: the write that lands on this slot returns success, and loses its key.',
  },
  'bitmap-hole': {
    severity: 'error',
    summary: 'The bitmap says empty for a slot in the middle of a page.',
    cause:
      'A bit has flipped in the bitmap. The entry is not read, and in an ACTIVE page the boot drops those behind it too.',
    remedy: RESCUE_FIRST,
  },
  'bitmap-illegal': {
    severity: 'error',
    summary: 'The bitmap holds an impossible state for a slot.',
    cause: 'Bits have flipped, or power failed while the boot was marking the slot erased.',
    remedy: 'The driver does not read the slot. If its key is missing, write the value that the record shows again.',
  },
  'entry-corrupt': {
    severity: 'error',
    summary: 'An entry fails its CRC.',
    cause: 'A bit has flipped, or the entry was written on top of a torn slot that the boot took for free.',
    remedy: 'The boot drops the entry. Write the key again; its history may still show an earlier value.',
  },
  'data-corrupt': {
    severity: 'error',
    summary: 'The data of a string or blob fails its CRC.',
    cause: 'A bit has flipped, or the data was written on top of a slot that was not blank.',
    remedy: 'The first read returns ESP_ERR_NVS_NOT_FOUND and drops the entry. Write the key again.',
  },
  'entry-illegal': {
    severity: 'error',
    summary: 'An entry has a good CRC but an impossible span or size.',
    cause: 'A faulty tool or driver wrote it, or memory was corrupt when its CRC was computed.',
    remedy: 'The boot drops the entry. Write the key again.',
  },
  'unknown-type': {
    severity: 'error',
    summary: 'An entry has a type that the driver does not know.',
    cause: 'A later driver wrote it: after ESP-IDF 6.0, 0x24 is a float and 0x28 a double.',
    remedy: 'Do not boot firmware built with 6.0 or earlier on this flash: it drops the entry.',
  },
  'namespace-missing': {
    severity: 'error',
    summary: 'Some keys are in a namespace that has lost its name.',
    cause: 'The entry that names it is damaged or erased.',
    remedy:
      'The firmware cannot reach these keys, and the next new namespace may inherit them. Write them again from the values shown.',
  },
  'namespace-repeated': {
    severity: 'error',
    summary: 'A namespace is named twice, with different indexes.',
    cause: 'Its page was unreadable for one boot and the firmware made the namespace again, or two images were mixed.',
    remedy: 'The driver uses the older index only. Rescue the values, which merges the two.',
  },
  'stale-copy': {
    severity: 'error',
    summary: 'A key has two live copies, and the driver reads the older.',
    cause:
      'A bit has flipped in the bitmap, or the key was written with another type and the old entry stayed. The boot looks for copies of the last entry only.',
    remedy: 'Rescue the values, which keeps the newer copy.',
  },
  'blob-overwrite-interrupted': {
    severity: 'error',
    summary: 'Power failed while a blob was being overwritten, between its data and its index.',
    cause:
      'The boot ignores chunk numbers when it looks for a copy of the last entry. It drops the old chunk, then the old index, then the new chunk.',
    remedy:
      'Rescue the values before the board boots. No release up to 6.0.2 fixes this: keep a vital blob under two keys.',
  },
  'chunk-unlisted': {
    severity: 'warning',
    summary: 'A blob has a chunk that no index lists.',
    cause: 'Power failed while the blob was being written or deleted, or its index is damaged.',
    remedy: 'Nothing: the boot drops the chunk.',
  },
  'chunk-missing': {
    severity: 'error',
    summary: 'A blob has lost a chunk.',
    cause:
      'An overwrite failed for lack of space and its clean-up erased the old chunk, or the chunk or its mark is damaged.',
    remedy: 'The boot drops the rest of the blob; write it again. Leave room for two copies of the largest blob.',
  },
  'blob-size-wrong': {
    severity: 'error',
    summary: 'The chunks of a blob do not add up to the size in its index.',
    cause: 'The index and the chunks come from different writes, or a faulty tool made the image.',
    remedy: 'The boot drops the blob. Write it again.',
  },
});
