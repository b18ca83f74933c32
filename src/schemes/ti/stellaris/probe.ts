import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { placeRing, type PageRun } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { highestRanked, pageSizes, probeSectors, runAround, sumOf } from '../rings';
import { BLANK, HEADER_SIZE, keyAt, USED_AT, WORD, type Variant } from './format';

/** Flash wears out long before a counter gets here. */
const COUNTER_LIMIT = 2 ** 24;
const USUAL_MAX_IDS = 127;
/** Bits that are the same in every entry. */
const ENTRY_BITS = 8;

interface Option {
  params: { pageSize: number; pageCount: number; variant: Variant; maxIds?: number };
  offset: number;
  assumed: string[];
  entries: number;
  sure: boolean;
  rank: number[];
}

export function probe(image: Image): Guess[] {
  const isAnchor = (page: number): boolean => image.u32(page + USED_AT) === BLANK && image.u32(page) < COUNTER_LIMIT;
  return probeSectors(image, isAnchor, (anchor) => {
    const variants: Variant[] = ['id8', 'id16'];
    const best = highestRanked(
      variants.flatMap((variant) => pageSizes().flatMap((size) => ringOfSize(image, anchor, size, variant) ?? [])),
    );
    if (!best?.entries) return undefined;
    const { offset, params, assumed, entries, sure } = best;
    const seen = count(entries, `${params.variant} entry`, `${params.variant} entries`);
    const why = `An Active page with counter ${image.u32(anchor)} at ${image.at(anchor)}, and ${seen}.`;
    return { offset, params, assumed, confidence: sure ? 'high' : 'low', score: 40 + ENTRY_BITS * entries, why };
  });
}

function ringOfSize(image: Image, anchor: number, pageSize: number, variant: Variant): Option | undefined {
  const run = runAround(image, anchor, pageSize, (page) => isPage(image, page, pageSize, variant));
  if (!run) return undefined;
  const counter = image.u32(anchor);
  const isUsed = (page: number): boolean => image.u32(page + USED_AT) !== BLANK;
  const full = image.u32(anchor + pageSize - WORD) !== BLANK;
  // The first page to be formatted is the ring's first.
  const placed = placeRing(image.u32(run.offset) === 0 ? { ...run, blankBefore: 0 } : run, pageSize, 2);
  const ring = placed ?? (full ? withErasingPartner(image, run, pageSize) : undefined);
  if (!ring) return undefined;

  const before = anchor > ring.offset ? anchor - pageSize : ring.offset + (ring.pageCount - 1) * pageSize;
  const chained = isUsed(before) && image.u32(before) + 1 === counter;
  const entries = run.marked.flatMap((page) => soundEntries(image, page, pageSize, variant));
  const keys = entries.map((entry) => keyAt(image, entry, variant));
  const variety = new Set(entries.map((entry) => image.u32(entry))).size;
  // Under the same first 8 bytes, an MSPM0 type B group has key 0 in every other word, as has a table of numbers.
  const keyed = entries.some((entry, i) => keys[i] && (entry - anchor) % (2 * WORD) === 0);
  const first = counter === 0 && keyed && !full;
  const sure = variety >= (chained ? 8 : first ? 4 : 64) && (chained || keyed);
  const maxIds = keys.reduce((most, key) => Math.max(most, key + 1), USUAL_MAX_IDS);
  const end = ring.offset + ring.pageCount * pageSize;
  return {
    params: { pageSize, pageCount: ring.pageCount, variant, ...(variant === 'id16' && { maxIds }) },
    offset: ring.offset,
    assumed: [
      ...ring.assumed,
      ...(run.marked.length > 1 ? [] : ['pageSize']),
      ...(variant === 'id16' ? ['maxIds'] : keys.some(Boolean) ? [] : ['variant']),
    ],
    entries: entries.length,
    sure,
    rank: [
      entries.length + 2 * run.marked.length,
      Number(chained),
      sumOf([end], (at) => at >= image.bytes.length || image.u32(at) !== BLANK),
    ],
  };
}

/** A full page whose neighbours are unreadable: one is half erased, and in a ring of two the counter tells which. */
function withErasingPartner(image: Image, run: PageRun, pageSize: number): ReturnType<typeof placeRing> {
  const offset = run.offset - (image.u32(run.offset) % 2) * pageSize;
  const fits = offset >= 0 && offset + 2 * pageSize <= image.bytes.length;
  return fits ? { offset, pageCount: 2, assumed: ['base', 'size'] } : undefined;
}

function isSound(image: Image, entry: number, pageSize: number, variant: Variant): boolean {
  return variant === 'id8' ? image.u8(entry + 2) === 0 : keyAt(image, entry, variant) < pageSize / 8;
}

/** A header with one word as the driver writes it, over entries that are sound save perhaps two, and not all zero. */
function isPage(image: Image, page: number, pageSize: number, variant: Variant): boolean {
  const [counter, used] = [image.u32(page), image.u32(page + USED_AT)];
  if (used !== 0 && used !== BLANK && counter !== BLANK && counter >= 2 ** 16) return false;
  if (image.isFilled(page, 16 * WORD, 0)) return false;
  let odd = 0;
  for (let entry = page + HEADER_SIZE; entry < page + pageSize && odd < 3; entry += WORD) {
    if (!isSound(image, entry, pageSize, variant) && image.u32(entry) !== BLANK) odd++;
  }
  return odd < 3;
}

function soundEntries(image: Image, page: number, pageSize: number, variant: Variant): number[] {
  const entries: number[] = [];
  for (let entry = page + HEADER_SIZE; entry < page + pageSize; entry += WORD) {
    if (isSound(image, entry, pageSize, variant)) entries.push(entry);
  }
  return entries;
}
