import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { numberedKeys, singleKey } from '../../mechanisms/keys';
import { endian, equalPages, integer, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme, type Model } from '../../scheme';
import { LOG_ASSUMPTIONS, TWO_BLOCK_ASSUMPTIONS } from './assumptions';
import { decodeElementLog } from './element-log/decode';
import { ElementLogDriver } from './element-log/driver';
import { mostLogPages, readHeader, type LogSetup } from './element-log/format';
import { FINDINGS } from './findings';
import { ERASED_WORD, WORD } from './format';
import { decodeTwoBlock } from './two-block/decode';
import { TwoBlockDriver } from './two-block/driver';
import type { TwoBlockSetup } from './two-block/format';

type Variant = Pick<Model, 'keys' | 'assumptions' | 'cautions' | 'decode' | 'driver'>;

export const an4112 = defineScheme({
  id: 'maxim-an4112',
  title: 'Maxim AN4112',
  description: 'MAXQ program flash: two alternating blocks, or a log of numbered elements',
  evidence: 'note',
  findings: FINDINGS,
  variants: { 'two-block': { variant: 'two-block' } },
  params: () =>
    z.strictObject({
      variant: z
        .enum(['element-log', 'two-block'])
        .default('element-log')
        .describe('The note’s Scheme 2, for small values that change often, or its Scheme 1, for one block of data.'),
      pageSize: pageSize(16, WORD).default(512).describe('Bytes in an erase block.'),
      pageCount: pageCount(2, 1024).optional().describe('Erase blocks. Default: 4, or 2 for two-block.'),
      endian: endian().default('little').describe('The order of a word’s bytes in the dump.'),
      dataSize: integer(WORD, 4 * 2 ** 20, WORD)
        .optional()
        .describe('two-block: bytes of data. Default: pageSize.'),
      blankTest: z
        .enum(['block', 'first-word'])
        .default('block')
        .describe('two-block: how much of a block the driver reads to call it blank.'),
      idShift: integer(0, 8).default(0).describe('element-log: the lowest bit of the number in a header.'),
      lengthShift: integer(0, 14)
        .optional()
        .describe(
          'element-log: the lowest bit of the length code. Default: just above the number, or else just below.',
        ),
      lengthCodes: z
        .array(integer(1, 4))
        .length(4)
        .default([1, 2, 3, 4])
        .describe('element-log: the words of data that codes 0 to 3 mean.'),
      spareBits: z
        .enum(['zeros', 'ones', 'any'])
        .default('zeros')
        .describe('element-log: a header’s other six bits. With `any` they are not judged, and are written as zeros.'),
      pageHeader: z
        .strictObject({
          size: z.literal([2, 4]).default(2).describe('Bytes in the marker.'),
          value: integer().describe('The marker, as a number.'),
        })
        .default({ size: 2, value: 0xa55a })
        .describe('element-log: the marker at the start of a live page.'),
      endMarker: integer(0, ERASED_WORD - 1)
        .default(0)
        .describe('element-log: the word that closes a page.'),
      writeOrder: z
        .enum(['header-first', 'data-first'])
        .default('header-first')
        .describe('element-log: which part of an element is programmed first.'),
    }),
  configure(given) {
    const { variant, pageSize, endian, dataSize = pageSize, blankTest, idShift, ...log } = given;
    const shared = { variant, pageSize, endian, pageCount: given.pageCount ?? (variant === 'two-block' ? 2 : 4) };
    const blocks = { ...shared, dataSize, blankTest };
    const lengthShift = given.lengthShift ?? (idShift <= 6 ? idShift + 8 : idShift - 2);
    const elements = { ...log, ...shared, idShift, lengthShift };
    return {
      params: variant === 'two-block' ? blocks : elements,
      ...equalPages(pageSize, shared.pageCount),
      physics: { erased: [0xff], programSize: WORD, rewrite: 'never' },
      endian,
      ...(variant === 'two-block' ? twoBlock(blocks) : elementLog(elements)),
    };
  },
});

function twoBlock(setup: TwoBlockSetup & { pageCount: number }): Variant {
  if (setup.pageCount !== 2) throw new ParamError('pageCount', 'This store has exactly 2 blocks.');
  if (setup.dataSize > setup.pageSize) throw new ParamError('dataSize', 'The data does not fit in a block.');
  return {
    keys: singleKey({ min: WORD, max: setup.dataSize, step: WORD, padded: true }),
    assumptions: TWO_BLOCK_ASSUMPTIONS,
    cautions: [
      knownLoss(
        'warning',
        'variant',
        'One power cut in a save leaves two blocks in use, and no way to tell which is right.',
      ),
    ],
    decode: (image) => decodeTwoBlock(image, setup),
    driver: (flash) => new TwoBlockDriver(flash, setup),
  };
}

function elementLog(setup: LogSetup): Variant {
  const { idShift, lengthShift, lengthCodes, pageHeader, endMarker, spareBits, writeOrder } = setup;
  if ((0xff << idShift) & (3 << lengthShift))
    throw new ParamError('lengthShift', 'The length code overlaps the number.');
  if (new Set(lengthCodes).size < 4) throw new ParamError('lengthCodes', 'Each of 1, 2, 3 and 4 must appear once.');
  if (pageHeader.value >= 256 ** pageHeader.size - 1) {
    throw new ParamError(['pageHeader', 'value'], 'The marker must fit its size, and differ from erased flash.');
  }
  if (readHeader(setup, endMarker).sound) throw new ParamError('endMarker', 'This word is also an element’s header.');
  const tornWrite =
    writeOrder === 'header-first'
      ? 'One power cut in a write leaves an element whose data reads as FFFF, and hides its earlier value.'
      : 'One power cut in a write leaves used words where the next element must go.';
  const halfErased =
    'One power cut between two erases of a compaction loses values; a store of 2 pages is safe from it.';
  return {
    keys: {
      ...numberedKeys(1, 255, { min: WORD, max: 4 * WORD, step: WORD }),
      whyDropped: (key) =>
        key === '255' && spareBits === 'ones'
          ? `With ${lengthCodes[3]} words of data, element 255 has the header FFFF, which ends the log.`
          : undefined,
    },
    assumptions: LOG_ASSUMPTIONS,
    cautions: [
      knownLoss('warning', 'writeOrder', tornWrite),
      ...(mostLogPages(setup) > 1 ? [knownLoss('warning', 'pageCount', halfErased)] : []),
    ],
    decode: (image) => decodeElementLog(image, setup),
    driver: (flash) => new ElementLogDriver(flash, setup),
  };
}
