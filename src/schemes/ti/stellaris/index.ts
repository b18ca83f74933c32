import * as z from 'zod';
import { knownLoss, tooFewPages } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, integer, pageCount, pageSize } from '../../params';
import { defineScheme } from '../../scheme';
import { sectoredFlash, sectorSizeParam } from '../sectors';
import { decode } from './decode';
import { StellarisDriver } from './driver';
import { FINDINGS } from './findings';
import { SKIPPED_KEY, USUAL_MAX_IDS, VALUE_SIZE, WORD } from './format';
import { probe } from './probe';

const FIRST_CLEAR = knownLoss(
  'info',
  undefined,
  'If the firmware clears the store before its first swap, one power cut there makes every later boot crash.',
);

const TWO_PAGES = tooFewPages(
  'info',
  'pageCount',
  'With two pages, a torn erase at the start of a swap can make the boot erase every value. Use more.',
);

export const stellaris = defineScheme({
  id: 'ti-stellaris',
  title: 'TI Stellaris soft EEPROM',
  description: 'Stellaris LM3S: a ring of counted pages with small keys and 16-bit values',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { id16: { variant: 'id16' } },
  probe,
  params: () =>
    z.strictObject({
      pageSize: pageSize(8 * WORD, WORD)
        .default(2048)
        .describe('Bytes in a page, which is a whole number of sectors.'),
      pageCount: pageCount(2).default(2).describe('Pages in the ring.'),
      sectorSize: sectorSizeParam(),
      variant: z
        .enum(['id8', 'id16'])
        .default('id8')
        .describe('The driver: the note’s, with 8-bit keys, or TI’s of 2013, with 16-bit keys.'),
      maxIds: integer(1, 0xffff).default(USUAL_MAX_IDS).describe('For id16 only: the keys are 0 to maxIds - 1.'),
    }),
  configure(params) {
    const setup = { ...params, keyLimit: params.variant === 'id8' ? SKIPPED_KEY : params.maxIds };
    return {
      params,
      ...equalPages(params.pageSize, params.pageCount),
      physics: sectoredFlash(params, WORD),
      endian: 'little',
      keys: {
        ...numberedKeys(0, setup.keyLimit - 1, VALUE_SIZE),
        whyDropped: (key) => (Number(key) === SKIPPED_KEY ? `A page swap never copies key ${key}.` : undefined),
      },
      cautions: params.pageCount === 2 ? [TWO_PAGES, FIRST_CLEAR] : [FIRST_CLEAR],
      decode: (image) => decode(image, setup),
      driver: (flash) => new StellarisDriver(flash, setup),
    };
  },
});
