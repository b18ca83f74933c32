import { numberedKeys } from '../../../mechanisms/keys';
import { ParamError } from '../../../params';
import type { Model } from '../../../scheme';
import { DRIVER_ONLY, geometry, refuse, type Given } from '../params';
import { assumptions } from './assumptions';
import { decode } from './decode';
import { NoteDriver } from './driver';
import { recordLength } from './format';
import { choices, noteSetup } from './setup';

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
