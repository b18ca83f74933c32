import { FindingCatalog } from '../../findings';
import { REFLASH } from '../../mechanisms/wording';

export const FINDINGS = new FindingCatalog('ti-stellaris', {
  'counter-mismatch': {
    severity: 'error',
    summary: 'The Active page’s counter does not follow that of the page before it.',
    cause: 'A bit of a counter has flipped; or, with two pages, power failed during the erase that opens a swap.',
    remedy: 'Rescue the values before the board boots. With more than two pages, a torn erase does not cause this.',
  },
  'no-active-page': {
    severity: 'error',
    summary: 'No page is Active, which the driver takes for an interrupted clear.',
    cause: 'Power failed during a clear, or a bit of the Active page’s used word has flipped. The dump cannot tell.',
    remedy: 'Unless the firmware meant to clear the store, rescue the values before the board boots.',
  },
  'first-page-retired': {
    severity: 'error',
    summary: 'The very first page is marked Used, and no page is Active.',
    cause: 'Power failed during a clear before any swap, or a used word is damaged; all zeros can be a blocked read.',
    remedy: 'Erase the region or flash a rescued image. The boot changes nothing, so it fails every time.',
  },
  'stale-page-wins': {
    severity: 'error',
    summary: 'Two pages are Active, and the driver takes the one with the older counter.',
    cause: 'A torn erase reset an old page’s used word but not its counter, and the boot ignores counters here.',
    remedy: 'Rescue the values before the next write, whose swap can erase the newer page.',
  },
  'two-active-none-full': {
    severity: 'error',
    summary: 'Two pages are Active, and neither is full.',
    cause: 'An erase was torn, or a bit of an erased page’s counter has flipped.',
    remedy: REFLASH,
  },
  'too-many-active': {
    severity: 'error',
    summary: 'More than two pages are Active.',
    cause: 'The headers are damaged, or the firmware’s page size differs from the one that wrote them.',
    remedy: REFLASH,
  },
  gap: {
    severity: 'error',
    summary: 'An erased entry in the middle of the page hides the entries after it.',
    cause: 'A program operation failed, an erase was torn, or something else wrote to the page.',
    remedy: 'Rescue the values into a clean image: later writes would run into programmed words.',
  },
  'key-overruns-swap': {
    severity: 'error',
    summary: 'An entry has a key beyond maxIds, which the next swap uses as an array index.',
    cause: 'Power failed while the entry was programmed, a bit has flipped, or the layout’s `maxIds` is too low.',
    remedy: 'Check `maxIds`. If it is right, rescue the values into a clean image before the page fills.',
  },
  'key-dropped-by-swap': {
    severity: 'error',
    summary: 'Key 255 is in use, and the next swap drops it.',
    cause: 'The driver for 16-bit keys still passes over the key that is illegal with 8 bits.',
    remedy: 'Keep the firmware off key 255, which is byte addresses 510 and 511.',
  },
  'too-many-keys': {
    severity: 'error',
    summary: 'The keys fill a whole page.',
    cause: 'A swap frees no entry, so every write fails with 0x8007.',
    remedy: 'Use larger pages or fewer keys.',
  },
  'swap-unfinished': {
    severity: 'warning',
    summary: 'Power failed during a page swap, before the old page was marked Used.',
    cause: 'The new page gets its counter first, so for a moment both are Active.',
    remedy: 'Nothing: the full page is read, and the next write repeats the swap.',
  },
  'swap-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a page swap, before the new page became Active.',
    cause: 'The supply dropped, or the chip was reset, while the next page was being erased or filled.',
    remedy: 'Nothing: the full page is read, and the next write repeats the swap.',
  },
  'two-active': {
    severity: 'warning',
    summary: 'An older page is Active beside the current one.',
    cause: 'A torn erase reset its used word but not its counter.',
    remedy: 'Check the values after the simulated boot. The driver chooses by address, not by age.',
  },
  'bad-header': {
    severity: 'warning',
    summary: 'A page is marked Used, but has no counter.',
    cause: 'Power failed during its erase, or a bit has flipped.',
    remedy: 'Nothing: the driver counts the page as erased, and erases it again before use.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A page with an erased header is not blank.',
    cause: 'Power failed during its erase, or a bit has flipped.',
    remedy: 'Nothing: the driver erases the page before use.',
  },
  'entry-torn': {
    severity: 'warning',
    summary: 'An entry holds bits that the driver never writes.',
    cause: 'Power failed while it was programmed, or a bit has flipped. Entries have no commit mark.',
    remedy: 'Distrust this entry: if its key is legal, the driver returns its value all the same.',
  },
});
