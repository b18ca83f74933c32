import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, integer, pageCount, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { decode } from './decode';
import { ZephyrNvsDriver } from './driver';
import { FINDINGS } from './findings';
import { largestValue, MAX_PAGE_SIZE, NO_ID, slotSizeOf, WRITE_BLOCK_SIZES } from './format';
import { probe } from './probe';

/** Flash with write blocks of this size has ECC as a rule, and then refuses to program one twice. */
const ECC_BLOCK = 8;

const TWO_PAGES = knownLoss(
  'info',
  'pageCount',
  'With 2 pages, a power cut inside the erase of page 1 can make the next boot erase both. Use 3 or more.',
);

export const zephyrNvs = defineScheme({
  id: 'zephyr-nvs',
  title: 'Zephyr NVS',
  description: 'Zephyr and nRF Connect SDK: a ring of sectors, with values from one end and their table from the other',
  evidence: 'driver',
  findings: FINDINGS,
  variants: {
    'data-crc': { pageSize: 2048, pageCount: 2, writeBlockSize: 8, dataCrc: true },
    'byte-writes': { pageSize: 1024, writeBlockSize: 1 },
    'wide-blocks': { writeBlockSize: 32 },
    'erased-zero': { pageSize: 1024, eraseValue: 0 },
  },
  params: () =>
    z.strictObject({
      pageSize: integer(64, MAX_PAGE_SIZE).default(4096).describe('Bytes in an NVS sector (sector_size).'),
      pageCount: pageCount(2).default(3).describe('Sectors in the ring (sector_count).'),
      writeBlockSize: z
        .literal(WRITE_BLOCK_SIZES)
        .default(4)
        .describe('The smallest unit that the flash programs (write-block-size in the devicetree).'),
      dataCrc: z.boolean().default(false).describe('Whether a CRC-32 follows each value (CONFIG_NVS_DATA_CRC).'),
      eraseValue: z.literal([0xff, 0]).default(0xff).describe('What an erased byte reads as.'),
    }),
  configure(params) {
    const slotSize = slotSizeOf(params.writeBlockSize);
    if (params.pageSize % slotSize) {
      throw new ParamError('pageSize', `A page must be a whole number of slots, which have ${slotSize} bytes.`);
    }
    if (largestValue(params) < 1) {
      throw new ParamError('pageSize', `A page needs room for a value beside four slots of ${slotSize} bytes.`);
    }
    return {
      params,
      ...equalPages(params.pageSize, params.pageCount),
      physics: {
        erased: [params.eraseValue],
        programSize: params.writeBlockSize,
        rewrite: params.writeBlockSize < ECC_BLOCK ? 'clear-bits' : 'never',
        refusal: '-EIO',
      },
      endian: 'little',
      keys: { ...numberedKeys(0, NO_ID - 1, { min: 1, max: largestValue(params) }), examples: ['1', '2', '3'] },
      cautions: params.pageCount === 2 ? [TWO_PAGES] : [],
      decode: (image) => decode(image, params),
      driver: (flash) => new ZephyrNvsDriver(flash, params),
    };
  },
  probe,
});
