import * as z from 'zod';
import { knownLoss, tooFewPages } from '../../mechanisms/cautions';
import { equalPages, integer, pageCount } from '../../params';
import { defineScheme, type ValueSize } from '../../scheme';
import { decode } from './decode';
import { EspIdfNvsDriver } from './driver';
import { FINDINGS } from './findings';
import { MAX_BLOB, MAX_DATA, TYPE, TYPE_CODES } from './item';
import { whyIllegal } from './names';
import { FEWEST_PAGES, PAGE_SIZE } from './page';
import { probe } from './probe';

const BLOB_LOSS = knownLoss(
  'info',
  undefined,
  'One power cut while a blob is being overwritten can lose both its old and its new value. ' +
    'No release up to ESP-IDF 6.0.2 fixes it; integers and strings are not affected.',
);

const TOO_FEW_PAGES = tooFewPages(
  'error',
  'pageCount',
  `ESP-IDF needs at least ${FEWEST_PAGES} pages (0x3000 bytes) in an NVS partition that is written to.`,
);

function valueSize(pages: number, typeName = 'blob'): ValueSize {
  const type = TYPE_CODES.get(typeName) ?? TYPE.index;
  if (type === TYPE.index) return { min: 0, max: Math.min(MAX_BLOB, (pages - 1) * MAX_DATA) };
  return type === TYPE.string ? { min: 1, max: MAX_DATA } : { min: type & 0x0f, max: type & 0x0f };
}

export const espIdfNvs = defineScheme({
  id: 'esp-idf-nvs',
  title: 'ESP-IDF NVS',
  description: 'ESP32: a log of named, typed entries in 4 KiB pages',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { v6: { variant: 'v6' } },
  params: () =>
    z.strictObject({
      pageSize: integer(PAGE_SIZE, PAGE_SIZE).default(PAGE_SIZE).describe('Bytes in a page; the format fixes it.'),
      pageCount: pageCount(1).default(6).describe('Pages: the size in the partition table, divided by 4096.'),
      variant: z
        .enum(['v5', 'v6'])
        .default('v5')
        .describe('The driver: v6 from ESP-IDF 6.0.1 on, whose boot zeroes what it drops; otherwise v5.'),
    }),
  configure: (params) => ({
    params,
    ...equalPages(PAGE_SIZE, params.pageCount),
    physics: { erased: [0xff], programSize: 4, rewrite: 'clear-bits', eraseSize: PAGE_SIZE },
    endian: 'little',
    keys: {
      style: 'name',
      examples: ['storage/counter', 'storage/mode', 'wifi/config'],
      whyIllegal,
      valueSize: (_key, type) => valueSize(params.pageCount, type),
      types: [...TYPE_CODES.keys()],
    },
    cautions: params.pageCount < FEWEST_PAGES ? [TOO_FEW_PAGES, BLOB_LOSS] : [BLOB_LOSS],
    decode,
    driver: (flash) => new EspIdfNvsDriver(flash, params.variant === 'v6'),
  }),
  probe,
});
