import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, pageCount, pageSize } from '../../params';
import { defineScheme } from '../../scheme';
import { sectoredFlash, sectorSizeParam } from '../sectors';
import { decode } from './decode';
import { TypeBDriver } from './driver';
import { FINDINGS } from './findings';
import { VALUE_SIZE, WORD } from './format';
import { probe } from './probe';

const EARLY_ACTIVE_MARK = knownLoss(
  'warning',
  'variant',
  'This driver loses the keys that it has not copied yet when power fails in a transfer, and every boot makes one. ' +
    'SDK 2.04 fixes it (MSPSWSDK-4983).',
);

export const mspm0B = defineScheme({
  id: 'ti-mspm0-b',
  title: 'TI MSPM0 type B',
  description: 'MSPM0: a ring of groups with 16-bit keys and 32-bit values',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { 'sdk-1.10': { variant: 'sdk-1.10' }, repair: { repair: true } },
  probe,
  params: () =>
    z.strictObject({
      pageSize: pageSize(4 * WORD, WORD)
        .default(2048)
        .describe('Bytes in a group, which is a whole number of sectors.'),
      pageCount: pageCount(2).default(3).describe('Groups in the ring.'),
      sectorSize: sectorSizeParam(),
      repair: z.boolean().default(false).describe('Whether the boot salvages a group whose header is invalid.'),
      variant: z
        .enum(['sdk-2.04', 'sdk-1.10'])
        .default('sdk-2.04')
        .describe('The driver: SDK 2.04 to 2.09, or SDK 1.10 to 2.03.'),
    }),
  configure: (params) => ({
    params,
    ...equalPages(params.pageSize, params.pageCount),
    physics: sectoredFlash(params, WORD),
    endian: 'little',
    keys: numberedKeys(0, 0xffff, VALUE_SIZE),
    cautions: params.variant === 'sdk-1.10' ? [EARLY_ACTIVE_MARK] : [],
    decode: (image) => decode(image, params),
    driver: (flash) => new TypeBDriver(flash, params),
  }),
});
