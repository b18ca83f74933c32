import { count } from '../../../../dump/words';
import { numberedKeys } from '../../../mechanisms/keys';
import { ParamError } from '../../../params';
import type { Assumption, Model } from '../../../scheme';
import { DRIVER_ONLY, geometry, refuse, type Given } from '../params';
import { decode } from './decode';
import { NoteDriver } from './driver';
import { recordLength, type Setup } from './format';
import { choices, noteSetup, suggested } from './setup';

export function noteModel(given: Given): Model {
  refuse(given, given.dataSize ? [...DRIVER_ONLY, 'lengthSize', 'fieldOrder'] : DRIVER_ONLY);
  const { eccSize, dataSize } = given;
  if (eccSize > 8) throw new ParamError('eccSize', 'The note’s format has an eccSize of 4 or 8.');
  const { size, pages, params } = geometry(given);
  const setup = noteSetup(given, pages);
  const room = Math.min(...params.pageSizes) - eccSize;
  if (recordLength(setup, dataSize ?? 1) > room)
    throw new ParamError('dataSize', 'The smallest block has no room for a record.');
  const chosen = choices(given);
  const largest = Math.min(room - setup.dataAt, 256 ** setup.lengthSize - 2);
  return {
    params: { ...given, ...params, ...chosen },
    size,
    pages,
    physics: { erased: [0xff], programSize: eccSize, rewrite: 'clear-bits' },
    endian: 'big',
    keys: numberedKeys(0, 256 ** setup.idSize - 2, dataSize ?? { min: 1, max: largest }),
    evidence: 'note',
    assumptions: assumptions(setup).filter(({ param }) => !param || param === 'eccSize' || param in chosen),
    decode: (image) => decode(image, setup),
    driver: (flash) => new NoteDriver(flash, setup),
  };
}

function assumptions({ eccSize, idSize, lengthSize }: Setup): Assumption[] {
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
