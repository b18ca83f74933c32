import { FindingCatalog } from '../../findings';
import { RESCUE_FIRST } from '../../mechanisms/wording';

export const FINDINGS = new FindingCatalog('nxp-an11008', {
  'transfer-interrupted': {
    severity: 'error',
    summary: 'Power failed during a page transfer.',
    cause: 'The boot does not recover from this: it runs the transfer before it has built the table of what to copy.',
    remedy: `${RESCUE_FIRST} In the firmware, build the lookup table before the transfer in NVOL_Init.`,
  },
  'promotion-pending': {
    severity: 'error',
    summary: 'Power failed at the end of a transfer, so the next write will destroy a record.',
    cause: 'The boot marks the new page valid without looking for its free slot, and then writes over slot 0.',
    remedy: 'Reset the board once more before it writes, or rescue the values into a clean image.',
  },
  'mark-unfinished': {
    severity: 'warning',
    summary: 'A page without records is marked initializing, and none is valid.',
    cause: 'Power failed while an empty page was being marked valid.',
    remedy: 'Nothing: the boot completes the mark.',
  },
  'old-page-left': {
    severity: 'warning',
    summary: 'Power failed after a page transfer, before the old page was erased.',
    cause: 'The erase is the last step of a transfer.',
    remedy: 'Nothing, if the valid page holds every key. If not, an earlier boot dropped them: rescue the values.',
  },
  'both-valid': {
    severity: 'error',
    summary: 'Both pages are marked valid.',
    cause: 'The driver never does this: an erase was torn, or two images were mixed.',
    remedy: `${RESCUE_FIRST} The boot keeps page 0, even if it is the older one.`,
  },
  'no-valid-page': {
    severity: 'error',
    summary: 'The store has been used, but no page is marked valid.',
    cause: 'A boot or an erase was cut short, or the flags were overwritten.',
    remedy: RESCUE_FIRST,
  },
  'live-header-garbled': {
    severity: 'error',
    summary: 'A page’s flags are garbled, and no other page is valid.',
    cause: 'Power failed while the page was being marked valid, a bit has flipped, or this is not such a store.',
    remedy: `${RESCUE_FIRST} The boot erases a garbled page unread.`,
  },
  'header-garbled': {
    severity: 'warning',
    summary: 'A page that is not needed has garbled flags.',
    cause: 'Power failed while it was being marked or erased, or a bit has flipped.',
    remedy: 'Nothing: the boot erases it.',
  },
  'spare-not-blank': {
    severity: 'error',
    summary: 'A page that is marked empty is not blank.',
    cause: 'Power failed during its erase, or something else wrote to it.',
    remedy: 'Erase it, or flash a rescued image. The driver makes no blank check and will write over the leftovers.',
  },
  'table-full': {
    severity: 'error',
    summary: 'The driver’s table of ids is full, so later writes are never read.',
    cause: 'The walk stops at the record that fills the table. Writes still succeed, and a transfer discards them.',
    remedy: 'Raise MAX_VARIABLES above the number of ids in use, and `maxVariables` with it.',
  },
  'records-hidden': {
    severity: 'error',
    summary: 'An erased flag hides the records behind it.',
    cause: 'The flag has lost its charge, or the page was used after a torn erase. The walk ends at the first 0xFF.',
    remedy: 'Rescue the values before the firmware writes again.',
  },
  'free-slot-not-blank': {
    severity: 'warning',
    summary: 'A slot that the driver takes to be free is not blank.',
    cause: 'Power failed in a write before any bit of the flag was programmed, or something else wrote there.',
    remedy: 'Flash a rescued image. The write that lands there may be lost, and still report success.',
  },
  'first-record-damaged': {
    severity: 'warning',
    summary: 'The first record of the page fails its checksum.',
    cause: 'After a boot that finishes a transfer, the driver writes over slot 0. A torn write looks the same.',
    remedy: 'Check whether a variable is missing. The id may have been altered too.',
  },
  'bad-checksum': {
    severity: 'warning',
    summary: 'A record fails its checksum.',
    cause: 'Power failed while it was being programmed, or a bit has flipped.',
    remedy: 'Check the key: the driver passes over the record and reads the value before it, if there is one.',
  },
  'bad-flag': {
    severity: 'warning',
    summary: 'A record’s flag is half written or damaged.',
    cause: 'Power failed while the record was being programmed, or a bit has flipped.',
    remedy: 'Check the key: the driver passes over the record and reads the value before it, if there is one.',
  },
});
