import type { Assumption } from '../../scheme';

const VARIANT: Assumption = {
  param: 'variant',
  text: 'The store is the element log, the more general of the note’s two.',
  alternatives: ['two-block'],
};

export const TWO_BLOCK_ASSUMPTIONS: Assumption[] = [
  { param: 'dataSize', text: 'The data fills the block, since nothing in flash gives its size.' },
  { param: 'blankTest', text: 'A block counts as blank only if all of it is erased, the safer test.' },
  { text: 'A save from block 1 mirrors the one that the note describes from block 0.' },
];

export const LOG_ASSUMPTIONS: Assumption[] = [
  VARIANT,
  { param: 'pageCount', text: 'There are 4 pages, the fewest that let a log of several pages be compacted.' },
  { param: 'endian', text: 'Words are little-endian, as MAXQ memory is.', alternatives: ['big'] },
  {
    param: 'idShift',
    text: 'The element number is the header’s low byte, the easiest to read.',
    alternatives: [2, 6, 8],
  },
  {
    param: 'lengthShift',
    text: 'The length code is next to the number: just above it, or else just below.',
    alternatives: [0, 6, 8, 14],
  },
  { param: 'lengthCodes', text: 'Codes 0 to 3 mean 1 to 4 words, in the note’s order.', alternatives: [[4, 1, 2, 3]] },
  {
    param: 'spareBits',
    text: 'The spare bits are 0, so that no header can be the erased word.',
    alternatives: ['ones'],
  },
  {
    param: 'pageHeader',
    text: 'The page marker is the word 0xA55A. This is a placeholder: the note’s text gives no value.',
    alternatives: [0, 1, 0x5aa5, 0xaa55, 0x55aa, 0xa5a5, 0x5a5a, 0xaaaa, 0x5555].map((value) => ({ size: 2, value })),
  },
  {
    param: 'endMarker',
    text: 'The end marker is the word 0, which has the reserved element number.',
    alternatives: [0xff00, 0x00ff, 0xfffe],
  },
  {
    param: 'writeOrder',
    text: 'An element’s header is programmed before its data, in the order of their addresses.',
  },
  {
    text: 'Pages are used round a ring. The log is compacted into the pages after it when it would outgrow half of them.',
  },
  { text: 'An element that ends exactly at the end of its page needs no end marker.' },
  { text: 'The boot takes unmarked pages for a finished copy when no element number appears twice in the store.' },
];
