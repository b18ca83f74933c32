import { crcNames } from '../../mechanisms/crc';
import type { Assumption } from '../../scheme';
import type { Setup } from './format';

export const STATE_CODES = [
  [1, 2, 3],
  [0, 1, 2],
  [1, 2, 4],
  [0xff, 0x55, 0xaa],
  [0, 0x55, 0xaa],
].map(([available, occupied, expired]) => ({ available, occupied, expired }));

export const USUAL_STATE_AT = 34;

const FIELD_ORDERS = [
  { address: 32, state: 34, crc: 36 },
  { address: 32, state: 34, stateSize: 1, crc: 35 },
  { address: 32, state: 34, crc: 62 },
  { address: 34, state: 32, crc: 36 },
  { data: 32, address: 0, state: 2, crc: 4 },
  { data: 32, address: 2, state: 0, crc: 4 },
];

export function assumptions({ pageCount, dataPages, checkStart }: Setup): Assumption[] {
  const printed = pageCount === 512;
  return [
    {
      param: 'dataPages',
      text: `There are ${dataPages} blocks, the most that fit. The note’s 473 in 512 pages leave too few check pages.`,
      alternatives: printed ? [465] : [],
    },
    {
      param: 'checkStart',
      text: `The check pages start at page ${checkStart}, straight after the blocks.`,
      alternatives: printed ? [473] : [],
    },
    { param: 'crc', text: 'The CRC is CRC-16/ARC, which Maxim uses in its 1-Wire parts.', alternatives: crcNames(16) },
    { param: 'endian', text: 'Numbers are little-endian, as MAXQ memory is.', alternatives: ['big'] },
    {
      param: 'stateCodes',
      text: 'Available is 1, occupied 2 and expired 3, so that a device of all 00 or all FF counts as uninitialized.',
      alternatives: STATE_CODES.slice(1),
    },
    {
      param: 'bufferLayout',
      text: 'A buffer holds data, block number, state and CRC in the note’s order, as 16-bit words; the CRC covers the other three.',
      alternatives: FIELD_ORDERS.flatMap((order) =>
        ['fields', 'all', 'data'].map((crcCovers) => ({ ...order, crcCovers })),
      ),
    },
    { param: 'clearValue', text: 'A format clears pages to 0.' },
    {
      param: 'interruptedCommit',
      text: 'Cleanup finishes a commit from its buffer, as the note’s proof needs; its list of steps only stores a new CRC.',
    },
    { param: 'pendingWrite', text: 'Cleanup rolls back a sound write that was not committed, as the note promises.' },
    {
      param: 'bufferRepair',
      text: 'Cleanup marks a lone spoilt buffer expired, and resets all buffers when two are busy; the note has both ways.',
    },
    { text: 'Block n has entry n mod 15 of check page n div 15, the natural order.' },
  ];
}
