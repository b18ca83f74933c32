import { FindingCatalog } from '../../findings';

const NO_REPAIR = 'Erase the store or flash a rescued image, and move to SDK 2.03, which fixes it (MSPSWSDK-3633).';

export const FINDINGS = new FindingCatalog('ti-mspm0-a', {
  'no-active-record': {
    severity: 'error',
    summary: 'No record has an intact Active header, so the driver sees an empty store.',
    cause: 'A bit of the only Active header has flipped, or power failed while the very first one was programmed.',
    remedy: 'Copy the data out before the board boots and erases it. A Used record holds an older value.',
  },
  'active-after-gap': {
    severity: 'error',
    summary: 'An Active record follows an erased slot, so the driver ignores it.',
    cause: 'An erase of its sector was torn, or something else erased the slot.',
    remedy: 'Rescue the value before the board boots.',
  },
  'stale-active-wins': {
    severity: 'error',
    summary: 'An old record that was never marked Used wins over newer ones.',
    cause: 'One power cut left it Active, and a second came after the ring had wrapped and before the erase.',
    remedy: 'Copy the data out of the Active record with the lower address, if there is one, before the board boots.',
  },
  'write-never-repaired': {
    severity: 'error',
    summary: 'Power failed while a record was being written.',
    cause: 'SDK 1.10 to 2.02 stops its repair after the first step. Every boot fails, and so does every write.',
    remedy: NO_REPAIR,
  },
  'slot-never-repaired': {
    severity: 'error',
    summary: 'A slot beside the current record is damaged.',
    cause: 'A mark was torn or a bit has flipped. SDK 1.10 to 2.02 fails every boot while the slot is there.',
    remedy: NO_REPAIR,
  },
  'free-slot-dirty': {
    severity: 'error',
    summary: 'A free slot has stray bits, which will end up in a later value.',
    cause: 'A bit has flipped or an erase was torn. The driver checks only the header before it writes.',
    remedy: 'Flash a rescued image, and keep a checksum inside the block.',
  },
  'two-active': {
    severity: 'warning',
    summary: 'Power failed after a new record was complete and before the old one was retired.',
    cause: 'The new record is marked Active first; only then is the old one marked Used, or erased by a repair.',
    remedy: 'Nothing now. A record left Active in the last sector can come back after a second cut, at the wrap.',
  },
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed while a record was being written.',
    cause: 'The supply dropped, or the chip was reset, between the Recording mark and the Active mark.',
    remedy: 'Nothing: the earlier value stands.',
  },
  'bad-header': {
    severity: 'warning',
    summary: 'A slot has a header that the driver never writes.',
    cause: 'Power failed while the header was being programmed or its sector erased, or a bit has flipped.',
    remedy: 'Nothing, as long as another record is Active.',
  },
  'slot-after-gap': {
    severity: 'warning',
    summary: 'A written slot follows an erased one.',
    cause: 'Power failed during the erase of its sector.',
    remedy: 'Nothing: the boot erases the sector.',
  },
  'erase-pending': {
    severity: 'warning',
    summary: 'The records have moved on, but the old sector was not erased.',
    cause: 'Power failed before or during the erase, or the application does not call the erase function.',
    remedy: 'Call the erase function whenever the driver asks; otherwise writes fail when the ring comes round.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A spare sector is not blank.',
    cause: 'Power failed during its erase, or a bit has flipped.',
    remedy: 'Nothing: the boot erases it.',
  },
  'boot-erases': {
    severity: 'info',
    summary: 'Even a healthy boot erases flash.',
    cause: 'The driver erases every sector but the current record’s, without a blank check.',
    remedy: 'Count boots towards the flash’s endurance.',
  },
});
