// Building blocks for a scheme's parameters. The layout schema, completion and the docs all come from them.
import * as z from 'zod';
import { parseNumber } from '../dump/words';
import { type Span } from '../flash/image';

/** Far above any real store; it keeps a typing mistake from exhausting memory. */
export const MAX_REGION_SIZE = 64 * 2 ** 20;

/** Parameters that are each legal but do not work together. `path` leads to the one to change. */
export class ParamError extends Error {
  readonly path: PropertyKey[];

  constructor(path: string | PropertyKey[], message: string) {
    super(message);
    this.path = [path].flat();
  }
}

/** A whole number, which may be typed as `0x800`, `2048`, `2K` or `2 KiB`. */
export function integer(min = 0, max = 0xffffffff, multipleOf = 1): z.ZodType<number> {
  const whole = z.int().min(min).max(max);
  return z.preprocess(
    (given) => (typeof given === 'string' ? (parseNumber(given) ?? given) : given),
    multipleOf > 1 ? whole.multipleOf(multipleOf) : whole,
  );
}

export function pageSize(min: number, multipleOf: number): z.ZodType<number> {
  return integer(min, 4 * 2 ** 20, multipleOf);
}

export function pageCount(min: number, max = 16384): z.ZodType<number> {
  return integer(min, max);
}

export function endian(): z.ZodEnum<{ little: 'little'; big: 'big' }> {
  return z.enum(['little', 'big']);
}

/** A region of equal pages that start `stride` bytes apart. */
export function equalPages(length: number, count: number, stride = length): { size: number; pages: Span[] } {
  const pages = Array.from({ length: count }, (_, page) => ({ offset: page * stride, length }));
  return { size: (count - 1) * stride + length, pages };
}
