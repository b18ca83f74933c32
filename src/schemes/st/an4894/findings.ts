import { FindingCatalog } from '../../findings';

export const FINDINGS = new FindingCatalog('st-an4894', {
  'resume-skips-keys': {
    severity: 'error',
    summary: 'A transfer is unfinished, and resuming it will skip some keys.',
    cause: 'It resumes by counting lines. An earlier, interrupted boot added a zero line and repeated records.',
    remedy: 'Rescue the values before the board boots: the boot erases the only copy, and reports success.',
  },
  'two-pages-transfer': {
    severity: 'warning',
    summary: 'The board was reset during a transfer or before its clean-up.',
    cause:
      'The driver trusts the first page of a group only if the next is erased, so two pages in all seldom recover.',
    remedy: 'Rescue the values before the board boots, and give the store two guard pages.',
  },
  'no-live-page': {
    severity: 'error',
    summary: 'There are records, but no page is RECEIVE, ACTIVE or VALID.',
    cause: 'One stray bit in the ERASING line retires a page, whatever else its header says.',
    remedy: 'Rescue the values before the board boots, which formats the store.',
  },
  'zero-half': {
    severity: 'warning',
    summary: 'A transfer is unfinished, and the driver will miscount the lines that it has copied.',
    cause: 'It stops counting at a 128-bit line with one half of zeros: a value that starts with eight zero bytes.',
    remedy: 'Rescue the values, as the boot zeroes that line. Avoid values whose first eight bytes are zero.',
  },
  'resume-undoes-write': {
    severity: 'warning',
    summary: 'Power failed in a transfer, and the boot undoes the write that set it off.',
    cause: 'That write is the first record of the new group, and the boot copies the key’s old value in after it.',
    remedy: 'Usually nothing: the write had not returned, so the firmware cannot have relied on it.',
  },
  'transfer-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a page transfer.',
    cause: 'The supply dropped, or the chip was reset, after a full group set off a transfer.',
    remedy: 'Keep the supply steady during the next boot: a second cut in the recovery can drop a key.',
  },
  'page-turn-interrupted': {
    severity: 'warning',
    summary: 'A page is marked full, but the next one was not made ACTIVE.',
    cause: 'Power failed between the two marks, or the VALID line has a stray bit.',
    remedy: 'Nothing: the next boot marks the next page.',
  },
  'clean-up-interrupted': {
    severity: 'warning',
    summary: 'Power failed during the clean-up after a transfer.',
    cause: 'The old group is erased one page at a time, and only some pages were reached.',
    remedy: 'Nothing: the next boot erases the rest.',
  },
  'bad-mark': {
    severity: 'warning',
    summary: 'A page header has a line that is neither erased nor a whole mark.',
    cause: 'Power failed during a mark or an erase, or a bit has flipped. The driver takes any such line for the mark.',
    remedy: 'If the simulated boot fails or loses values, rescue them first.',
  },
  'page-order': {
    severity: 'warning',
    summary: 'The pages’ states are in an order that the driver never leaves.',
    cause: 'A header is damaged, or the layout has the wrong base or number of pages.',
    remedy: 'Check the layout against the firmware. If it is right, rescue the values.',
  },
  'read-never-returns': {
    severity: 'warning',
    summary: 'No page is erased, so reading a key that was never written hangs the driver.',
    cause: 'A read goes back round the ring until it meets an erased page, and the clean-up has not run.',
    remedy: 'Call EE_CleanUp as soon as a write asks for it; without it the next transfer fails too.',
  },
  'half-erased-line': {
    severity: 'warning',
    summary: 'A 128-bit line has one half all ones, so the driver takes it for unused.',
    cause: 'The value starts with eight 0xFF bytes, or its write was torn.',
    remedy: 'Avoid such values: they do not read back, and the next boot zeroes the line.',
  },
  'bad-crc': {
    severity: 'warning',
    summary: 'A record fails its CRC, so the driver passes over it.',
    cause: 'Power failed while it was being written or erased, or a bit has flipped.',
    remedy: 'Check its key: that reads as its earlier value, or not at all. If all fail, check `crcPolynomial`.',
  },
  gap: {
    severity: 'warning',
    summary: 'The page being written has free lines below used ones.',
    cause: 'An erase was torn, or something else wrote to the page.',
    remedy: 'Flash a rescued image: the driver goes on at the first free line, and fails on reaching a used one.',
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A page with no marks is not blank.',
    cause: 'Power failed during its erase, or something else wrote to it.',
    remedy: 'Nothing, if the simulated boot erases it.',
  },
  'key-above-count': {
    severity: 'warning',
    summary: 'A stored key is above `variableCount`.',
    cause: 'The driver writes and reads any key, but a transfer copies only keys 1 to NB_OF_VARIABLES.',
    remedy: 'Check `variableCount` against the firmware. If it is right, renumber the key, or a transfer drops it.',
  },
  'clean-up-pending': {
    severity: 'info',
    summary: 'A transfer has ended, and its clean-up has not run.',
    cause: 'The driver leaves the erase of the old group to the application.',
    remedy: 'Make sure that the firmware calls EE_CleanUp when a write asks for it.',
  },
  'zero-lines': {
    severity: 'info',
    summary: 'Some lines hold only zeros.',
    cause: 'Each boot takes one line, and the ECC fault handler zeroes a line that cannot be read.',
    remedy: 'Count boots as writes when estimating the flash’s life.',
  },
});
