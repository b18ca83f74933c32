import { count, hex } from '../../../dump/words';
import type { Assumption } from '../../scheme';
import type { Setup } from './format';

export const FIELD_ORDERS = [
  'status-id-data',
  'status-data-id',
  'id-status-data',
  'id-data-status',
  'data-status-id',
  'data-id-status',
] as const;

/** The most that the note allows: 127 bytes, less the status and a one-byte id. */
const LARGEST_DATA = 125;

const upTo = (last: number, first = 1): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

export function assumptions(setup: Setup): Assumption[] {
  const { pageSize, pageCount, activePages, idSize, dataSize, headerSize, statusValue, firstEraseCount } = setup;
  return [
    { param: 'pageSize', text: `A sector has ${count(pageSize, 'byte')}, as is usual on HCS08 parts.` },
    {
      param: 'activePages',
      text: `Data is kept in ${activePages} of the ${pageCount} sectors; the note asks for at least one spare.`,
      alternatives: upTo(Math.min(pageCount - 1, 16)),
    },
    { param: 'idSize', text: `An id has ${count(idSize, 'byte')}, as in the note’s tables.`, alternatives: [1, 2] },
    {
      param: 'dataSize',
      text: `A value has ${count(dataSize, 'byte')}; the firmware chooses this.`,
      alternatives: upTo(LARGEST_DATA),
    },
    {
      param: 'fieldOrder',
      text: 'A record is status, id and data, without gaps, in the order of the note’s list.',
      alternatives: FIELD_ORDERS,
    },
    {
      param: 'headerSize',
      text: `Records start ${count(headerSize, 'byte')} into a sector, right after its status and erase count.`,
      alternatives: [3, 4, 5, 6, 8],
    },
    {
      param: 'statusOffset',
      text: 'A sector’s status is its first byte, as the note lists it.',
      alternatives: upTo(3, 0),
    },
    { param: 'eraseCountOffset', text: 'The erase count lies next to the status.', alternatives: upTo(2, 0) },
    { param: 'endian', text: 'Counts and ids are big-endian, like the processor.', alternatives: ['big', 'little'] },
    {
      param: 'statusValue',
      text: `A status is written as ${hex(statusValue, 2)}, the note’s code for active; any value but 0xFF reads the same.`,
      alternatives: [0x00, 0x55, 0xaa],
    },
    { param: 'firstEraseCount', text: `Erase counts start at ${firstEraseCount}, for the erase before first use.` },
    { param: 'copyOrder', text: 'A compaction copies records in the order in which they lie.' },
    { param: 'newRecord', text: 'The record that sets off a compaction is written after it.' },
    { text: 'The first boot writes every erase count and then marks the first sectors active, empty as they are.' },
    { text: 'The oldest active sector is the one that follows the alternative ones in the ring.' },
  ];
}
