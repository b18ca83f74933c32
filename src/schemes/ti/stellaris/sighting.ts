// For the probe: whether unknown bytes can be a page of a ring.
import type { Image } from '../../../flash/image';
import { oddSlots, sumOf, writtenSlots, type Slots } from '../rings';
import { SECTOR_SIZE } from '../sectors';
import { BLANK, HEADER_SIZE, keyAt, USED_AT, WORD, type Variant } from './format';

/** How far the counters of one ring's pages may lie apart. */
const MOST_LAG = 256;

export interface Shape {
  pageSize: number;
  variant: Variant;
}

export function slotsOf(page: number, pageSize: number): Slots {
  return { from: page + HEADER_SIZE, to: page + pageSize, size: WORD };
}

export function isSound(image: Image, entry: number, { pageSize, variant }: Shape): boolean {
  return variant === 'id8' ? image.u8(entry + 2) === 0 : keyAt(image, entry, variant) < Math.max(pageSize / 8, 256);
}

export function oddEntries(image: Image, page: number, shape: Shape): number {
  return oddSlots(image, slotsOf(page, shape.pageSize), (entry) => isSound(image, entry, shape), 2);
}

/**
 * Tables of small numbers pass for pages. A page of the anchor's ring has the anchor's keys or, after a clear, a counter
 * near the anchor's.
 */
export function isKin(image: Image, page: number, anchor: number, { pageSize, variant }: Shape): boolean {
  const keysOf = (one: number): number[] =>
    writtenSlots(image, slotsOf(one, pageSize)).map((entry) => keyAt(image, entry, variant));
  const [keys, known] = [keysOf(page), new Set(keysOf(anchor))];
  const used = image.u32(page + USED_AT);
  const isNear = isCountedNear(image, page, anchor);
  if (isNear && 4 * sumOf(keys, (key) => key > 0) >= keys.length) return true;
  // With too small a page size, entries stand where the header should.
  const isEntry = (word: number): boolean => keyAt(image, word, variant) > 0 && known.has(keyAt(image, word, variant));
  if (isEntry(page) && (used === BLANK ? !keys.length : isEntry(page + USED_AT))) return false;
  return 2 * sumOf(keys, (key) => known.has(key) && (isNear || key > 0 || known.size === 1)) >= keys.length;
}

/** A header with one word as the driver writes it, over entries that are sound save perhaps one, and not full of zeros. */
export function isPage(image: Image, page: number, shape: Shape): boolean {
  const [counter, used] = [image.u32(page), image.u32(page + USED_AT)];
  if (used !== 0 && used !== BLANK && counter !== BLANK && counter >= 2 ** 16) return false;
  if (image.isFilled(page, 16 * WORD, 0) || oddEntries(image, page, shape) > 1) return false;
  const entries = writtenSlots(image, slotsOf(page, shape.pageSize));
  return 3 * sumOf(entries, (entry) => !image.u32(entry)) <= entries.length + 4;
}

export function isCountedNear(image: Image, page: number, anchor: number): boolean {
  const used = image.u32(page + USED_AT);
  return Math.abs(image.u32(page) - image.u32(anchor)) <= MOST_LAG && (used === 0 || used === BLANK);
}

/**
 * How many entries have a key of the anchor's first sector. A table of small numbers reads as key 0, so that key counts
 * only where it is common.
 */
export function familiar(image: Image, anchor: number, entries: number[], { variant }: Shape): number {
  const keys = writtenSlots(image, slotsOf(anchor, SECTOR_SIZE)).map((entry) => keyAt(image, entry, variant));
  const known = new Set(2 * sumOf(keys, (key) => !key) > keys.length ? keys : keys.filter(Boolean));
  const isZero = (entry: number): boolean => !image.u32(entry);
  return (
    sumOf(entries, (entry) => known.size === 0 || known.has(keyAt(image, entry, variant))) - sumOf(entries, isZero) / 4
  );
}
