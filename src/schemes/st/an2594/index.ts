import * as z from 'zod';
import { hex } from '../../../dump/words';
import { numberedKeys } from '../../mechanisms/keys';
import { integer, pageSize, ParamError } from '../../params';
import { defineScheme, type Caution } from '../../scheme';
import { decode } from './decode';
import { An2594Driver } from './driver';
import { FINDINGS } from './findings';
import { KEY_AT, NO_KEY, SLOT_SIZE } from './format';

const LEGACY_LOSS: Caution = {
  code: 'scheme.known-loss',
  severity: 'warning',
  param: 'variant',
  message: 'This driver loses every value after one power cut in a transfer to page 0. STM32CubeF1 1.8.5 fixes it.',
};

export const an2594 = defineScheme({
  id: 'st-an2594',
  title: 'ST AN2594',
  description: 'STM32F0, F1 and F3: two pages of 16-bit keys and values',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { cube: { variant: 'cube' }, 'cube-legacy': { variant: 'cube-legacy' } },
  params: () =>
    z.strictObject({
      pageSize: pageSize(4 * SLOT_SIZE, SLOT_SIZE)
        .default(1024)
        .describe('Bytes in a page.'),
      pageCount: z.literal(2).default(2).describe('Pages.'),
      page1Offset: integer(1).optional().describe('Start of page 1, from the start of page 0. Default: pageSize.'),
      keys: z
        .array(integer(0, 0xffff))
        .default([0x5555, 0x6666, 0x7777])
        .describe('The firmware’s key table (VirtAddVarTab), in its order.'),
      variant: z
        .enum(['stdperiph', 'cube', 'cube-legacy'])
        .default('stdperiph')
        .describe('The driver: the note’s own, STM32Cube from 1.8.5 on, or STM32Cube before that.'),
    }),
  configure(given) {
    const params = { ...given, page1Offset: given.page1Offset ?? given.pageSize };
    if (params.page1Offset < params.pageSize) throw new ParamError('page1Offset', 'Page 1 would overlap page 0.');
    const setup = { ...params, pages: [0, params.page1Offset] };
    return {
      params,
      size: params.page1Offset + params.pageSize,
      pages: setup.pages.map((offset) => ({ offset, length: params.pageSize })),
      physics: {
        erased: [0xff],
        programSize: 2,
        rewrite: 'zeros-only',
        refusal: params.variant === 'stdperiph' ? 'FLASH_ERROR_PG' : 'HAL_ERROR',
      },
      endian: 'little',
      keys: {
        ...numberedKeys(0, NO_KEY - 1, KEY_AT),
        style: 'hex',
        examples: params.keys.map(String),
        whyDropped: (key) =>
          params.keys.includes(Number(key))
            ? undefined
            : `Key ${hex(Number(key), 4)} is not in the key table, so the next transfer drops it.`,
      },
      cautions: params.variant === 'cube-legacy' ? [LEGACY_LOSS] : [],
      decode: (image) => decode(image, setup),
      driver: (flash) => new An2594Driver(flash, setup),
    };
  },
});
