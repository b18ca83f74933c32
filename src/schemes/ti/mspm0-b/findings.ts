import { FindingCatalog } from '../../findings';

const BAD_HEADER = 'Power failed while the header was being programmed or its sector erased, or a bit has flipped.';

export const FINDINGS = new FindingCatalog('ti-mspm0-b', {
  'bad-header-erases-all': {
    severity: 'error',
    summary: 'One damaged header makes the driver give up the intact Active group.',
    cause: BAD_HEADER,
    remedy: 'Rescue the values before the board boots. The boot reports success, and `repair` does not prevent it.',
  },
  'no-active-group': {
    severity: 'error',
    summary: 'There are committed items, but no group is marked Active.',
    cause: 'The Active header is damaged, or the region holds something else; all zeros can be a blocked read.',
    remedy: 'Rescue the values before the board boots. A driver built with `repair` salvages an invalid group.',
  },
  'partial-copy-wins': {
    severity: 'error',
    summary: 'Power failed during a transfer, and the unfinished copy is already marked Active.',
    cause: 'SDK 1.10 to 2.03 marks the new group Active before it copies, and the boot takes the higher group.',
    remedy: 'Rescue the values before the board boots. SDK 2.04 fixes this (MSPSWSDK-4983).',
  },
  'too-many-keys': {
    severity: 'error',
    summary: 'The keys fill a whole group.',
    cause: 'A transfer frees no slot and returns no error, so the next write lands beyond the group.',
    remedy: 'Use larger groups or fewer keys. TI advises a third to a half as many keys as slots.',
  },
  'bad-header-repairable': {
    severity: 'warning',
    summary: 'A group’s header is damaged, and no group is Active.',
    cause: BAD_HEADER,
    remedy: 'Check the values after the simulated boot: `repair` trusts the highest invalid group, whatever it holds.',
  },
  'bad-header': {
    severity: 'warning',
    summary: 'A group has a header that the driver never writes.',
    cause: BAD_HEADER,
    remedy: 'Rescue any values before the board boots, which erases every group.',
  },
  'transfer-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a transfer to the next group.',
    cause: 'The supply dropped, or the chip was reset, during a boot or the write that filled a group.',
    remedy: 'Nothing: the old group is complete, and the boot copies it again.',
  },
  'two-active': {
    severity: 'warning',
    summary: 'Power failed during a transfer, leaving two groups Active.',
    cause: 'The new group is marked Active before the old one is marked Erasing.',
    remedy: 'Nothing: the group that the boot prefers holds every key.',
  },
  'erase-pending': {
    severity: 'warning',
    summary: 'A transfer finished, but the old group was not erased.',
    cause: 'Power failed before or during the erase, or the application does not call the erase function.',
    remedy: 'Call the erase function after each transfer; otherwise the ring runs into this group.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A spare group is not blank.',
    cause: 'Power failed during its erase, or a bit has flipped.',
    remedy: 'Nothing: the boot erases it.',
  },
  'item-after-gap': {
    severity: 'warning',
    summary: 'An item follows erased slots.',
    cause: 'The driver fills slots in order, so something else wrote here, or an erase was torn.',
    remedy: 'Check its key and value: if it is committed, the driver prefers it to every earlier item.',
  },
  'commit-damaged': {
    severity: 'warning',
    summary: 'An item in the middle of a group is not committed.',
    cause: 'A cut write is always the last item of its group, so this commit field changed later.',
    remedy: 'Check the key: if this was its newest item, it has gone back to an older value.',
  },
  'item-incomplete': {
    severity: 'warning',
    summary: 'The last item that was written is not committed.',
    cause: 'Power failed between or during its two program operations, or a bit of the commit field has flipped.',
    remedy: 'Nothing, after a power cut: the driver drops the item, and the key keeps its earlier value.',
  },
  'boot-moves-items': {
    severity: 'info',
    summary: 'Even a healthy boot rewrites the store.',
    cause: 'The driver makes a transfer at every start-up, also in firmware that only reads.',
    remedy: 'Count boots towards the flash’s endurance, and start the driver only once the supply is steady.',
  },
});
