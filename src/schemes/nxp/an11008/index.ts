import * as z from 'zod';
import { count } from '../../../dump/words';
import { knownLoss, tooFewPages } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, integer, pageSize, ParamError } from '../../params';
import { defineScheme, type Caution } from '../../scheme';
import { decode } from './decode';
import { An11008Driver } from './driver';
import { FINDINGS } from './findings';
import { BLOCK_SIZE, HEADER_SIZE, OVERHEAD, type Setup } from './format';
import { probe } from './probe';

export const an11008 = defineScheme({
  id: 'nxp-an11008',
  title: 'NXP AN11008',
  description: 'LPC11xx, LPC13xx, LPC17xx and LPC2xxx: two sectors of 16-byte records with a checksum',
  evidence: 'driver',
  findings: FINDINGS,
  probe,
  params: () =>
    z.strictObject({
      pageSize: pageSize(BLOCK_SIZE, BLOCK_SIZE).default(4096).describe('Bytes in a sector.'),
      pageCount: z.literal(2).default(2).describe('Sectors.'),
      page1Offset: integer(BLOCK_SIZE, undefined, BLOCK_SIZE)
        .optional()
        .describe('Start of page 1, from the start of page 0. Default: pageSize.'),
      maxVariableSize: integer(12, 204)
        .default(12)
        .describe('Data bytes in a record (MAX_VARIABLE_SIZE): 4 less than a multiple of 16. Only 12 works.'),
      maxVariables: integer(1, 0x10000).default(100).describe('Ids that the table in RAM holds (MAX_VARIABLES).'),
    }),
  configure(given) {
    const params = { ...given, page1Offset: given.page1Offset ?? given.pageSize };
    const recordSize = params.maxVariableSize + OVERHEAD;
    if (params.page1Offset < params.pageSize) throw new ParamError('page1Offset', 'Page 1 would overlap page 0.');
    if (recordSize % 16) throw new ParamError('maxVariableSize', 'It must be 4 less than a multiple of 16.');
    const slots = Math.floor((params.pageSize - HEADER_SIZE) / recordSize);
    const setup = { ...params, pages: [0, params.page1Offset], recordSize, slots };
    return {
      params,
      ...equalPages(params.pageSize, 2, params.page1Offset),
      // Each call sends 256 bytes, all 0xFF but for the 16-byte ECC lines that it means to program.
      physics: { erased: [0xff], programSize: 16, rewrite: 'clear-bits' },
      endian: 'little',
      keys: numberedKeys(0, 0xffff, { min: 1, max: params.maxVariableSize, padded: true }),
      cautions: cautions(setup),
      decode: (image) => decode(image, setup),
      driver: (flash) => new An11008Driver(flash, setup),
    };
  },
});

function cautions({ recordSize, slots, maxVariables }: Setup): Caution[] {
  const found: Caution[] = [
    knownLoss(
      'warning',
      undefined,
      'One power cut in a transfer makes the next boot erase every value. No version is known to fix it.',
    ),
  ];
  const starts = Array.from({ length: Math.min(slots, BLOCK_SIZE) }, (_, slot) => HEADER_SIZE + slot * recordSize);
  const crossing = starts.findIndex((at) => (at % BLOCK_SIZE) + recordSize > BLOCK_SIZE);
  if (crossing >= 0) {
    const message = `Record ${crossing + 1} of a page crosses a 256-byte boundary and overruns the driver’s buffer.`;
    found.push(knownLoss('error', 'maxVariableSize', message));
  }
  if (maxVariables >= slots) {
    const message = `A page holds only ${count(slots, 'record')}: once that many ids are in use, every write fails.`;
    found.push(tooFewPages('warning', 'maxVariables', message));
  }
  return found;
}
