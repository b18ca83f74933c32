import * as z from 'zod';
import { fromHex } from '../../../dump/bytes';
import { singleKey } from '../../mechanisms/keys';
import { Ring } from '../../mechanisms/ring';
import { equalPages, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme, type Assumption } from '../../scheme';
import { decode } from './decode';
import { S12pDriver } from './driver';
import { FINDINGS } from './findings';
import { probe } from './probe';

const ASSUMPTIONS: Assumption[] = [
  { param: 'programSize', text: 'Each operation programs four words, the most that the part allows, blank or not.' },
  { param: 'pageCount', text: 'The store takes all 16 sectors of the D-Flash, as in the note’s example.' },
  { text: 'The sectors form a ring, so the first follows the last.' },
  { text: 'The first boot checks only the store’s own sectors for blank, and programs the word AA FF.' },
  { text: 'Default data is saved like any write, and a flush ends delayed writing.' },
];

export const s12p = defineScheme({
  id: 'nxp-s12p',
  title: 'NXP S12P',
  description: 'S12P D-Flash: 255 bytes, copied whole into the next sector at each write',
  evidence: 'note',
  findings: FINDINGS,
  probe,
  variants: { 'default-data': { pageCount: 3, programSize: 2, defaultData: '5a'.repeat(256) } },
  params: () =>
    z.strictObject({
      pageSize: pageSize(8, 8).default(256).describe('Bytes in a sector.'),
      pageCount: pageCount(3, 256).default(16).describe('Sectors.'),
      programSize: z.literal([2, 4, 8]).default(8).describe('Bytes in one program operation.'),
      defaultData: z
        .string()
        .optional()
        .describe('The image that init is given, as hex in quotes: pageSize bytes, of which the first is ignored.'),
    }),
  configure(params) {
    const { pageSize, pageCount, programSize, defaultData } = params;
    const defaults = defaultData === undefined ? undefined : fromHex(defaultData);
    if (defaultData !== undefined && defaults?.length !== pageSize) {
      throw new ParamError('defaultData', `It must be ${pageSize} bytes, as pairs of hex digits.`);
    }
    const setup = { pageSize, ring: new Ring(pageCount), programSize, defaults };
    return {
      params,
      ...equalPages(pageSize, pageCount),
      physics: { erased: [0xff], programSize: 2, rewrite: 'never', refusal: 'EEE_ProgErr' },
      endian: 'big',
      keys: singleKey({ min: 1, max: pageSize - 1, padded: true }),
      assumptions: ASSUMPTIONS,
      decode: (image) => decode(image, setup),
      driver: (flash) => new S12pDriver(flash, setup),
    };
  },
});
