import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { singleKey } from '../../mechanisms/keys';
import { equalPages, integer, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { decode } from './decode';
import { An2346Driver } from './driver';
import { FINDINGS } from './findings';

const NOT_ATOMIC = knownLoss(
  'warning',
  undefined,
  'A power cut in any write leaves a partial block that is read as the value, or no block at all.',
);

export const an2346 = defineScheme({
  id: 'nxp-an2346',
  title: 'NXP AN2346',
  description: 'MC68HC908QY and QT: one block that rolls through a single page',
  evidence: 'driver',
  findings: FINDINGS,
  params: () =>
    z.strictObject({
      pageSize: integer(2, 4096).default(64).describe('Bytes in the page. The note’s routines have 64 built in.'),
      pageCount: z.literal(1).default(1).describe('Pages. Give each kind of block a region of its own.'),
      blockSize: integer(1, 4096).default(7).describe('Bytes that the firmware saves at a time.'),
    }),
  configure(params) {
    const { pageSize, blockSize } = params;
    if (blockSize > pageSize) throw new ParamError('blockSize', 'A block cannot be larger than the page.');
    const setup = { pageSize, blockSize, slots: Math.floor(pageSize / blockSize) };
    return {
      params,
      ...equalPages(pageSize, 1),
      physics: { erased: [0xff], programSize: 1, rewrite: 'clear-bits' },
      endian: 'big',
      keys: singleKey(blockSize),
      cautions: [NOT_ATOMIC],
      decode: (image) => decode(image, setup),
      driver: (flash) => new An2346Driver(flash, setup),
    };
  },
});
