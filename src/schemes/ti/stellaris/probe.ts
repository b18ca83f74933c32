import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { placeRing, type PlacedRing } from '../../mechanisms/placement';
import { isInside, runAround, type PageRun } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { highestRanked, oddness, pageSizes, probeSectors, sumOf, writtenSlots } from '../rings';
import type { RingGuess } from '../rings';
import { SECTOR_SIZE } from '../sectors';
import { BLANK, firstFree, HEADER_SIZE, keyAt, USED_AT, USUAL_MAX_IDS, WORD, type Variant } from './format';
import { familiar, isCountedNear, isKin, isPage, isSound, oddEntries, slotsOf, type Shape } from './sighting';

/** Flash wears out long before a counter gets here. */
const COUNTER_LIMIT = 2 ** 24;
const VARIANTS: Variant[] = ['id8', 'id16'];
/** Bits that are the same in every entry. */
const ENTRY_BITS = 8;

type Placed = Pick<PlacedRing, 'offset' | 'pageCount' | 'assumed'>;
type Option = Shape & {
  run: PageRun;
  ring: Placed;
  entries: number[];
  chained: boolean;
  swapped: boolean;
  rank: number[];
};

export function probe(image: Image): Guess[] {
  return probeSectors(
    image,
    (page) => isAnchor(image, page),
    (anchor) => {
      const shapes = VARIANTS.flatMap((variant) => pageSizes().map((pageSize) => ({ pageSize, variant })));
      const best = highestRanked(shapes.flatMap((shape) => ringOfShape(image, anchor, shape) ?? []));
      return best?.entries.length ? guessOf(image, anchor, best) : undefined;
    },
  );
}

/** An Active page; or, since a cut clear leaves none, a Used page of `id8`, whose entries are unlike program code. */
function isAnchor(image: Image, page: number): boolean {
  const used = image.u32(page + USED_AT);
  if (image.u32(page) >= COUNTER_LIMIT || (used !== BLANK && used !== 0)) return false;
  const first = [0, 1, 2, 3].map((entry) => page + HEADER_SIZE + entry * WORD);
  if (used === 0 && !first.some((entry) => keyAt(image, entry, 'id8'))) return false;
  const sector = { pageSize: SECTOR_SIZE, variant: 'id8' } as const;
  return isPage(image, page, sector) || (used === BLANK && isPage(image, page, { ...sector, variant: 'id16' }));
}

function ringOfShape(image: Image, anchor: number, shape: Shape): Option | undefined {
  const { pageSize } = shape;
  const run = runAround(
    image,
    anchor,
    pageSize,
    (page) => isPage(image, page, shape) && (page === anchor || isKin(image, page, anchor, shape)),
  );
  if (!run) return undefined;
  // The page that was formatted, with counter 0, is the ring's first.
  const placed = placeRing(image, image.u32(run.offset) === 0 ? { ...run, before: [] } : run, { least: 2, usual: 2 });
  const ring = placed ?? withErasingPartner(image, run, pageSize);
  if (!ring) return undefined;

  const pairs = run.marked.map((page, i) => [run.marked[(i || run.marked.length) - 1], page]);
  const chained = pairs.some(([old, page]) => image.u32(old + USED_AT) === 0 && image.u32(old) + 1 === image.u32(page));
  // A swap copies the old page's last entry first, and then one of another key.
  const swapped = pairs.some(([old, page]) => {
    const [first, second] = [image.u32(page + HEADER_SIZE), image.u32(page + HEADER_SIZE + WORD)];
    const exact = [old, page].some((one) => image.u32(one + USED_AT) === BLANK) && image.u32(old) !== BLANK;
    return (
      exact &&
      old !== page &&
      first !== 0 &&
      first !== BLANK &&
      first !== second &&
      first === image.u32(old + pageSize - WORD)
    );
  });
  const written = run.marked.flatMap((page) => writtenSlots(image, slotsOf(page, pageSize)));
  const entries = written.filter((entry) => isSound(image, entry, shape));
  const counted = sumOf(run.marked, (page) => isCountedNear(image, page, anchor));
  const rank = [
    familiar(image, anchor, entries, shape) + 2 * counted,
    Number(chained) + Number(swapped),
    sumOf(run.marked, (page) => image.u32(page + USED_AT) === 0 && !image.isErased(page + pageSize - WORD, WORD)),
    -sumOf(run.marked, (page) => oddEntries(image, page, shape)),
    (placed?.rank ?? -10) - oddness(pageSize),
  ];
  return { ...shape, run, ring, entries, chained, swapped, rank };
}

function guessOf(image: Image, anchor: number, option: Option): RingGuess {
  const { pageSize, variant, run, ring, entries } = option;
  const highestKey = entries.reduce((most, entry) => Math.max(most, keyAt(image, entry, variant)), 0);
  const maxIds = Math.max(highestKey + 1, USUAL_MAX_IDS);
  const seen = count(entries.length, `${variant} entry`, `${variant} entries`);
  return {
    offset: ring.offset,
    params: { pageSize, pageCount: ring.pageCount, variant, ...(variant === 'id16' && { maxIds }) },
    assumed: [
      ...ring.assumed,
      ...(run.marked.length > 1 ? [] : ['pageSize']),
      ...(variant === 'id16' ? ['maxIds'] : highestKey ? [] : ['variant']),
    ],
    confidence: isConvincing(image, anchor, option) ? 'high' : 'low',
    score: 40 + ENTRY_BITS * entries.length,
    why: `A page header with counter ${image.u32(anchor)} at ${image.at(anchor)}, and ${seen}.`,
  };
}

/** The marks are weak: a table of small numbers passes for entries, and MSPM0 type B has the same first header. */
function isConvincing(image: Image, anchor: number, option: Option): boolean {
  const { pageSize, variant, run, entries, chained, swapped } = option;
  const variety = (some: number[]): number => new Set(some.map((entry) => image.u32(entry))).size;
  if (swapped && chained) return variety(entries) >= 8;
  // Half of a type B item, and of a 64-bit number, reads as key 0; and tables are full of zeros.
  const keyed = entries.filter((entry) => keyAt(image, entry, variant) && (entry - anchor) % (2 * WORD) === 0);
  if (8 * keyed.length < entries.length || 4 * sumOf(entries, (entry) => !image.u32(entry)) > entries.length)
    return false;
  if (swapped) return variety(entries) >= 8;
  const roomy = sumOf(run.marked, (page) => image.isErased(page + pageSize - WORD, WORD));
  if ((chained && roomy) || roomy > 1) return variety(keyed) >= 4;
  if (chained && variety(keyed) >= 32) return true;
  if (run.marked.length > 2) return false;
  const end = firstFree(image, anchor, pageSize);
  const own = keyed.filter((entry) => entry > anchor && entry < end);
  if (image.u32(anchor) === 0 && (roomy || run.after[0] === 'blank'))
    return variety(own) >= (variant === 'id8' ? 2 : 3);
  // A log comes back to the same few keys, and a ring that has one page in use has a blank one too.
  const keys = own.map((entry) => keyAt(image, entry, variant));
  const returns = keys.filter((key, i) => key < keys[i - 1]).length;
  const isLog = 4 * new Set(keys).size <= keys.length && 6 * returns >= keys.length;
  const hasSpare = [run.before[0], run.after[0]].includes('blank');
  const isActive = image.u32(anchor + USED_AT) === BLANK;
  return variety(own) >= 32 && (variant === 'id8' ? isActive || (isLog && hasSpare) : isActive && isLog && hasSpare);
}

/** A full page whose neighbours are unreadable: one is half erased, and in a ring of two the counter tells which. */
function withErasingPartner(image: Image, run: PageRun, pageSize: number): Placed | undefined {
  const offset = run.offset - (image.u32(run.offset) % 2) * pageSize;
  const full = !image.isErased(run.offset + pageSize - WORD, WORD);
  if (!full || !isInside(image, offset, 2 * pageSize)) return undefined;
  return { offset, pageCount: 2, assumed: ['base', 'size'] };
}
