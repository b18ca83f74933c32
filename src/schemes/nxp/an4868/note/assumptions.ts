import { count } from '../../../../dump/words';
import type { Assumption } from '../../../scheme';
import { type Setup } from './format';
import { suggested } from './setup';

export function assumptions({ eccSize, idSize, lengthSize }: Setup): Assumption[] {
  const open = 'the note leaves its length to the application';
  return [
    {
      param: 'eccSize',
      text: `An ECC unit has ${eccSize} bytes, as on all but MPC56xx data flash.`,
      alternatives: [4, 8],
    },
    {
      param: 'idSize',
      text: `An id has ${count(idSize, 'byte')}, as in the driver; ${open}.`,
      alternatives: [1, 2, 4],
    },
    {
      param: 'lengthSize',
      text: `A size has ${count(lengthSize, 'byte')}, as in the driver; ${open}.`,
      alternatives: [1, 2, 4],
    },
    {
      param: 'fieldOrder',
      text: 'The id comes before the size, as the note lists them, and the data follows at once.',
      alternatives: ['id-size', 'size-id'],
    },
    {
      param: 'recordCodes',
      text: 'Record statuses are the values that the note suggests.',
      alternatives: [suggested(eccSize, [2, 4], true), suggested(eccSize, [1, 2]), suggested(eccSize, [1, 2], true)],
    },
    {
      param: 'blockCodes',
      text: 'Block statuses are the values that the note suggests.',
      alternatives: [
        suggested(eccSize, [1, 2, 3], true),
        suggested(eccSize, [1, 2, 4]),
        suggested(eccSize, [1, 2, 4], true),
      ],
    },
    { text: 'The first boot erases and verifies every block, and marks block 0 active; the note has no first boot.' },
    { text: 'A swap copies records in the order in which they lie, one ECC unit at a time.' },
  ];
}
