// How probes find the pages that carry a scheme's marks, and what lies round them.
import type { Image } from '../../flash/image';
import type { Guess } from '../scheme';

/** The most pages without marks that are crossed, or counted on each side. */
const REACH = 16;
const MOST_PAGES = 256;
/** In code, text and random data, half of the bits or more differ from erased flash. */
const FADED_SHARE = 0.475;
const WORD = 8;

/** With the store's name, where flash holds one. */
export type NamedGuess = Guess & { name?: string };

/** The offsets whose address is a multiple of `alignment` and that pass a quick test. */
export function findAligned(image: Image, alignment: number, test: (offset: number) => boolean): number[] {
  const found: number[] = [];
  const first = (alignment - (image.base % alignment)) % alignment;
  for (let offset = first; offset < image.bytes.length; offset += alignment) if (test(offset)) found.push(offset);
  return found;
}

export function isInside(image: Image, offset: number, length: number): boolean {
  return offset >= 0 && offset + length <= image.bytes.length;
}

/** Whether the written words have as few programmed bits as a cut erase, or a stray write, leaves. */
export function isFaded(image: Image, offset: number, length: number): boolean {
  const { bytes, erased } = image;
  // A phantom byte, the fourth of a pattern, is never programmed.
  const wordBits = erased.length > 1 ? 6 * WORD : 8 * WORD;
  let [programmed, written, patterned] = [0, 0, 0];
  for (let word = offset; word < offset + length; word += WORD) {
    const before = programmed;
    for (let at = word; at < word + WORD; at++) {
      let bits = bytes[at] ^ erased[at % erased.length];
      if (bits === 0xff || (bits && bytes[at] === bytes[at - 2])) patterned++;
      for (; bits; bits &= bits - 1) programmed++;
    }
    if (programmed > before) written += wordBits;
    if (written >= 4096 && 2 * programmed > written) return false;
  }
  // Some tables have few programmed bits too, but in whole bytes or the same ones again and again.
  return programmed < FADED_SHARE * written && patterned <= 4 + written / 128;
}

/** Neighbouring pages that carry a scheme's marks, with any blank or faded pages between them. */
export interface PageRun {
  offset: number;
  pageSize: number;
  pageCount: number;
  /** The offsets of the pages with marks. */
  marked: number[];
  /** The pages on each side that the store may have too, the nearest first. */
  before: Unmarked[];
  after: Unmarked[];
}

type Unmarked = 'blank' | 'faded';

/** One erase is under way at a time, so a second faded page ends the stretch. */
function unmarkedFrom(image: Image, page: number, step: number, isMarked: (offset: number) => boolean): Unmarked[] {
  const pageSize = Math.abs(step);
  const found: Unmarked[] = [];
  for (let at = page + step; found.length < REACH && isInside(image, at, pageSize); at += step) {
    if (image.isErased(at, pageSize)) found.push('blank');
    else if (!isMarked(at) && !found.includes('faded') && isFaded(image, at, pageSize)) found.push('faded');
    else break;
  }
  return found;
}

/** Joins marked pages, in rising order, into runs. */
export function pageRuns(image: Image, marked: readonly number[], pageSize: number): PageRun[] {
  const all = new Set(marked);
  const beside = (page: number, step: number): Unmarked[] => unmarkedFrom(image, page, step, (at) => all.has(at));
  const runs: PageRun[] = [];
  for (const offset of marked.filter((one) => isInside(image, one, pageSize))) {
    let run = runs.at(-1);
    if (!run || offset !== run.offset + (run.pageCount + run.after.length) * pageSize) {
      run = { offset, pageSize, pageCount: 0, marked: [], before: beside(offset, -pageSize), after: [] };
      runs.push(run);
    }
    run.marked.push(offset);
    run.pageCount = (offset - run.offset) / pageSize + 1;
    run.after = beside(offset, pageSize);
  }
  return runs;
}

/** The anchor's page with the neighbours that belong to it, if it belongs itself. */
export function runAround(
  image: Image,
  anchor: number,
  pageSize: number,
  belongs: (offset: number) => boolean,
): PageRun | undefined {
  const isMarked = (at: number): boolean =>
    isInside(image, at, pageSize) && !image.isErased(at, pageSize) && belongs(at);
  if (!isMarked(anchor)) return undefined;
  const marked = [anchor];
  for (const step of [pageSize, -pageSize]) {
    for (let at = anchor; marked.length < MOST_PAGES; marked.push(at)) {
      at += step * (1 + unmarkedFrom(image, at, step, isMarked).length);
      if (!isMarked(at)) break;
    }
  }
  return pageRuns(
    image,
    marked.sort((a, b) => a - b),
    pageSize,
  )[0];
}
