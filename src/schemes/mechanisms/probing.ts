import type { Image } from '../../flash/image';

/** The offsets whose address is a multiple of `alignment` and that pass a quick test. */
export function findAligned(image: Image, alignment: number, test: (offset: number) => boolean): number[] {
  const found: number[] = [];
  const first = (alignment - (image.base % alignment)) % alignment;
  for (let offset = first; offset < image.bytes.length; offset += alignment) if (test(offset)) found.push(offset);
  return found;
}

/** Neighbouring pages that carry a scheme's marks, with any blank pages between them. */
export interface PageRun {
  offset: number;
  pageCount: number;
  /** The offsets of the pages with marks. */
  marked: number[];
  blankBefore: number;
  blankAfter: number;
}

/** Joins marked pages, in rising order, into runs. No more than `reach` blank pages are crossed or counted. */
export function pageRuns(image: Image, marked: readonly number[], pageSize: number, reach = 16): PageRun[] {
  const blanks = (from: number, step: number): number => {
    let found = 0;
    for (let at = from + step; found < reach && at >= 0 && at + pageSize <= image.bytes.length; at += step) {
      if (!image.isErased(at, pageSize)) break;
      found++;
    }
    return found;
  };
  const runs: PageRun[] = [];
  for (const offset of marked.filter((one) => one + pageSize <= image.bytes.length)) {
    let run = runs.at(-1);
    if (!run || offset !== run.offset + (run.pageCount + run.blankAfter) * pageSize) {
      run = { offset, pageCount: 0, marked: [], blankBefore: blanks(offset, -pageSize), blankAfter: 0 };
      runs.push(run);
    }
    run.marked.push(offset);
    run.pageCount = (offset - run.offset) / pageSize + 1;
    run.blankAfter = blanks(offset, pageSize);
  }
  return runs;
}

/**
 * Where a ring of `least` to `most` pages lies round a run. Blank pages carry no marks, so a short blank stretch
 * that ends in other data is taken whole, while of an open-ended one only what is needed is taken.
 */
export function placeRing(
  run: PageRun,
  pageSize: number,
  least: number,
  most = Infinity,
  reach = 16,
): { offset: number; pageCount: number; assumed: string[] } | undefined {
  const { pageCount, blankBefore, blankAfter } = run;
  if (pageCount > most || pageCount + blankBefore + blankAfter < least) return undefined;
  let after = Math.min(blankAfter < reach ? blankAfter : 0, most - pageCount);
  let before = Math.min(blankBefore < reach ? blankBefore : 0, most - pageCount - after);
  after = Math.max(after, Math.min(blankAfter, least - pageCount - before));
  before = Math.max(before, least - pageCount - after);
  const open = pageCount < most && blankBefore + blankAfter > 0;
  const assumed = [...(open && blankBefore ? ['base'] : []), ...(open && least < most ? ['size'] : [])];
  return { offset: run.offset - before * pageSize, pageCount: before + pageCount + after, assumed };
}
