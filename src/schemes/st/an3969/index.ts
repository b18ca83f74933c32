import * as z from 'zod';
import { pageSize } from '../../params';
import { defineScheme } from '../../scheme';
import { catalog } from '../an2594/findings';
import { Slots } from '../an2594/format';
import { keysParam, modelWith } from '../an2594/model';
import { probe } from '../an2594/probe';

const FIXED_IN = 'STM32CubeF4 1.28.0';
const FAMILY = { findings: catalog('st-an3969', FIXED_IN), fixedIn: FIXED_IN };

export const an3969 = defineScheme({
  id: 'st-an3969',
  title: 'ST AN3969',
  description: 'STM32F4: two sectors of 16-bit keys and values',
  evidence: 'driver',
  findings: FAMILY.findings,
  variants: { 'cube-legacy': { variant: 'cube-legacy' } },
  params: () =>
    z.strictObject({
      pageSize: pageSize(16, 4).default(16384).describe('Bytes in a page, which is one flash sector.'),
      pageCount: z.literal(2).default(2).describe('Pages.'),
      keys: keysParam(),
      variant: z
        .enum(['cube', 'cube-legacy'])
        .default('cube')
        .describe('The driver: STM32CubeF4 from 1.28.0 on, or before that.'),
    }),
  configure(params) {
    const setup = { ...params, pages: [0, params.pageSize], slots: new Slots(2), noteOnly: false };
    return { ...modelWith(FAMILY, setup, { rewrite: 'clear-bits' }), params };
  },
  probe: (image) => probe(image, 'sectors'),
});
