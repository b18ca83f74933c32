import { FindingCatalog } from '../../findings';
import { RESCUE_FIRST } from '../../mechanisms/wording';

export const FINDINGS = new FindingCatalog('zephyr-nvs', {
  'all-closed': {
    severity: 'error',
    summary: 'Every page counts as closed.',
    cause:
      'The region holds other firmware’s data, the page size or count is wrong, or the close slots of the open pages are damaged.',
    remedy:
      'Check the layout, then rescue the values. With CONFIG_NVS_INIT_BAD_MEMORY_REGION the driver erases the whole region instead of failing.',
  },
  'no-empty-slot': {
    severity: 'error',
    summary: 'The write page has been overwritten: it has no empty slot.',
    cause:
      'Other code has programmed the page, or the layout is wrong. The driver’s search for a free slot runs out of the page.',
    remedy: RESCUE_FIRST,
  },
  'no-valid-slot': {
    severity: 'warning',
    summary: 'The region is not blank, yet it has no valid slot.',
    cause: 'Other firmware left its data here, or the base, page size, write block size or erase value is wrong.',
    remedy: 'Check the layout against the devicetree. Erase the region before its first use.',
  },
  'wrong-write-page': {
    severity: 'error',
    summary: 'The boot takes the wrong page for the write page.',
    cause:
      'A cut erase cleared the close slot of the last page but not its first slot, or a close slot was lost. The page with the values then passes for a spare that needs erasing.',
    remedy: 'Rescue the values before the board boots. With three pages or more, a closed page still shows the way.',
  },
  'victim-half-erased': {
    severity: 'error',
    summary: 'A collected page is half erased, and no marker says that its copy is complete.',
    cause:
      'Power failed during the erase that ends a collection, and the marker is damaged or the driver is too old to write one. The boot erases the good copy and copies the remains.',
    remedy:
      'Rescue the values before the board boots. Drivers have written markers since mid-2021; Zephyr 2.5 does not.',
  },
  'marker-lost': {
    severity: 'error',
    summary: 'The write page has no valid marker and the spare page is not blank.',
    cause:
      'Two faults have met: the marker is damaged or was never written, and a bit has flipped in the spare page. The boot takes the write page for an unfinished copy.',
    remedy: RESCUE_FIRST,
  },
  'ring-broken': {
    severity: 'error',
    summary: 'A page that should be closed is blank or open.',
    cause: 'Something else erased it, such as a firmware update or a bootloader; or the base or page count is wrong.',
    remedy: 'Values that only this page held are gone. Check the layout, and rescue the rest.',
  },
  'collection-interrupted': {
    severity: 'warning',
    summary: 'Power failed while live values were being copied out of the oldest page.',
    cause:
      'The supply dropped, or the chip was reset, after a page was closed and before the collection wrote its marker.',
    remedy: 'Nothing: the boot erases the partial copy and collects the page again.',
  },
  'erase-interrupted': {
    severity: 'warning',
    summary: 'Power failed at the end of a collection, before the old page was fully erased.',
    cause: 'The marker is written first and the old page erased second.',
    remedy: 'Nothing: the boot erases the page.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'The spare page is not blank.',
    cause: 'Power failed during its erase, or a bit has flipped.',
    remedy: 'Nothing: the boot erases the page.',
  },
  'page-change-interrupted': {
    severity: 'warning',
    summary: 'A page was closed, but the next one has no slot yet.',
    cause:
      'Power failed between closing a page and writing the next one’s marker; or something else erased the write page.',
    remedy: 'Nothing after a power cut. If recent values are missing, look for other code that erases this flash.',
  },
  'no-marker': {
    severity: 'info',
    summary: 'The write page has no GC-done marker.',
    cause: 'The marker is damaged, the collection left no room for one, or the driver is from before mid-2021.',
    remedy:
      'Nothing while the spare page stays blank; with one flipped bit there, the boot would erase the write page.',
  },
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed while a value was being written.',
    cause: 'The value is programmed first and its slot second; the slot was never reached.',
    remedy: 'Nothing: the driver passes over the bytes, and the id keeps its earlier value.',
  },
  'gap-not-blank': {
    severity: 'warning',
    summary: 'The free gap of the write page is not blank.',
    cause: 'A bit has flipped, or a write was torn.',
    remedy: 'Nothing: the driver goes on writing above these bytes.',
  },
  'no-gap': {
    severity: 'error',
    summary: 'The write page has no erased gap left between its values and its slots.',
    cause:
      'Power failed in the slot of a value that filled the page, or a bit has flipped just below the slots. Every mount then returns 1.',
    remedy:
      'Rescue the values. Firmware should treat any result but 0 from nvs_mount as a failure. Later drivers (nRF Connect SDK commit 8dd976d7f775) do not fail here.',
  },
  'value-touches-slot': {
    severity: 'error',
    summary: 'A value reaches up to its own slot.',
    cause: 'The slot was damaged in a way that its CRC-8 does not show, or the write block size is wrong.',
    remedy: 'Rescue the values: every mount fails with -ESPIPE.',
  },
  'newest-slot-bad': {
    severity: 'warning',
    summary: 'The newest slot is torn or damaged.',
    cause: 'Power failed while it was being written, or a bit has flipped since.',
    remedy: 'Nothing after a power cut: the id keeps its earlier value. If the write had returned, make it again.',
  },
  'slot-bad': {
    severity: 'warning',
    summary: 'A slot fails its CRC, so a write or a delete may have been undone.',
    cause: 'A bit has flipped, or the slot was torn by an earlier power cut and the driver wrote on behind it.',
    remedy: 'The driver passes over the slot with no error, and reads the id’s earlier value. Check that value.',
  },
  'value-outside': {
    severity: 'warning',
    summary: 'A slot has a good CRC, but its value does not fit the page.',
    cause: 'The page size is wrong, or the slot is damaged: 1 in 256 passes the CRC-8.',
    remedy: 'Check the page size. The driver passes over the slot, and reads the id’s earlier value.',
  },
  'invalid-slot-read': {
    severity: 'warning',
    summary: 'The oldest slot is not valid, yet the driver reads a value through it.',
    cause: 'When no valid slot has the id, the driver uses the slot at which its search ended, without checking it.',
    remedy: 'Write the id again: the next collection of this page drops it.',
  },
  'ghost-slot': {
    severity: 'error',
    summary: 'Bytes in the free gap pass as a slot.',
    cause:
      'Stray data passes the CRC-8 once in 256 times, and then counts as the newest slot; or the slots above it were erased.',
    remedy: 'Check this id against its history, and write it again.',
  },
  'close-slot-bad': {
    severity: 'warning',
    summary: 'A close slot is torn or damaged.',
    cause: 'Power failed while the page was being closed, or a bit has flipped.',
    remedy: 'Nothing: the page counts as closed, and the driver searches it for its newest slot.',
  },
  'close-slot-hides': {
    severity: 'error',
    summary: 'A close slot hides some of its page’s slots.',
    cause:
      'It was damaged in a way that its CRC-8 does not show. The driver neither reads nor copies the hidden slots.',
    remedy: 'Rescue the values before the page is collected.',
  },
  'value-corrupt': {
    severity: 'error',
    summary: 'The newest value of an id fails its data CRC.',
    cause:
      'A bit has flipped, or a half-erased page was copied. If every value fails, the firmware has no CONFIG_NVS_DATA_CRC.',
    remedy:
      'Reads return -EIO and try no older copy. Write the id again with other bytes, or rescue the last sound value.',
  },
  'old-value-corrupt': {
    severity: 'warning',
    summary: 'A replaced value fails its data CRC.',
    cause: 'A bit has flipped, or the erase of its page was cut.',
    remedy: 'Nothing: a newer record of the id counts.',
  },
  'values-unaligned': {
    severity: 'info',
    summary: 'Values do not start on write blocks.',
    cause: 'The write block size is smaller than the layout says, or a later driver packed the values in a collection.',
    remedy: 'Check `writeBlockSize`. A later driver’s boot can differ from the prediction.',
  },
  'data-crc-unexpected': {
    severity: 'info',
    summary: 'Every value ends in its own CRC-32.',
    cause: 'The firmware is built with CONFIG_NVS_DATA_CRC, or adds such a CRC itself.',
    remedy: 'If the driver adds it, set `dataCrc: true`.',
  },
});
