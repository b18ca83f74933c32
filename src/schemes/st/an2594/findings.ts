import { FindingCatalog } from '../../findings';
import { RESCUE_FIRST } from '../../mechanisms/wording';

export type FindingName =
  | 'transfer-interrupted'
  | 'second-boot-formats'
  | 'both-valid'
  | 'writes-unread'
  | 'page-zeroed'
  | 'old-page-torn'
  | 'receive-mark-torn'
  | 'live-status-damaged'
  | 'bad-status'
  | 'no-valid-page'
  | 'spare-not-blank'
  | 'leftovers-missed'
  | 'gap'
  | 'record-incomplete'
  | 'key-not-in-table';

/** `fixedIn` is the first Cube package whose boot erases page 1. */
export function catalog(scheme: string, fixedIn: string): FindingCatalog<FindingName> {
  return new FindingCatalog<FindingName>(scheme, {
    'transfer-interrupted': {
      severity: 'warning',
      summary: 'Power failed during a page transfer.',
      cause: 'The supply dropped, or the chip was reset, after a full page set off a transfer.',
      remedy: 'Keep the supply steady during the next boot: a second cut in the recovery can lose every value.',
    },
    'second-boot-formats': {
      severity: 'error',
      summary: 'Power failed during a transfer to page 0, which this driver cannot finish.',
      cause: 'The older Cube driver never erases page 1 at boot, so both pages stay VALID and the second boot formats.',
      remedy: `${RESCUE_FIRST} ${fixedIn} fixes it.`,
    },
    'both-valid': {
      severity: 'error',
      summary: 'Two pages are marked VALID.',
      cause: 'Recovery marks the new page before it erases the old one, and did not get to the erase.',
      remedy: `${RESCUE_FIRST} Before ${fixedIn}, one cut is enough to cause this.`,
    },
    'writes-unread': {
      severity: 'error',
      summary: 'This driver writes to page 1 and reads from page 0, so no write reads back.',
      cause: 'The older Cube driver’s format leaves page 1 as it is, and here that is VALID.',
      remedy: `Erase page 1 with a programmer, or flash a rescued image. ${fixedIn} fixes it.`,
    },
    'page-zeroed': {
      severity: 'warning',
      summary: 'A page starts with zeros, as an interrupted erase leaves it, and so passes for VALID.',
      cause: 'An erase first drives bits to zero. The note’s own driver erases the spare page at every boot.',
      remedy: `${RESCUE_FIRST} The Cube drivers erase only a page that is not blank, which narrows the window.`,
    },
    'old-page-torn': {
      severity: 'warning',
      summary: 'A transfer is unfinished, and its old page is partly erased or damaged.',
      cause: 'Power failed during the erase that ends a transfer.',
      remedy: 'If the simulated boot copies stale values over the good ones, or formats, rescue the values first.',
    },
    'receive-mark-torn': {
      severity: 'error',
      summary: 'Power failed at the start of a transfer, while the new page was being marked.',
      cause: 'The status stopped between ERASED and RECEIVE. On page 0 the driver formats; on page 1 its boot fails.',
      remedy: 'Erase the page with the torn status; the full page is intact.',
    },
    'live-status-damaged': {
      severity: 'error',
      summary: 'The page that holds the records has a damaged status.',
      cause: 'Power failed while the page was being marked VALID, or a bit has flipped.',
      remedy: `${RESCUE_FIRST} Programming the status to 0x0000 also mends it.`,
    },
    'bad-status': {
      severity: 'error',
      summary: 'A page has a status that the driver never writes.',
      cause: 'Power failed while the status was being programmed or the page erased, or a bit has flipped.',
      remedy: RESCUE_FIRST,
    },
    'no-valid-page': {
      severity: 'error',
      summary: 'There are records, but no page is marked VALID.',
      cause: 'An erase was torn, or the status was overwritten.',
      remedy: RESCUE_FIRST,
    },
    'spare-not-blank': {
      severity: 'warning',
      summary: 'A page that is marked ERASED is not blank.',
      cause: 'Power failed during its erase, or something else wrote to it.',
      remedy: 'Nothing: the next boot erases it.',
    },
    'leftovers-missed': {
      severity: 'warning',
      summary: 'A spare page is not blank, and this driver will not erase it.',
      cause: `The Cube drivers’ blank check skips the keys, and before ${fixedIn} page 1 is never erased at boot.`,
      remedy: 'Erase the page with a programmer, or after the next transfer its leftovers count as records.',
    },
    gap: {
      severity: 'warning',
      summary: 'The live page has free slots below used ones.',
      cause: 'An erase was torn, or something else wrote to the page.',
      remedy: 'Flash a rescued image: writes take the lowest free slot but reads the highest, so they may be hidden.',
    },
    'record-incomplete': {
      severity: 'warning',
      summary: 'Power failed while a record was being written.',
      cause: 'The value is programmed first and the key second; the key was never reached.',
      remedy: 'Nothing: the driver passes over the slot, and the key keeps its earlier value.',
    },
    'key-not-in-table': {
      severity: 'warning',
      summary: 'A stored key is not in the key table.',
      cause: 'The layout lacks it, the firmware writes a key that it does not list, or the key was torn.',
      remedy: 'If the firmware uses it, add it to its table and to `keys`, or the next transfer drops it.',
    },
  });
}
