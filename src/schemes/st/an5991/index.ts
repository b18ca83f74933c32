import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, integer, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme, type Assumption } from '../../scheme';
import { decode } from './decode';
import { An5991Driver } from './driver';
import { FINDINGS } from './findings';
import { BLOCK_HEADER, DOUBLEWORD, Format, REV1_TAGS } from './format';
import { probe } from './probe';

const REV2_DEFAULTS = { tags: REV1_TAGS, idFirst: false, badRecordStep: 'size', swapRestart: 'boot' } as const;

const REV2_ASSUMPTIONS: Assumption[] = [
  {
    param: 'tags',
    text: 'The tags are the first seven doublewords of the note’s ECC table, as in the rev1 driver.',
    alternatives: [
      [1, 2, 3, 1, 2, 3, 4],
      [2, 3, 4, 5, 6, 7, 8],
    ],
  },
  {
    param: 'idFirst',
    text: 'The size lies below the id, as in the note’s figure; its text has them the other way.',
    alternatives: [true],
  },
  {
    param: 'badRecordStep',
    text: 'A BAD record is stepped over by its size, as the note says of records in general.',
    alternatives: ['scan'],
  },
  { param: 'swapRestart', text: 'The boot itself restarts a swap, since it can return EED_ERROR_SWAP.' },
];

const REV1_LOSS = knownLoss(
  'warning',
  'variant',
  'With this driver one power cut at the end of a swap loses every value, and one at the end of a write leaves that id reading one write behind. Revision 2 of AN5991 describes a driver that mends both.',
);

export const an5991 = defineScheme({
  id: 'st-an5991',
  title: 'ST AN5991',
  description: 'SR5E1 SDK (EED): blocks of tagged records of any length',
  evidence: 'driver',
  findings: FINDINGS,
  variants: { rev2: { variant: 'rev2' } },
  params: () =>
    z.strictObject({
      pageSize: pageSize(64, 16).default(16384).describe('Bytes in a block.'),
      pageCount: pageCount(2, 256).optional().describe('Blocks. Default: 2 in rev1, 4 in rev2.'),
      page1Offset: integer(1, undefined, 16)
        .optional()
        .describe('Start of block 1, from the start of block 0. Default: pageSize.'),
      variant: z
        .enum(['rev1', 'rev2'])
        .default('rev1')
        .describe('The SDK driver of 2023, or the one in revision 2 of the note, which follows the note alone.'),
      tags: z
        .array(integer(1, 8))
        .length(7)
        .optional()
        .describe(
          'rev2: the rows of the note’s ECC table for SWAP, ACTIVE and INVALID blocks, then START, COMPLETE, INVALID and BAD records. Default: 1 to 7.',
        ),
      idFirst: z.boolean().optional().describe('rev2: whether the id lies below the size. Default: false.'),
      badRecordStep: z
        .enum(['size', 'scan'])
        .optional()
        .describe('rev2: pass a BAD record by its size, or by looking for the next tag. Default: size.'),
      swapRestart: z
        .enum(['boot', 'write'])
        .optional()
        .describe('rev2: when an interrupted swap starts again. Default: boot.'),
    }),
  configure(given) {
    const { variant, pageSize, page1Offset = pageSize } = given;
    const rev2 = variant === 'rev2';
    const { pageCount = rev2 ? 4 : 2 } = given;
    const misplaced = Object.keys(REV2_DEFAULTS).find((name) => name in given);
    if (!rev2 && misplaced) throw new ParamError(misplaced, 'This is only for the variant rev2.');
    if (!rev2 && pageCount !== 2) throw new ParamError('pageCount', 'The rev1 driver uses two blocks.');
    if (page1Offset < pageSize) throw new ParamError('page1Offset', 'Block 1 would overlap block 0.');
    if (given.tags && !(rises(given.tags.slice(0, 3)) && rises(given.tags.slice(3)))) {
      throw new ParamError(
        'tags',
        'The block tags must rise, and so must the record tags: each is programmed over the one before.',
      );
    }

    const params = { ...(rev2 && REV2_DEFAULTS), ...given, pageCount, page1Offset };
    const format = new Format(params);
    const blocks = Array.from({ length: pageCount }, (_, block) => block * page1Offset);
    const setup = { ...params, format, blocks };
    const largest = Math.min(rev2 ? 0xfffe : 255, pageSize - BLOCK_HEADER - format.valueAt);
    return {
      params,
      ...equalPages(pageSize, pageCount, page1Offset),
      physics: { erased: [0xff], programSize: DOUBLEWORD, rewrite: 'clear-bits' },
      endian: 'little',
      keys: { ...numberedKeys(0, 0xffff, { min: 0, max: largest }), examples: ['1', '2', '3'] },
      evidence: rev2 ? 'note' : 'driver',
      assumptions: rev2 ? REV2_ASSUMPTIONS : [],
      cautions: rev2 ? [] : [REV1_LOSS],
      decode: (image) => decode(image, setup),
      driver: (flash) => new An5991Driver(flash, setup),
    };
  },
  probe,
});

function rises(steps: number[]): boolean {
  return steps.every((step, i) => i === 0 || step > steps[i - 1]);
}
