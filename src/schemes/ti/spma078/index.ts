import * as z from 'zod';
import { formatSize } from '../../../dump/words';
import { spansOverlap } from '../../../flash/image';
import { numberedKeys } from '../../mechanisms/keys';
import { endian, integer, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { assumptions, CRC_CHOICES } from './assumptions';
import { decode } from './decode';
import { FeeDriver } from './driver';
import { FINDINGS } from './findings';
import { BLANK, BLOCK_SIZE, DATA_AT, DATASET_SIZE, dataCrc, EEPROM_SIZE, imagesPerSector, MOST_WORDS } from './format';
import { SECTOR_SIZE, WORD, type Dataset } from './format';
import { probe } from './probe';

const LARGEST_EEPROM = 65536;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the parameters' type is inferred from it
const params = () => {
  const words = integer(1, MOST_WORDS);
  const placed = z.strictObject({
    words: words.describe('The dataset’s size in 32-bit words.'),
    offset: integer(0, LARGEST_EEPROM, BLOCK_SIZE).describe('Its first byte, from the start of the EEPROM.'),
  });
  return z.strictObject({
    eepromSize: integer(DATASET_SIZE, LARGEST_EEPROM, SECTOR_SIZE)
      .default(EEPROM_SIZE)
      .describe('Bytes in the EEPROM. The region is all of it, whatever the datasets take.'),
    pageSize: z.literal(SECTOR_SIZE).default(SECTOR_SIZE).describe('Bytes in a sector.'),
    pageCount: z.literal(2).default(2).describe('Sectors for each dataset.'),
    keys: z
      .array(z.union([words, placed]))
      .min(1)
      .default([4, 4])
      .describe('The datasets, in index order: each is its size in 32-bit words, or { words, offset }.'),
    startBlock: integer(0, LARGEST_EEPROM / BLOCK_SIZE)
      .default(0)
      .describe('The 64-byte block at which dataset 0 starts.'),
    imageStride: integer(DATA_AT + WORD, SECTOR_SIZE, WORD)
      .optional()
      .describe('Bytes from one image to the next. Default: the image’s own size.'),
    oddSector: integer(0, 1).default(1).describe('The sector of each pair that takes the odd counts.'),
    crcInit: integer().default(CRC_CHOICES.crcInit[0]).describe('The CRC’s start value.'),
    crcReflectIn: z.boolean().default(false).describe('Whether each byte enters the CRC lowest bit first.'),
    crcReflectOut: z.boolean().default(false).describe('Whether the CRC’s result is reflected.'),
    crcXorOut: integer().default(0).describe('XORed into the CRC’s result.'),
    crcByteOrder: endian().default('big').describe('The order in which the bytes of a word enter the CRC.'),
    firstCount: integer(0, BLANK - 1)
      .optional()
      .describe('The count that a format leaves. Default: the dataset’s number of images.'),
    formats: z
      .enum(['blank', 'invalid', 'never'])
      .default('blank')
      .describe('Which datasets the application formats at start-up: blank ones, all with no valid image, or none.'),
  });
};

export const spma078 = defineScheme({
  id: 'ti-spma078',
  title: 'TI SPMA078',
  description: 'TM4C129x: whole datasets with three counts and a CRC, in the on-chip EEPROM',
  evidence: 'note',
  findings: FINDINGS,
  probe,
  params,
  configure(given) {
    const datasets = placeDatasets(given);
    const setup = { datasets, oddSector: given.oddSector, formats: given.formats, crc: dataCrc(given) };
    return {
      params: given,
      size: given.eepromSize,
      pages: datasets.flatMap(({ offset }) =>
        [0, SECTOR_SIZE].map((at) => ({ offset: offset + at, length: SECTOR_SIZE })),
      ),
      physics: { erased: [0xff], programSize: WORD, rewrite: 'free' },
      endian: 'little',
      keys: {
        ...numberedKeys(0, datasets.length - 1, WORD),
        valueSize: (key) => {
          const { dataSize } = datasets[Number(key)] ?? datasets[0];
          return { min: dataSize, max: dataSize };
        },
      },
      assumptions: assumptions(given, setup),
      decode: (image) => decode(image, setup),
      driver: (flash) => new FeeDriver(flash, setup),
    };
  },
});

function placeDatasets(given: z.output<ReturnType<typeof params>>): Dataset[] {
  const datasets: Dataset[] = [];
  let next = given.startBlock * BLOCK_SIZE;
  for (const [index, entry] of given.keys.entries()) {
    const { words, offset } = typeof entry === 'number' ? { words: entry, offset: next } : entry;
    const dataSize = words * WORD;
    const stride = given.imageStride ?? DATA_AT + dataSize;
    const span = { offset, length: DATASET_SIZE };
    const clash = datasets.find((other) => spansOverlap({ ...span, offset: other.offset }, span));
    if (clash) throw new ParamError(['keys', index], `Dataset ${index} overlaps dataset ${clash.key}.`);
    if (stride < DATA_AT + dataSize) throw new ParamError('imageStride', `An image of dataset ${index} is larger.`);
    next = offset + DATASET_SIZE;
    if (next > given.eepromSize) {
      throw new ParamError(['keys', index], `Dataset ${index} ends beyond the ${formatSize(given.eepromSize)} EEPROM.`);
    }
    const firstCount = given.firstCount ?? 2 * imagesPerSector(stride);
    datasets.push({ key: String(index), offset, dataSize, stride, firstCount });
  }
  return datasets;
}
