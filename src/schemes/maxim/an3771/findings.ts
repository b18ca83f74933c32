import { FindingCatalog } from '../../findings';

export const FINDINGS = new FindingCatalog('maxim-an3771', {
  uninitialized: {
    severity: 'error',
    summary: 'The EEPROM holds data, but no buffer has a defined state.',
    cause: 'The layout’s state codes or buffer layout are not the firmware’s, or power failed during the format.',
    remedy: 'Fit the parameters to this dump. If they are right, the next boot clears every block.',
  },
  'buffers-confused': {
    severity: 'error',
    summary: 'The write buffers are in a state that no single power cut in a write leaves.',
    cause: 'Power failed during a format or a cleanup, or the layout’s state codes are not the firmware’s.',
    remedy: 'The note gives no recovery. Check the state codes, or rescue the values.',
  },
  'interrupted-commit': {
    severity: 'warning',
    summary: 'Power failed during a commit, before the block’s new CRC was stored.',
    cause: 'The block is written first and its CRC second. The buffer still holds the whole new value.',
    remedy: 'Check that the firmware’s cleanup copies the buffer again; storing a new CRC alone accepts a torn block.',
  },
  'protection-failure': {
    severity: 'warning',
    summary: 'A check page fails its own CRC, so its blocks cannot be verified.',
    cause: 'Power failed while a commit was rewriting it, a bit has flipped, or the layout has the wrong CRC.',
    remedy: 'Cleanup rebuilds it from the blocks as they stand, which makes any older damage among them valid.',
  },
  'block-corrupt': {
    severity: 'error',
    summary: 'A block fails its CRC, and no buffer holds its data.',
    cause: 'A bit has flipped or a cell has worn out. The driver takes this for an interrupted commit.',
    remedy: 'Write the block again: cleanup gives the damaged bytes a right CRC.',
  },
  'interrupted-write': {
    severity: 'warning',
    summary: 'Power failed while a write buffer was changing state.',
    cause: 'A cut spoils the page that holds a buffer’s state, in a write, a commit or a rollback.',
    remedy: 'Nothing: the blocks and their CRCs are untouched.',
  },
  'two-buffers-busy': {
    severity: 'warning',
    summary: 'Power failed in a write, before the previous buffer was released.',
    cause: 'A write marks its own buffer first, and then makes the expired one available.',
    remedy: 'Check that the firmware’s cleanup copes: in one place the note has it look for a single such buffer.',
  },
  'pending-write': {
    severity: 'warning',
    summary: 'A write has not finished its commit or rollback.',
    cause: 'Power failed, or the dump was taken, after a write and before the end of its commit or rollback.',
    remedy:
      'The block reads as it stands until a commit. Decide whether the firmware commits or rolls back at start-up.',
  },
});
