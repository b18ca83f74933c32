import type { Image } from '../../../flash/image';

/** The size of an entry, of each header word, and of one program operation. */
export const WORD = 4;
export const USED_AT = 4;
export const HEADER_SIZE = 8;
export const VALUE_SIZE = 2;
export const BLANK = 0xffffffff;
/** Illegal in `id8`, and passed over by the swap of both variants. */
export const SKIPPED_KEY = 255;
export const USUAL_MAX_IDS = 127;

export type Variant = 'id8' | 'id16';

export interface Setup {
  pageSize: number;
  pageCount: number;
  variant: Variant;
  /** Keys are the numbers below this. */
  keyLimit: number;
}

export interface Header {
  index: number;
  offset: number;
  status: 'Erased' | 'Active' | 'Used' | 'invalid';
  counter: number;
  /** The driver looks only at the last entry. */
  full: boolean;
}

export function readHeaders(image: Image, { pageSize, pageCount }: Setup): Header[] {
  return Array.from({ length: pageCount }, (_, index) => {
    const offset = index * pageSize;
    const counter = image.u32(offset);
    const used = image.u32(offset + USED_AT) !== BLANK;
    const status = counter === BLANK ? (used ? 'invalid' : 'Erased') : used ? 'Used' : 'Active';
    return { index, offset, status, counter, full: image.u32(offset + pageSize - WORD) !== BLANK };
  });
}

/** The Used page with the highest counter; of equals, the first. */
export function lastUsed<Page extends Header>(pages: readonly Page[]): Page | undefined {
  return pages.filter(({ status }) => status === 'Used').sort((a, b) => b.counter - a.counter)[0];
}

/** The Used page before a lone Active one, if its counter is not the one before. */
export function mismatchedPredecessor<Page extends Header>(pages: readonly Page[], active: Page): Page | undefined {
  const before = pages.at(active.index - 1);
  return before?.status === 'Used' && before.counter + 1 !== active.counter ? before : undefined;
}

export function keyAt(image: Image, entry: number, variant: Variant): number {
  return variant === 'id8' ? image.u8(entry + 3) : image.u16(entry + VALUE_SIZE);
}

/** The offset of a page's first erased entry, or the page's end. */
export function firstFree(image: Image, page: number, pageSize: number): number {
  let entry = page + HEADER_SIZE;
  while (entry < page + pageSize && image.u32(entry) !== BLANK) entry += WORD;
  return entry;
}
