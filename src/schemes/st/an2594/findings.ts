import { FindingCatalog } from '../../findings';

export const FINDINGS = new FindingCatalog('st-an2594', {
  'transfer-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a page transfer.',
    cause: 'The supply dropped, or the chip was reset, after a full page set off a transfer.',
    remedy: 'Keep the supply steady during the next boot: a second cut in the recovery loses every value.',
  },
  'both-valid': {
    severity: 'error',
    summary: 'Both pages are marked VALID.',
    cause: 'Recovery marks the new page before it erases the old one, and was cut between; or an erase was torn.',
    remedy: 'Rescue the values before the board boots. Before STM32CubeF1 1.8.5, one cut is enough to cause this.',
  },
  'bad-status': {
    severity: 'error',
    summary: 'A page has a status that the driver never writes.',
    cause: 'Power failed while the status was being programmed or the page erased, or a bit has flipped.',
    remedy: 'Rescue the values before the board boots.',
  },
  'no-valid-page': {
    severity: 'error',
    summary: 'There are records, but no page is marked VALID.',
    cause: 'An erase was torn, or the status was overwritten.',
    remedy: 'Rescue the values before the board boots.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A page that is marked ERASED is not blank.',
    cause: 'Power failed during its erase.',
    remedy: 'Check that the simulated boot erases it; the Cube drivers can miss it and later write over the leftovers.',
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
    remedy: 'Add it to the firmware’s table and to `keys`, or the next transfer drops it.',
  },
});
