import * as z from 'zod';
import { count } from '../../../dump/words';
import { tooFewPages } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, integer, pageSize, ParamError } from '../../params';
import { defineScheme, type Caution } from '../../scheme';
import { decode } from './decode';
import { An4894Driver } from './driver';
import { FINDINGS } from './findings';
import { DEFAULT_POLYNOMIAL, LAST_KEY, Lines, MARKS, type Setup } from './format';
import { probe } from './probe';
import { ringSize } from './sizing';

export const an4894 = defineScheme({
  id: 'st-an4894',
  title: 'ST AN4894',
  description: 'X-CUBE-EEPROM on STM32L4, L5, G0, G4, WB, WL and U5: a ring of pages, one record with a CRC a line',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { '128-bit': { lineSize: 16 }, conditional: { eraseMode: 'conditional' } },
  params: () =>
    z.strictObject({
      pageSize: pageSize(128, 16).optional().describe('Bytes in a page. Default: 2048, or 8192 with 16-byte lines.'),
      lineSize: z.literal([8, 16]).default(8).describe('Bytes in a flash line: 16 on the STM32U5.'),
      variableCount: integer(1, LAST_KEY)
        .optional()
        .describe(
          'The highest key that a transfer copies (NB_OF_VARIABLES). Default: 1000, or as many as pageCount allows.',
        ),
      cycles: integer(1, 1000).default(1).describe('The endurance multiplier (CYCLES_NUMBER).'),
      guardPages: integer(0, 16384, 2)
        .optional()
        .describe('Extra pages (GUARD_PAGES_NUMBER). Default: 2, or what pageCount leaves over.'),
      pageCount: integer(2, 16384, 2)
        .optional()
        .describe('Pages in both groups. Default: what the driver works out from the above.'),
      firstPage: integer().default(0).describe('The number of the store’s first page within its flash bank.'),
      eraseMode: z.enum(['forced', 'conditional']).default('forced').describe('The argument of EE_Init.'),
      crcPolynomial: integer(1, 0xffff).default(DEFAULT_POLYNOMIAL).describe('The polynomial of the 16-bit CRC.'),
    }),
  configure(given) {
    const { lineSize, pageSize = lineSize === 16 ? 8192 : 2048 } = given;
    const perPage = pageSize / lineSize - MARKS.length;
    const params = { ...given, pageSize, ...ringSize(given, perPage) };
    if (params.pageCount > 16384) throw new ParamError('variableCount', 'This needs more than 16,384 pages.');
    const lines = new Lines(lineSize, given.crcPolynomial);
    const setup = { ...params, lines, perPage };
    const { variableCount } = params;
    const text = `A transfer is taken to copy keys 1 to ${variableCount}; the dump does not show the firmware’s limit.`;
    return {
      params,
      ...equalPages(pageSize, params.pageCount),
      physics: { erased: [0xff], programSize: lineSize, rewrite: 'zeros-only', refusal: 'EE_WRITE_ERROR' },
      endian: 'little',
      keys: {
        ...numberedKeys(1, LAST_KEY, lineSize === 8 ? { min: 1, max: lines.valueSize, padded: true } : lines.valueSize),
        examples: ['1', '2', '3'].slice(0, variableCount),
        whyDropped: (key) =>
          Number(key) > variableCount
            ? `Key ${key} is above variableCount (${variableCount}), so the next transfer drops it.`
            : undefined,
      },
      assumptions: [{ param: 'variableCount', text }],
      cautions: cautions(setup),
      decode: (image) => decode(image, setup),
      driver: (flash) => new An4894Driver(flash, setup),
    };
  },
  probe,
});

function cautions({ pageCount, perPage, variableCount }: Setup): Caution[] {
  if (pageCount === 2) {
    const message =
      'With two pages in all, one power cut in a transfer, or a reset before its clean-up, loses values or stops the boot. Add two guard pages.';
    return [tooFewPages('error', 'guardPages', message)];
  }
  const room = (perPage * pageCount) / 2 - variableCount;
  if (room >= perPage / 8) return [];
  const message = `Once every key is in use, there is room for only ${count(room, 'write')} between transfers. Add two guard pages.`;
  return [tooFewPages('warning', 'guardPages', message)];
}
