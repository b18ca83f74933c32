// Headers of 0xAA lines, followed by records whose CRCs hold. The order of the states then places the ring.
import { count, formatSize } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { endsRank, firmEnds, likeliest, pageSizesAt, type Placement } from '../../mechanisms/placement';
import { findAligned, isInside } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { DEFAULT_POLYNOMIAL, Lines, MARK_BYTE, MARKS } from './format';
import { phaseOf } from './pages';
import { DEFAULT_VARIABLES } from './sizing';

const SMALLEST_PAGE = 512;
/** The most blank pages that are looked at on each side. */
const REACH = 200;
/** Placing a ring takes time in the square of its pages. */
const MOST_HEADERS = 1024;
const SAMPLED_LINES = 16;
/** ST's examples, by line size. */
const USUAL = { 8: { pageSize: 2048, pageCount: 10 }, 16: { pageSize: 8192, pageCount: 6 } };

type Ring = Placement & { marked: number[] };

export function probe(image: Image): Guess[] {
  const hasMark = (at: number): boolean =>
    image.u32(at) === 0xaaaaaaaa || image.u32(at + 12) === 0xaaaaaaaa || image.u32(at + 16) === 0xaaaaaaaa;
  const marked = findAligned(image, SMALLEST_PAGE, (at) => hasMark(at) && !image.isFilled(at, 80, MARK_BYTE));
  if (!marked.length) return [];
  return ([8, 16] as const).flatMap((size) => {
    const lines = new Lines(size, DEFAULT_POLYNOMIAL);
    const headers = marked.filter((at) => isHeader(image, lines, at)).slice(0, MOST_HEADERS);
    const sizes = new Set(headers.flatMap((at) => pageSizesAt(image, at, SMALLEST_PAGE)));
    let rings = [...sizes].flatMap((pageSize) => ringsOf(image, lines, headers, pageSize));
    const guesses: Guess[] = [];
    for (let found = likeliest(rings); found; found = likeliest(rings)) {
      const [best] = found;
      const isRival = (ring: Ring): boolean =>
        ring.marked.some((at) => at >= best.offset && at < best.offset + best.length);
      const equals = rings.filter((ring) => isRival(ring) && ring.marked.length === best.marked.length);
      guesses.push(guessOf(image, lines, best, likeliest(equals)?.[1] ?? []));
      rings = rings.filter((ring) => !isRival(ring));
    }
    return guesses;
  });
}

function isHeader(image: Image, lines: Lines, page: number): boolean {
  const { size } = lines;
  const header = MARKS.map((_, line) => page + line * size);
  const whole = header.filter((line) => image.isFilled(line, size, MARK_BYTE));
  const blank = header.filter((line) => image.isErased(line, size));
  if (!whole.some((line) => line < page + 2 * size)) return false;
  const first = page + MARKS.length * size;
  const isEmpty = image.isErased(first, 4 * size) || lines.isZero(image, first);
  return soundLines(image, lines, page) > 0 || (isEmpty && whole.length + blank.length === MARKS.length);
}

function soundLines(image: Image, lines: Lines, page: number): number {
  let sound = 0;
  for (let i = 0; i < SAMPLED_LINES; i++) sound += Number(lines.isSound(image, page + (MARKS.length + i) * lines.size));
  return sound;
}

function ringsOf(image: Image, lines: Lines, headers: number[], pageSize: number): Ring[] {
  const aligned = new Set(headers.filter((at) => (image.base + at) % pageSize === 0));
  const others = headers.filter((at) => !aligned.has(at));
  const split = new Set(others.map((at) => at - ((image.base + at) % pageSize)));
  const belongs = (page: number): boolean =>
    isInside(image, page, pageSize) && !split.has(page) && isPage(image, lines, page, pageSize);
  const rings: Ring[] = [];
  let covered = 0;
  for (const header of aligned) {
    if (header < covered || !belongs(header)) continue;
    const pages = [header];
    for (let i = 0; i < REACH && belongs(pages[0] - pageSize); i++) pages.unshift(pages[0] - pageSize);
    covered = header + pageSize;
    for (let since = 0; since < REACH && belongs(covered); covered += pageSize) {
      since = aligned.has(covered) ? 0 : since + 1;
      pages.push(covered);
    }
    rings.push(...placements(image, lines, pages, pageSize, aligned));
  }
  return rings;
}

/** Whether these bytes can be one whole page: records, or erased flash with what damage or a torn erase leaves. */
function isPage(image: Image, lines: Lines, page: number, pageSize: number): boolean {
  const end = page + pageSize;
  const isFull = !image.isErased(end - lines.size, lines.size);
  if (isFull && lines.isSound(image, end)) return false;
  const used = page + image.usedLength(page, pageSize);
  let [sound, unsound] = [0, 0];
  for (let line = page + MARKS.length * lines.size; line < used; line += lines.size) {
    if (lines.isSound(image, line)) sound++;
    else if (!lines.isZero(image, line) && !image.isErased(line, lines.size) && ++unsound > 4 + sound) return false;
  }
  return sound > 0 || !isFull;
}

/** Every ring within these pages that has the first page of a live group at its start or its middle. */
function placements(image: Image, lines: Lines, pages: number[], pageSize: number, headers: Set<number>): Ring[] {
  const states = pages.map((page) => lines.state(image, page));
  const marked = pages.filter((page) => headers.has(page));
  const written = pages.filter((page) => !image.isErased(page, pageSize));
  const usual = USUAL[lines.size];
  const heads = pages.flatMap((page, i) => {
    const isHead =
      headers.has(page) && states[i] !== 'ERASING' && !(states[i - 1] === 'VALID' && states[i] !== 'RECEIVE');
    return isHead || page === marked[0] ? [i] : [];
  });
  const rings: Ring[] = [];
  for (const head of heads.slice(0, 8)) {
    // A format marks page 0 ACTIVE; every later group starts as RECEIVE.
    const formatted = !lines.isUsed(image, pages[head]) && states[head] !== 'ERASING';
    for (let half = 1; 2 * half <= pages.length; half++) {
      for (const start of formatted ? [head] : [head, head - half]) {
        if (start < 0 || start + 2 * half > pages.length) continue;
        const span = { offset: pages[start], length: 2 * half * pageSize };
        const isInRing = (page: number): boolean => page >= span.offset && page < span.offset + span.length;
        const inside = marked.filter(isInRing);
        const rank =
          1000 * inside.length +
          (phaseOf(states.slice(start, start + 2 * half)) ? 100 : 0) +
          (firmEnds(image, span) === 2 ? 150 : 0) +
          (pageSize === usual.pageSize ? 40 : Number(pageSize >= 2048 && pageSize <= 8192) * 20) +
          Math.min(written.filter(isInRing).length - inside.length, 1) * 10 +
          endsRank(image, span) / 2 -
          Math.abs(Math.log2((2 * half) / usual.pageCount));
        rings.push({ ...span, pageSize, rank, marked: inside });
      }
    }
  }
  return rings;
}

function guessOf(image: Image, lines: Lines, { offset, length, pageSize, marked }: Ring, open: string[]): Guess {
  const pageCount = length / pageSize;
  const room = ((pageSize / lines.size - MARKS.length) * pageCount) / 2;
  let [sound, highest] = [0, 0];
  for (const page of marked) {
    for (let line = page + MARKS.length * lines.size; line < page + pageSize; line += lines.size) {
      if (!lines.isSound(image, line)) continue;
      sound++;
      if (image.u16(line) < room) highest = Math.max(highest, image.u16(line));
    }
  }
  const variableCount = Math.max(highest, Math.min(DEFAULT_VARIABLES, room - 1));
  const header = `${count(marked.length, 'page')} of ${formatSize(pageSize)} from ${image.at(marked[0])}`;
  return {
    offset,
    params: { pageSize, pageCount, lineSize: lines.size, variableCount },
    assumed: [...open, 'variableCount', 'eraseMode', 'firstPage'],
    confidence: sound ? 'high' : 'low',
    score: 64 * marked.length + 16 * sound,
    why: `There are 0xAA marks on ${header}, and ${count(sound, 'record')} with a correct CRC.`,
  };
}
