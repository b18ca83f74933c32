import * as z from 'zod';
import type { Span } from '../../../flash/image';
import { integer, pageCount, pageSize, ParamError } from '../../params';

const KIB = 1024;
const VENDOR_SIZES = [16 * KIB, 16 * KIB, 32 * KIB, 32 * KIB];

export const NOTE_ONLY = ['idSize', 'lengthSize', 'fieldOrder', 'recordCodes', 'blockCodes'] as const;
export const DRIVER_ONLY = ['activePages', 'programSize', 'cacheEntries'] as const;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `Given` is inferred from the schema.
export function params() {
  const size = pageSize(64, 4);
  const code = z.string().regex(/^([\da-fA-F]{2} ?)+$/, 'Expected pairs of hex digits.');
  return z.strictObject({
    variant: z
      .enum(['variable', 'fixed', 'note'])
      .default('variable')
      .describe('Driver 1.2.0 with records of variable or fixed length, or the example format of the note.'),
    pageCount: pageCount(2, 256).optional().describe('Flash blocks. Default: 4, or 2 for `note`.'),
    pageSize: size.optional().describe('Bytes in each block, if all are alike. Default: see pageSizes.'),
    pageSizes: z
      .array(size)
      .min(2)
      .max(256)
      .optional()
      .describe(
        'Bytes in each block, in ring order. Default: 16, 16, 32 and 32 KiB for four blocks, else 16 KiB each.',
      ),
    pageOffsets: z
      .array(integer(0, undefined, 4))
      .min(2)
      .max(256)
      .optional()
      .describe('Start of each block, from the region’s base. Default: back to back.'),
    eccSize: z.literal([4, 8, 16, 32]).default(8).describe('Bytes that share ECC bits; `note` has 4 or 8.'),
    dataSize: integer(1, 0xff00).optional().describe('Bytes in every value: needed for `fixed`, possible for `note`.'),
    activePages: integer(1, 255).optional().describe('Blocks that hold data at once. Default: 2, or 1 of two blocks.'),
    programSize: integer(4, 1024, 4)
      .optional()
      .describe('Most bytes in one program operation. Default: 128, or 4 when eccSize is 4.'),
    cacheEntries: integer(0, 0x8000).optional().describe('Ids below this are looked up in RAM. Default: 32.'),
    idSize: integer(1, 4).optional().describe('For `note`: bytes in a record’s id. Default: 2.'),
    lengthSize: integer(1, 4).optional().describe('For `note`: bytes in a record’s size field. Default: 2.'),
    fieldOrder: z
      .enum(['id-size', 'size-id'])
      .optional()
      .describe('For `note`: the order of the two fields after the status. Default: id-size.'),
    recordCodes: z
      .tuple([code, code])
      .optional()
      .describe('For `note`: the record statuses invalid and valid, as hex in quotes. Default: the note’s.'),
    blockCodes: z
      .tuple([code, code, code])
      .optional()
      .describe('For `note`: the block statuses verified, copy and active, as hex in quotes. Default: the note’s.'),
  });
}

export type Given = z.output<ReturnType<typeof params>>;

export interface Geometry {
  size: number;
  pages: Span[];
  params: { pageCount: number; pageSizes: number[]; pageOffsets: number[] };
}

export function geometry(given: Given): Geometry {
  const pageCount =
    given.pageCount ?? given.pageSizes?.length ?? given.pageOffsets?.length ?? (given.variant === 'note' ? 2 : 4);
  const usual = given.pageSize === undefined && pageCount === VENDOR_SIZES.length;
  const pageSizes =
    given.pageSizes ?? (usual ? VENDOR_SIZES : Array<number>(pageCount).fill(given.pageSize ?? 16 * KIB));
  if (given.pageSize !== undefined && pageSizes.some((size) => size !== given.pageSize)) {
    throw new ParamError('pageSize', 'Give pageSize or pageSizes, not both.');
  }
  let next = 0;
  const pageOffsets = given.pageOffsets ?? pageSizes.map((size) => (next += size) - size);
  for (const [name, list] of Object.entries({ pageSizes, pageOffsets })) {
    if (list.length !== pageCount)
      throw new ParamError(name, `It must have an entry for each of the ${pageCount} blocks.`);
    if (list.some((bytes) => bytes % given.eccSize)) {
      throw new ParamError(
        given.pageSize && name === 'pageSizes' ? 'pageSize' : name,
        'It must be a multiple of eccSize.',
      );
    }
  }
  const pages = pageSizes.map((length, i) => ({ offset: pageOffsets[i], length }));
  let size = 0;
  for (const { offset, length } of pages.toSorted((a, b) => a.offset - b.offset)) {
    if (offset < size) throw new ParamError('pageOffsets', 'Two blocks overlap.');
    size = offset + length;
  }
  return { size, pages, params: { pageCount, pageSizes, pageOffsets } };
}

/** Rejects parameters that belong to another variant, so that none is silently ignored. */
export function refuse(given: Given, names: readonly (keyof Given)[]): void {
  const name = names.find((one) => given[one] !== undefined);
  if (name) throw new ParamError(name, `The variant ${given.variant} has no ${name}.`);
}
