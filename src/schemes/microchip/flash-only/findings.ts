import { FindingCatalog } from '../../findings';

export const FINDINGS = new FindingCatalog('microchip-flash-only', {
  'no-sound-copy': {
    severity: 'error',
    summary: 'Something is stored, but no copy has a right CRC.',
    cause: 'The layout does not match the firmware’s structure or CRC, or power failed in the very first save.',
    remedy: 'Fit the parameters to this dump, or copy them from the firmware.',
  },
  'counter-tie': {
    severity: 'error',
    summary: 'Two sound copies have the same counter and different values.',
    cause: 'The firmware saved without raising the counter, or images of two boards were mixed.',
    remedy: 'Look up which of the two the firmware’s search keeps; the note leaves it open.',
  },
  'next-slot-dirty': {
    severity: 'error',
    summary: 'A save did not finish, and a later one will be programmed over it and be lost.',
    cause: 'Power failed in a save to the middle of a block, which cannot be erased while it holds the newest copy.',
    remedy: 'The note has no rule for this. Have the firmware pass over slots that are not blank.',
  },
  'next-block-torn': {
    severity: 'warning',
    summary: 'Power failed while the next block was being erased or first written.',
    cause: 'The block after the newest copy holds a copy with a wrong CRC.',
    remedy: 'Nothing, if the firmware erases that block again after a reset, as the note demands.',
  },
  'bad-copy': {
    severity: 'warning',
    summary: 'An earlier copy has a wrong CRC.',
    cause: 'Its save was cut short or landed on a dirty slot, or a bit has flipped.',
    remedy: 'Nothing: a newer copy is sound.',
  },
  'older-version': {
    severity: 'info',
    summary: 'The newest copy has an older version of the structure.',
    cause: 'Nothing has been saved since a firmware update.',
    remedy: 'Nothing: the later fields take their defaults, and the next save has the new version.',
  },
  'unknown-version': {
    severity: 'info',
    summary: 'The newest copy has a version that the layout does not list.',
    cause: 'The firmware has been downgraded, or the layout is behind it.',
    remedy: 'Add the version to `versions` to see its further fields.',
  },
});
