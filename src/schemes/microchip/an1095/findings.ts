import { FindingCatalog } from '../../findings';
import { REFLASH, RESCUE_FIRST } from '../../mechanisms/wording';

/** In the order in which they tell a store's story. */
export const FINDINGS = new FindingCatalog('microchip-an1095', {
  expired: {
    severity: 'error',
    summary: 'The store is marked as worn out.',
    cause: 'The cycle limit was reached, or a header was overwritten. On PIC32 one marked page is enough.',
    remedy: `${REFLASH} Raise the limit if the part’s endurance allows it.`,
  },
  'all-zero': {
    severity: 'error',
    summary: 'A bank holds only zeros.',
    cause: 'Code protection hid it from the dump, or the firmware image sets the array to zero.',
    remedy: 'Dump an unprotected part, or leave the region erased in the firmware image.',
  },
  'writes-blocked': {
    severity: 'error',
    summary: 'A pack did not finish, and the boot does not resume it.',
    cause: 'Power failed during the pack, or the pack stopped on a bad record or on a page that was not blank.',
    remedy: `The boot does not resume it. Have the firmware call PackEE when a write returns 4. ${REFLASH}`,
  },
  'pack-interrupted': {
    severity: 'warning',
    summary: 'A pack did not finish.',
    cause: 'Power failed after the last slot was written and before the new page was marked current.',
    remedy: 'Nothing: the dsPIC33C and dsPIC33A drivers pack again at the next write.',
  },
  'old-page-not-erased': {
    severity: 'warning',
    summary: 'Power failed at the end of a pack, before the old page was erased.',
    cause: 'The new page is marked current first, and the old one erased afterwards.',
    remedy: 'Keep the supply steady during the next boot, which may erase the new page and pack again.',
  },
  'pages-disagree': {
    severity: 'warning',
    summary: 'Two pages are marked current, and they disagree.',
    cause: 'Power failed while a pack was erasing the old page, and its header survived; or a status bit has flipped.',
    remedy: 'If the simulated boot keeps the damaged page, rescue the values before the board boots.',
  },
  'empty-page-current': {
    severity: 'warning',
    summary: 'An empty page is marked current beside the page in use.',
    cause: 'A status bit has flipped, or something else has written to the spare page.',
    remedy: 'If the simulated boot prefers the empty page, rescue the values before the board boots.',
  },
  'too-many-current': {
    severity: 'error',
    summary: 'More than two pages are marked current.',
    cause: 'The driver never does this: the region was overwritten, or the layout’s pages or banks are wrong.',
    remedy: `Check pageSize, pageCount and bankCount. ${REFLASH}`,
  },
  'mark-lost': {
    severity: 'error',
    summary: 'The page that holds the records has lost its mark.',
    cause: 'A status bit has flipped, or the header was overwritten.',
    remedy: RESCUE_FIRST,
  },
  'format-interrupted': {
    severity: 'warning',
    summary: 'Power failed while the store was being formatted.',
    cause: 'The first boot was cut before a page had been marked current.',
    remedy: 'Nothing: the next boot formats again.',
  },
  'bank-blank': {
    severity: 'warning',
    summary: 'A bank is blank, though another holds records.',
    cause: 'The first boot formats every bank, so something else erased this one; or the layout has too many banks.',
    remedy: 'Check bankCount. If it is right, this bank’s values are gone, and the next boot starts it empty.',
  },
  'spare-not-blank': {
    severity: 'error',
    summary: 'A spare page is not blank, and the driver will use it without an erase.',
    cause: 'Power failed during its erase, or something else has written to it.',
    remedy: 'Erase that page: what is left in it outranks new records, or stops the pack.',
  },
  'leftover-records': {
    severity: 'error',
    summary: 'Leftover records at the end of the current page outrank every new one.',
    cause: 'The page was used again after a torn erase, and reads search from the end of the page.',
    remedy: REFLASH,
  },
  'gap-in-log': {
    severity: 'error',
    summary: 'The current page has a blank slot between its records.',
    cause: 'A record has been lost, or a stray write landed further on. The next write goes into the gap.',
    remedy: `The records behind the gap would outrank it. ${REFLASH}`,
  },
  'slot-looks-free': {
    severity: 'error',
    summary: 'A used slot looks free, so the next write is programmed over it.',
    cause: 'Power failed during a write; or, on dsPIC33A, the firmware stored the value FFFFFFFF.',
    remedy: `${REFLASH} On dsPIC33A, never store FFFFFFFF.`,
  },
  'bad-address': {
    severity: 'warning',
    summary: 'A record has an address that the driver never writes.',
    cause: 'Power failed during its write, a bit has flipped, or the layout has too few addresses.',
    remedy: 'Check addressesPerBank. Otherwise the value that was being written is lost.',
  },
  'bank-miscopied': {
    severity: 'error',
    summary: 'A pack has filled a bank from the wrong keys.',
    cause: 'The PIC24 and PIC18 packs count 255 addresses to a bank, whatever the firmware has set.',
    remedy: 'Once the old page is erased its values are gone. Use 255 addresses in each bank, or one bank.',
  },
  'bank-at-risk': {
    severity: 'info',
    summary: 'A bank will lose its values at its first pack.',
    cause: 'The PIC24 and PIC18 packs count 255 addresses to a bank, whatever the firmware has set.',
    remedy: 'Use 255 addresses in each bank, or one bank.',
  },
  'bad-header': {
    severity: 'warning',
    summary: 'A page has a header that the driver never writes.',
    cause: 'Power failed while it was being programmed or erased, or a bit has flipped.',
    remedy: 'The driver tests single bits and copies the rest; a wrong count brings the expiry mark early.',
  },
  'count-not-written': {
    severity: 'warning',
    summary: 'Power failed before a page’s cycle count was written.',
    cause: 'PIC18 programs the count after the status, and PIC32 after the erase.',
    remedy: 'The record of wear is lost, and the page may be taken for expired at a later pack.',
  },
  'expiry-mark': {
    severity: 'warning',
    summary: 'A page is marked expired.',
    cause: 'The cycle count has reached the firmware’s limit, or the bit has flipped.',
    remedy: 'Writing goes on, but a power cut in a pack can now leave every page marked, which stops the boot.',
  },
  'value-not-written': {
    severity: 'error',
    summary: 'Power failed between a record’s tag and its value, which hides the key.',
    cause: 'On PIC32 the tag comes first, and a read stops at the newest tag even if its checksum is wrong.',
    remedy: `The key also refuses writes, and stops the next pack. ${REFLASH}`,
  },
  'bad-checksum': {
    severity: 'error',
    summary: 'The newest record of a key has a wrong checksum, which hides the key.',
    cause: 'Power failed during its write, or a bit has flipped. The PIC32 driver does not fall back.',
    remedy: `The key also refuses writes, and stops the next pack. ${REFLASH}`,
  },
  'old-record-damaged': {
    severity: 'warning',
    summary: 'A record that has been replaced has a wrong checksum.',
    cause: 'An erase of its page was torn, or a bit has flipped.',
    remedy: 'Nothing: reads stop at the newer record.',
  },
  'switch-not-begun': {
    severity: 'error',
    summary: 'Power failed as a page filled, so the next write runs over its end.',
    cause: 'The PIC32 driver opens the second page only straight after the last record.',
    remedy: `That write spoils the first record and the next page’s header. ${REFLASH}`,
  },
  'switch-interrupted': {
    severity: 'error',
    summary: 'Power failed while the driver was moving on to the next page.',
    cause: 'The PIC32 driver closes the full page before it opens the next, and its boot does not finish that.',
    remedy: `No key can be read, and a write aims below the region. ${REFLASH}`,
  },
  'stale-page': {
    severity: 'error',
    summary: 'Power failed at the end of a pack, and the old page will never be erased.',
    cause: 'The PIC32 boot takes two active pages for normal, so the next pack goes into the old records.',
    remedy: `Writing stops when the current page is full. ${REFLASH}`,
  },
  'header-zero': {
    severity: 'error',
    summary: 'A page that holds records has a header of zero.',
    cause: 'The header was overwritten. The PIC32 boot takes it for a newly programmed part, and erases the page.',
    remedy: RESCUE_FIRST,
  },
});
