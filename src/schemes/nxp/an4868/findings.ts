import { FindingCatalog } from '../../findings';
import { REFLASH, RESCUE_FIRST } from '../../mechanisms/wording';

export const FINDINGS = new FindingCatalog('nxp-an4868', {
  'transfer-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a page transfer.',
    cause: 'The supply dropped, or the chip was reset, while records were being copied into a spare page.',
    remedy: 'Nothing, if the simulated boot keeps every value.',
  },
  'transfer-unfinished': {
    severity: 'warning',
    summary: 'Power failed at the end of a page transfer, after the copy was done.',
    cause: 'The old page had not yet been erased and set up again. A lost active mark can look the same.',
    remedy: 'Nothing, if the simulated boot keeps every value.',
  },
  'two-pages-refused': {
    severity: 'error',
    summary: 'A page transfer stopped in a state that the driver refuses when it has two pages.',
    cause: 'Power failed between the erase of the old page and its erase count, or in that erase.',
    remedy:
      'Have the firmware call the driver’s recovery function on this error, use three pages, or rescue the values.',
  },
  'format-interrupted': {
    severity: 'warning',
    summary: 'The first format did not finish.',
    cause: 'Power failed during the first boot.',
    remedy: 'Nothing: the boot formats again.',
  },
  'active-pages-odd': {
    severity: 'error',
    summary: 'The active pages are not what the driver leaves.',
    cause: 'The layout does not match the firmware, or a header is damaged.',
    remedy: 'Check `activePages` and the order of the pages; then rescue the values.',
  },
  'live-page-dead': {
    severity: 'error',
    summary: 'A page that holds current values counts as dead.',
    cause: 'A bit has flipped in its dead word, for which any value but 0xFFFFFFFF counts; or the driver retired it.',
    remedy: `${RESCUE_FIRST} The boot erases the page unread.`,
  },
  'live-page-invalid': {
    severity: 'error',
    summary: 'A page that holds current values has no erase count.',
    cause: 'The count reads as erased: it was damaged or never written, or an erase was torn.',
    remedy: `${RESCUE_FIRST} The boot erases the page unread.`,
  },
  'page-unusable': {
    severity: 'warning',
    summary: 'A page without current values has a damaged header.',
    cause: 'Power failed during its erase, a bit has flipped, or the driver retired it.',
    remedy: 'Nothing: the boot erases it. On a chip, look for a worn block if this comes back.',
  },
  'active-mark-missing': {
    severity: 'error',
    summary: 'A page holds current values, but is not marked active.',
    cause: 'The mark is damaged, or `activePages` is not the firmware’s.',
    remedy: RESCUE_FIRST,
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A spare page is not blank.',
    cause: 'Its erase was torn, or something else wrote to it.',
    remedy: 'Flash a rescued image: records that land on these bytes are damaged.',
  },
  'erase-count-missing': {
    severity: 'error',
    summary: 'A blank page has no erase count.',
    cause:
      'Power failed after its erase. The driver will use it as it is, and the boot after that erases it as invalid.',
    remedy: REFLASH,
  },
  'erase-count-reset': {
    severity: 'info',
    summary: 'A page’s erase count was reset.',
    cause: 'A boot found the page dead or invalid, erased it and wrote 0.',
    remedy: 'Judge its wear by the other pages.',
  },
  'length-wraps-to-zero': {
    severity: 'error',
    summary: 'A record’s size is torn so that its length comes to 0.',
    cause: 'Power failed while the size was being programmed, and the driver keeps lengths in 16 bits.',
    remedy: `${REFLASH} On a chip an ECC error may make the driver pass over the record.`,
  },
  'size-too-large': {
    severity: 'warning',
    summary: 'A record’s size leads beyond its page.',
    cause: 'Power failed while the size was being programmed, or a bit has flipped.',
    remedy: 'Check the simulated boot: the driver takes the page to be full, and crashes if a transfer is filling it.',
  },
  'records-hidden': {
    severity: 'error',
    summary: 'Damage to one record hides later ones from the driver.',
    cause: 'A head reads as erased, or a size is wrong, and the walk ends or loses its way.',
    remedy: 'Rescue the values before the firmware writes again.',
  },
  'record-swallowed': {
    severity: 'warning',
    summary: 'One record’s value seems to hold another record.',
    cause: 'A bit has flipped in its size, unless the firmware stored these very bytes.',
    remedy: 'Check the size against the firmware, and whether the other key is missing or stale.',
  },
  'free-space-not-blank': {
    severity: 'warning',
    summary: 'The free space of a page is not blank.',
    cause: 'An erase was torn, a size is wrong, or something else wrote there.',
    remedy: 'Flash a rescued image: the record that lands on these bytes is damaged.',
  },
  'search-out-of-step': {
    severity: 'error',
    summary: 'The driver’s search of a full page is out of step with its records.',
    cause: 'With fixed records it steps down from the end of the page, and the records do not end there.',
    remedy: 'Keep every id below `cacheEntries`, or choose a record size that leaves nothing over.',
  },
  'value-masked': {
    severity: 'error',
    summary: 'An unfinished record hides the earlier value of its key.',
    cause:
      'Power failed in a rewrite. With fixed records, the search for an uncached id leaves the page at that record.',
    remedy: 'Write the key again, or rescue the values. Ids below `cacheEntries` are not affected.',
  },
  'id-out-of-range': {
    severity: 'error',
    summary: 'A record has an id that the firmware cannot ask for.',
    cause: 'The top bit of the id, which the driver never stores, has flipped.',
    remedy: 'See whether the key with the same low 15 bits is missing or stale, and write it again.',
  },
  'record-unfinished': {
    severity: 'warning',
    summary: 'A record was not finished.',
    cause: 'Power failed before its status was marked valid, which comes last.',
    remedy: 'Nothing: the driver passes over it, and the key keeps its earlier value.',
  },
  'bad-status': {
    severity: 'warning',
    summary: 'A record’s status is half written or damaged.',
    cause: 'Power failed while it was being programmed, or a bit has flipped.',
    remedy: 'Check the key: the driver passes over the record and reads the value before it, if there is one.',
  },
  'not-a-record': {
    severity: 'warning',
    summary: 'Some bytes among the records are not a record.',
    cause: 'A size is damaged, or the layout’s record format is not the firmware’s.',
    remedy: 'Check `variant` and `eccSize`, and the value of the record just before.',
  },
  'deleted-key-will-return': {
    severity: 'warning',
    summary: 'A deleted key will come back with an old value.',
    cause: 'An older page has a complete record of it, and a transfer overlooks the delete of an uncached id.',
    remedy: 'Delete it again after the transfer, or give it an id below `cacheEntries`.',
  },
  'deleted-key-returned': {
    severity: 'warning',
    summary: 'A deleted key is stored again, where a transfer puts its copies.',
    cause: 'A transfer overlooks the delete of an uncached id. A write just after the transfer looks the same.',
    remedy: 'Unless the firmware wrote it, delete it again.',
  },
});
