import { FindingCatalog } from '../../findings';

const FIT = 'If the board works, the layout’s assumptions are wrong: fit them to the dump.';

export const FINDINGS = new FindingCatalog('st-an2077', {
  'init-erases': {
    severity: 'error',
    summary: 'The firmware calls EEPROM_Init at every start, which erases the value.',
    cause: 'EEPROM_Init is a format, not a recovery, though the note’s sample program calls it first thing.',
    remedy: 'Call it only when a read or a write returns EEPROM_FULL_ERASE_REQUIRED.',
  },
  'no-valid-sector': {
    severity: 'error',
    summary: 'The store is not blank, but no sector is marked as in use.',
    cause: 'Power failed during a format or while a mark was being programmed, or a bit has flipped.',
    remedy: `Rescue the value. ${FIT}`,
  },
  'both-valid': {
    severity: 'warning',
    summary: 'Both sectors are marked as in use.',
    cause: 'Power failed after a transfer marked the new sector, before it had erased the old one.',
    remedy: 'Both values are intact. Check which sector the firmware takes, or flash a rescued image.',
  },
  'transfer-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a change of sector.',
    cause: 'The supply dropped, or the chip was reset, after a full sector set off the change.',
    remedy: 'The last value is intact. Check that the firmware erases the other sector before it writes there again.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'The sector that is not in use is not blank.',
    cause: 'Power failed during its erase, which can leave zeros or any bits.',
    remedy: 'Erase it again before the next transfer.',
  },
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed between a data set and its status bits.',
    cause: 'The data is programmed first, and the bits still call the set unused.',
    remedy: 'Check that the firmware skips the set: a write over it would leave only the bits common to both values.',
  },
  'marks-interrupted': {
    severity: 'warning',
    summary: 'There is not exactly one data set marked valid.',
    cause: 'Power failed between marking the new data set valid and marking the one before it old.',
    remedy: 'The highest data set is the newest. Check which one the firmware takes.',
  },
  'stray-sets': {
    severity: 'warning',
    summary: 'The data sets and their status bits do not agree.',
    cause: 'An erase was torn, or a bit has flipped.',
    remedy: FIT,
  },
  'beyond-count': {
    severity: 'warning',
    summary: 'A sector holds more data sets than the layout allows.',
    cause: 'The firmware’s Max_Count is higher than the layout’s.',
    remedy: 'Set `maxCount1` and `maxCount2` from the firmware’s E3PROM.h.',
  },
});
