import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { singleKey } from '../../mechanisms/keys';
import { equalPages, integer, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { SECTOR_SIZE } from '../sectors';
import { decode } from './decode';
import { TypeADriver } from './driver';
import { FINDINGS } from './findings';
import { WORD } from './format';
import { probe } from './probe';

const NO_REPAIR = knownLoss(
  'warning',
  'variant',
  'After one power cut in a write, this driver fails every boot and every write. SDK 2.03 fixes it (MSPSWSDK-3633).',
);

export const mspm0A = defineScheme({
  id: 'ti-mspm0-a',
  title: 'TI MSPM0 type A',
  description: 'MSPM0: one block, rewritten whole into a ring of sectors',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { 'sdk-1.10': { variant: 'sdk-1.10' } },
  probe,
  params: () =>
    z.strictObject({
      pageSize: pageSize(2 * WORD, WORD)
        .default(SECTOR_SIZE)
        .describe('Bytes in a sector, the erase unit. Only a port to another chip changes it.'),
      pageCount: pageCount(2).default(2).describe('Sectors in the ring.'),
      recordSize: integer(2 * WORD, 65536, WORD)
        .default(128)
        .describe('Bytes in a record, with its 8-byte header. TI offers 64, 128 and 256.'),
      variant: z
        .enum(['sdk-2.03', 'sdk-1.10'])
        .default('sdk-2.03')
        .describe('The driver: SDK 2.03 to 2.09, or SDK 1.10 to 2.02.'),
    }),
  configure(params) {
    if (params.pageSize % params.recordSize) {
      throw new ParamError('recordSize', `Records must fill the ${params.pageSize}-byte sector exactly.`);
    }
    return {
      params,
      ...equalPages(params.pageSize, params.pageCount),
      physics: { erased: [0xff], programSize: WORD, rewrite: 'clear-bits' },
      endian: 'little',
      keys: singleKey(params.recordSize - WORD),
      cautions: params.variant === 'sdk-1.10' ? [NO_REPAIR] : [],
      decode: (image) => decode(image, params),
      driver: (flash) => new TypeADriver(flash, params),
    };
  },
});
