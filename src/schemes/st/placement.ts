// Blank pages carry no marks, so a probe often finds several ways to lay a store over the same bytes.
import type { Image, Span } from '../../flash/image';

export interface Placement extends Span {
  pageSize: number;
  /** How likely it is, against the other placements of the same pages. */
  rank: number;
}

/** The page sizes to try at an offset: powers of two that its address is a multiple of. */
export function pageSizesAt(image: Image, offset: number, least: number): number[] {
  const sizes: number[] = [];
  for (let size = least; size <= 256 * 1024 && (image.base + offset) % size === 0; size *= 2) sizes.push(size);
  return sizes;
}

/** How many ends of a span meet other data or the end of the image, rather than more erased flash. */
export function firmEnds(image: Image, { offset, length }: Span): number {
  const end = offset + length;
  const before = offset === 0 || !image.isErased(offset - 16, 16);
  return Number(before) + Number(end === image.bytes.length || !image.isErased(end, 16));
}

/** The best placement, and the names of what its rivals disagree on. */
export function likeliest<One extends Placement>(placements: readonly One[]): [One, string[]] | undefined {
  if (!placements.length) return undefined;
  const best = placements.reduce((a, b) => (b.rank > a.rank ? b : a));
  const names = { base: 'offset', size: 'length', pageSize: 'pageSize' } as const;
  const open = Object.entries(names).filter(([, property]) =>
    placements.some((one) => one[property] !== best[property]),
  );
  return [best, open.map(([name]) => name)];
}
