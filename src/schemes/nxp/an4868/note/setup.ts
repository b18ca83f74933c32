import { fromHex, padBytes } from '../../../../dump/bytes';
import type { Span } from '../../../../flash/image';
import { Marks } from '../../../mechanisms/marks';
import { ParamError } from '../../../params';
import type { Given } from '../params';
import type { Setup } from './format';

/** What the note leaves open, filled in. */
export interface Choices {
  idSize: number;
  lengthSize?: number;
  fieldOrder?: Given['fieldOrder'];
  recordCodes: string[];
  blockCodes: string[];
}

export function choices(given: Given): Choices {
  const { eccSize, idSize = 2, lengthSize = 2, fieldOrder = 'id-size' } = given;
  const { recordCodes = suggested(eccSize, [2, 4]), blockCodes = suggested(eccSize, [1, 2, 3]) } = given;
  return { idSize, ...(given.dataSize ? {} : { lengthSize, fieldOrder }), recordCodes, blockCodes };
}

export function noteSetup(given: Given, pages: Span[]): Setup {
  const { eccSize, dataSize } = given;
  const { idSize, lengthSize = 0, fieldOrder, recordCodes, blockCodes } = choices(given);
  const [empty, invalid, valid] = statusBytes('recordCodes', recordCodes, eccSize);
  const [erased, verified, copy, active] = statusBytes('blockCodes', blockCodes, eccSize);
  return {
    pages,
    eccSize,
    blockStatus: new Marks({ erased, verified, copy, active }, 'illegal'),
    recordStatus: new Marks({ empty, invalid, valid }, 'illegal'),
    idAt: eccSize + (fieldOrder === 'id-size' ? 0 : lengthSize),
    idSize,
    lengthAt: eccSize + (fieldOrder === 'id-size' ? idSize : 0),
    lengthSize,
    dataAt: eccSize + idSize + lengthSize,
    dataSize,
  };
}

/** The note's codes clear a status a quarter at a time, from its start. */
export function suggested(eccSize: number, quarters: number[], fromEnd = false): string[] {
  return quarters.map((cleared) => {
    const zeros = '00'.repeat((cleared * eccSize) / 4);
    return fromEnd ? zeros.padStart(2 * eccSize, 'ff') : zeros.padEnd(2 * eccSize, 'ff');
  });
}

/** The erased status, and then each code, which must be reachable from the one before it. */
function statusBytes(param: string, codes: string[], eccSize: number): Uint8Array[] {
  const all = [padBytes([], eccSize)];
  for (const code of codes) {
    const bytes = fromHex(code);
    const before = all[all.length - 1];
    if (bytes?.length !== eccSize)
      throw new ParamError(param, `Each code must have ${eccSize} bytes, as eccSize says.`);
    if (bytes.some((byte, i) => byte & ~before[i]) || bytes.every((byte, i) => byte === before[i])) {
      throw new ParamError(param, 'Each code must come from the one before it by clearing bits.');
    }
    all.push(bytes);
  }
  return all;
}
