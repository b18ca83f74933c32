// Blank pages carry no marks, so a probe often finds several ways to lay a store over the same bytes.
import type { Image, Span } from '../../flash/image';
import type { PageRun } from './probing';

const EDGE = 16;
const SMALLEST_FLASH = 16 * 1024;
/** Flash starts at a multiple of this in the parts that the schemes are for. */
const FLASH_ALIGNMENT = 2 ** 23;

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
  const before = offset === 0 || !image.isErased(offset - EDGE, EDGE);
  return Number(before) + Number(end === image.bytes.length || !image.isErased(end, EDGE));
}

/**
 * How much its ends speak for a span: 20 if both are firm. Otherwise 8 for one that is, 2 for ending where a chip's
 * flash may end, and up to 1 for starting at a round address.
 */
export function endsRank(image: Image, span: Span): number {
  const firm = firmEnds(image, span);
  if (firm === 2) return 20;
  const start = image.base + span.offset;
  const flashSize = (start + span.length) % FLASH_ALIGNMENT;
  const endsFlash = flashSize >= SMALLEST_FLASH && [1, 3].some((odd) => Number.isInteger(Math.log2(flashSize / odd)));
  return 8 * firm + 2 * Number(endsFlash) + [0x1000, 0x8000].filter((unit) => start % unit === 0).length / 2;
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

export interface RingSize {
  least: number;
  usual: number;
  most?: number;
}

export type PlacedRing = Placement & { pageCount: number; assumed: string[] };

/** Every ring that holds the run. A faded page speaks for one, and each page more or less than usual against it. */
export function ringsAround(image: Image, run: PageRun, { least, usual, most = Infinity }: RingSize): Placement[] {
  const { pageSize } = run;
  const rings: Placement[] = [];
  for (let before = 0; before <= run.before.length; before++) {
    for (let after = 0; after <= run.after.length; after++) {
      const pageCount = before + run.pageCount + after;
      if (pageCount < least || pageCount > most) continue;
      const span = { offset: run.offset - before * pageSize, length: pageCount * pageSize };
      const faded = [run.before.lastIndexOf('faded') + 1, run.after.lastIndexOf('faded') + 1];
      const hasFaded = [before, after].some((taken, side) => faded[side] > 0 && taken >= faded[side]);
      const rank = endsRank(image, span) + 3 * Number(hasFaded) - 0.7 * Math.abs(pageCount - usual);
      rings.push({ ...span, pageSize, rank });
    }
  }
  return rings;
}

export function placeRing(image: Image, run: PageRun, size: RingSize): PlacedRing | undefined {
  const found = likeliest(ringsAround(image, run, size));
  return found && { ...found[0], pageCount: found[0].length / run.pageSize, assumed: found[1] };
}
