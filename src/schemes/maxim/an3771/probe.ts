// A serial EEPROM is dumped whole and by itself, so only an image of a device's size is tried.
import type { Endian } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { crcNames, makeCrc } from '../../mechanisms/crc';
import type { Guess, Params } from '../../scheme';
import { STATE_CODES, USUAL_STATE_AT } from './assumptions';
import { blocksThatFit, BUFFER_SIZE, CRC_SIZE, CRCS_PER_PAGE, OWN_CRC_AT, PAGE_SIZE } from './format';

const PAGE_COUNTS = [64, 128, 256, 512, 1024, 2048];
/** Readings of the note's own split of a 16 KiB device, which does not add up. */
const PRINTED_SPLITS = [465, 473].map((checkStart) => ({ dataPages: 465, checkStart }));
const BUFFER_COUNT = 4;
const ENDIANS: Endian[] = ['little', 'big'];

export function probe(image: Image): Guess[] {
  const pageCount = image.bytes.length / PAGE_SIZE;
  if (!PAGE_COUNTS.includes(pageCount)) return [];
  const fitting = blocksThatFit(pageCount - 2 * BUFFER_COUNT);
  const splits = [{ dataPages: fitting, checkStart: fitting }, ...(pageCount === 512 ? PRINTED_SPLITS : [])];
  const guesses = crcNames(16).flatMap((crc) => {
    const compute = makeCrc(crc);
    return ENDIANS.flatMap((endian) =>
      splits.flatMap(({ dataPages, checkStart }): Guess[] => {
        const matches = (from: number, length: number, at: number): boolean =>
          compute(image.bytes, from, from + length) === image.u16(at, endian);
        const entries = new Set<number>();
        let verified = 0;
        for (let first = 0; first < dataPages; first += CRCS_PER_PAGE) {
          const page = (checkStart + first / CRCS_PER_PAGE) * PAGE_SIZE;
          if (!matches(page, OWN_CRC_AT, page + OWN_CRC_AT)) continue;
          for (let block = first; block < Math.min(first + CRCS_PER_PAGE, dataPages); block++) {
            const at = page + (block - first) * CRC_SIZE;
            if (!matches(block * PAGE_SIZE, PAGE_SIZE, at)) continue;
            verified++;
            entries.add(image.u16(at));
          }
        }
        // Under several models zeros have a CRC of zero, and so prove nothing.
        entries.delete(0);
        if (2 * verified < dataPages || !entries.size) return [];
        const params = { pageCount, dataPages, checkStart, crc, endian, ...stateCodesOf(image, endian) };
        const why = `${count(verified, 'block')} of 32 bytes match a table of ${crc} values behind them.`;
        return [
          { offset: 0, params, assumed: ['stateCodes'], confidence: 'high', score: 32 * entries.size + verified, why },
        ];
      }),
    );
  });
  return guesses.sort((a, b) => b.score - a.score).slice(0, 1);
}

/** At rest all buffers but one share a code, which is `available`. The code for `occupied` is not on show. */
function stateCodesOf(image: Image, endian: Endian): Params {
  const buffers = Array.from({ length: BUFFER_COUNT }, (_, i) => image.bytes.length - (i + 1) * BUFFER_SIZE);
  const codes = buffers.map((offset) => image.u16(offset + USUAL_STATE_AT, endian));
  const [usual] = STATE_CODES;
  const shared = codes.find((code) => codes.filter((other) => other === code).length === BUFFER_COUNT - 1);
  const lone = codes.find((code) => code !== shared);
  if (shared === undefined || shared === usual.available) return {};
  const occupied = [1, 2, 3].find((code) => code !== shared && code !== lone);
  return { stateCodes: { available: shared, occupied, expired: lone } };
}
