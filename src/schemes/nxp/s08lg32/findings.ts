import { FindingCatalog } from '../../findings';

const UNKNOWN_RECOVERY = 'Rescue the values before the board boots: the note does not say how the driver recovers.';
const CHECK_LAYOUT = 'Check the sizes and the field order against the firmware, or fit them to the dump.';

export const FINDINGS = new FindingCatalog('nxp-s08lg32', {
  'compaction-interrupted': {
    severity: 'warning',
    summary: 'Power failed while the oldest sector was being compacted.',
    cause: 'Records are copied before the new sector’s status is set, and that was not reached.',
    remedy: UNKNOWN_RECOVERY,
  },
  'old-sector-left': {
    severity: 'warning',
    summary: 'One sector too many is active.',
    cause:
      'Power failed before a compacted sector was erased, or the firmware has one more active sector than the layout.',
    remedy: `Check \`activePages\`. ${UNKNOWN_RECOVERY}`,
  },
  'erase-count-missing': {
    severity: 'warning',
    summary: 'Power failed after a sector was erased, before its erase count was written.',
    cause: 'The count is the last step of a compaction.',
    remedy: UNKNOWN_RECOVERY,
  },
  'format-interrupted': {
    severity: 'warning',
    summary: 'The first format did not finish.',
    cause: 'Power failed during the first boot, or the firmware marks a sector active only when it is used.',
    remedy: 'Erase the region if the firmware does not start.',
  },
  'active-sectors-odd': {
    severity: 'error',
    summary: 'The active sectors are not what the note describes.',
    cause: 'The layout does not match the firmware, or a status is damaged.',
    remedy: 'Check `activePages`, `pageSize` and `statusOffset`; then rescue the values.',
  },
  'sector-invalid': {
    severity: 'error',
    summary: 'A sector is in none of the note’s four states.',
    cause: 'An erase was torn, its header is damaged, or the layout’s offsets are not the firmware’s.',
    remedy: UNKNOWN_RECOVERY,
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A sector that counts as unused is not blank.',
    cause: 'Power failed during its erase, or something else wrote to it.',
    remedy: 'Flash a rescued image: records that land on these bytes are damaged.',
  },
  'record-unfinished': {
    severity: 'warning',
    summary: 'Power failed while a record was being written.',
    cause: 'The id is programmed first, then the data, and the status last.',
    remedy: 'Nothing: the driver goes on in the next slot, and the key keeps its earlier value.',
  },
  'record-without-id': {
    severity: 'warning',
    summary: 'A slot holds data but no id.',
    cause: 'The firmware wrote an id of all 0xFF, the id is damaged, or the records lie otherwise than assumed.',
    remedy: CHECK_LAYOUT,
  },
  'statuses-differ': {
    severity: 'warning',
    summary: 'The valid records of a sector do not all have the same status.',
    cause: 'Power failed while a status was being programmed, or the records lie otherwise than assumed.',
    remedy: `${CHECK_LAYOUT} A single such record is harmless.`,
  },
});
