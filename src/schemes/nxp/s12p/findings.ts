import { FindingCatalog } from '../../findings';

const UNKNOWN_RECOVERY = 'Rescue the data before the board boots: the note does not say how the routines recover.';

export const FINDINGS = new FindingCatalog('nxp-s12p', {
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed while the buffer was being copied to flash.',
    cause: 'The copy runs from the top down and sets the status last. The write call had already returned.',
    remedy: 'Make the last change again: the boot erases the partial copy, and the data is as it was before.',
  },
  'old-copy-left': {
    severity: 'warning',
    summary: 'Power failed after a write, before the old copy was erased.',
    cause: 'The erase is the last step of a write.',
    remedy: 'Nothing: the boot takes the later sector and erases the earlier.',
  },
  'several-valid': {
    severity: 'error',
    summary: 'More sectors are valid than an interrupted write can leave.',
    cause: 'Erases have failed, two images were mixed, or the region takes in other data.',
    remedy: 'Check the region’s base and size. Compare the copies by eye: nothing in them tells which is the newest.',
  },
  'no-valid-sector': {
    severity: 'error',
    summary: 'There is data, but no sector is marked valid.',
    cause: 'The status byte is damaged, the first boot was cut short, or this is not such a store.',
    remedy: UNKNOWN_RECOVERY,
  },
  'sector-not-blank': {
    severity: 'warning',
    summary: 'A sector that should be erased is not blank.',
    cause: 'Power failed during its erase, or the region takes in other data.',
    remedy: `Check the region’s base and size. ${UNKNOWN_RECOVERY}`,
  },
  'defaults-pending': {
    severity: 'warning',
    summary: 'The store is in the first sector and holds only 0xFF, so it passes for new.',
    cause: 'Power failed in the first boot, before the default data was written; or the firmware stored only 0xFF.',
    remedy: 'Nothing, if the defaults are wanted. Otherwise keep one byte of the data other than 0xFF.',
  },
});
