import * as z from 'zod';
import { integer, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme, type Assumption } from '../../scheme';
import { catalog } from './findings';
import { Slots } from './format';
import { keysParam, modelWith } from './model';
import { probe } from './probe';

const FIXED_IN = 'STM32CubeF1 1.8.5';
const FAMILY = { findings: catalog('st-an2594', FIXED_IN), fixedIn: FIXED_IN };

export const an2594 = defineScheme({
  id: 'st-an2594',
  title: 'ST AN2594',
  description: 'STM32F0, F1 and F3: two pages of 16-bit keys and values',
  evidence: 'driver',
  findings: FAMILY.findings,
  variants: {
    cube: { variant: 'cube' },
    'cube-legacy': { variant: 'cube-legacy' },
    '8-bit': { valueBits: 8 },
    '32-bit': { valueBits: 32 },
    rotation: { rotation: true },
  },
  params: () =>
    z.strictObject({
      pageSize: pageSize(16, 4).default(1024).describe('Bytes in a page.'),
      pageCount: pageCount(2, 256).optional().describe('Pages. Default: 2, or 4 with rotation.'),
      page1Offset: integer(1).optional().describe('Start of page 1, from the start of page 0. Default: pageSize.'),
      keys: keysParam(),
      variant: z
        .enum(['stdperiph', 'cube', 'cube-legacy'])
        .default('stdperiph')
        .describe('The driver: the note’s own, STM32Cube from 1.8.5 on, or STM32Cube before that.'),
      valueBits: z
        .literal([8, 16, 32])
        .default(16)
        .describe('Bits in a value, and in a key. 8 and 32 follow the note alone.'),
      keyFirst: z.boolean().default(false).describe('Whether the key lies below the value, in 8- and 32-bit records.'),
      rotation: z.boolean().default(false).describe('Use three or more pages in turn. This follows the note alone.'),
    }),
  configure(given) {
    const { pageSize, variant, valueBits, keyFirst, rotation } = given;
    const { pageCount = rotation ? 4 : 2, page1Offset = pageSize } = given;
    const slots = new Slots(valueBits / 8, keyFirst);
    if (pageSize % slots.size) throw new ParamError('pageSize', `It must be a multiple of ${slots.size}.`);
    if (page1Offset < pageSize) throw new ParamError('page1Offset', 'Page 1 would overlap page 0.');
    if (keyFirst && valueBits === 16) throw new ParamError('keyFirst', 'In a 16-bit record the value comes first.');
    if (rotation !== pageCount > 2) {
      throw new ParamError('pageCount', 'ST’s drivers use two pages; three or more go with `rotation: true`.');
    }
    if (rotation && variant === 'cube-legacy') throw new ParamError('variant', 'That driver has only two pages.');

    const pages = Array.from({ length: pageCount }, (_, page) => page * page1Offset);
    const noteOnly = rotation || valueBits !== 16;
    const refusal = variant === 'stdperiph' ? 'FLASH_ERROR_PG' : 'HAL_ERROR';
    const model = modelWith(FAMILY, { ...given, pages, slots, noteOnly }, { rewrite: 'zeros-only', refusal });
    return {
      ...model,
      params: { ...given, pageCount, page1Offset },
      evidence: noteOnly ? 'note' : 'driver',
      assumptions: [...model.assumptions, ...(noteOnly ? noteAssumptions(valueBits, rotation) : [])],
    };
  },
  probe: (image) => probe(image, 'pages'),
});

function noteAssumptions(valueBits: number, rotation: boolean): Assumption[] {
  const assumptions: Assumption[] = [
    { text: 'Status values and the order of operations are those of ST’s two-page, 16-bit driver.' },
  ];
  if (valueBits !== 16) {
    const text = 'The value lies below the key, as in the 16-bit record.';
    assumptions.push({ param: 'keyFirst', text, alternatives: [true] });
  }
  if (rotation) {
    assumptions.push({ text: 'The note’s boot table for two pages holds for any page and the one after it.' });
  }
  return assumptions;
}
