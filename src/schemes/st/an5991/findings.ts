import { FindingCatalog } from '../../findings';

const REV2 = 'Revision 2 of the note describes a driver that mends this.';

export const FINDINGS = new FindingCatalog('st-an5991', {
  'swap-abandoned': {
    severity: 'error',
    summary: 'Power failed between the two block marks that end a swap, so no block is ACTIVE.',
    cause: 'The old block is marked INVALID before the new one is marked ACTIVE, and the boot then formats.',
    remedy: `Rescue the values before the board boots. ${REV2}`,
  },
  'bad-block-tag': {
    severity: 'error',
    summary: 'The block that holds the records has a damaged tag.',
    cause: 'Power failed while the tag was being programmed, or a bit has flipped. Tags must match exactly.',
    remedy: 'Rescue the values before the board boots, which formats the store.',
  },
  'no-active-block': {
    severity: 'error',
    summary: 'There are records, but no block is ACTIVE.',
    cause: 'An erase was torn, or a tag was overwritten.',
    remedy: 'Rescue the values before the board boots, which formats the store.',
  },
  'stale-duplicate': {
    severity: 'error',
    summary: 'An id has two COMPLETE records, and the driver reads the older one.',
    cause:
      'Power failed before the old record was cancelled. Each write cancels only the oldest, so reads stay behind.',
    remedy: `Delete the id once, which cancels the older record, or flash a rescued image. ${REV2}`,
  },
  'bad-size': {
    severity: 'error',
    summary: 'A record’s size is wrong, so the driver loses its place in the block.',
    cause: 'A bit of the size has flipped; nothing checks it. The driver jumps over whatever the size covers.',
    remedy: 'Flash a rescued image.',
  },
  'next-write-overlaps': {
    severity: 'error',
    summary: 'The driver will put its next record on flash that is already programmed.',
    cause: 'It works out the free space by adding up what is not erased, and there is an erased gap among the records.',
    remedy: 'Flash a rescued image before the firmware writes.',
  },
  'swap-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a block swap.',
    cause: 'The supply dropped, or the chip was reset, after a full block set off a swap.',
    remedy: 'Nothing: the swap is done again or finished, and no record is lost.',
  },
  'several-active': {
    severity: 'warning',
    summary: 'More than one block is ACTIVE.',
    cause: 'No single cut leaves this: something else wrote to the flash, or the layout spans two stores.',
    remedy: 'Check which block has the right values; rev1 takes the highest.',
  },
  'update-interrupted': {
    severity: 'warning',
    summary: 'Power failed after a record was written, before the older one was cancelled.',
    cause: 'The new record is marked COMPLETE first.',
    remedy: 'Nothing: the next boot cancels the older record.',
  },
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed while a record was being written.',
    cause: 'The record was marked START and never COMPLETE.',
    remedy: 'Nothing: the next boot marks it BAD, and the id keeps its earlier value.',
  },
  'bad-record-tag': {
    severity: 'warning',
    summary: 'A record’s tag is damaged, so the driver passes over it.',
    cause: 'Power failed while the tag was being programmed, or a bit has flipped.',
    remedy: 'If its id has no other record, copy the value from the hex view and write it again.',
  },
  'spare-damaged': {
    severity: 'warning',
    summary: 'A block that is not in use is neither blank nor properly tagged.',
    cause: 'Power failed while it was being erased or tagged.',
    remedy: 'Nothing: the driver erases a block before it uses it.',
  },
  'bad-records': {
    severity: 'info',
    summary: 'An earlier boot found a write unfinished.',
    cause: 'Power failed during that write.',
    remedy: 'Nothing: the next swap leaves the record behind.',
  },
});
