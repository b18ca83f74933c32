// There is no checksum and the status is two common bytes, so the evidence is a log whose keys come round again,
// that ends in erased flash, and that has a partner page.
import { count, formatSize } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { endsRank, firmEnds, likeliest, pageSizesAt, type Placement } from '../../mechanisms/placement';
import { findAligned, isFaded, isInside } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { Slots, STATUS } from './format';

const SLOT = 4;
const BLANK = 0xffffffff;
const NO_KEY = 0xffff;
const SMALLEST_PAGE = 256;
const SMALLEST_SECTOR = 16384;
/** Where the STM32CubeF1 example puts page 1. */
const CUBE_DISTANCE = 65536;
const USUAL_PAGE = 1024;
const USUAL_SIZES = [SMALLEST_SECTOR, 2048, USUAL_PAGE];
/** Records beyond the blank end of a log; more are another page's, or other data. */
const MOST_STRAYS = 16;
const EXAMPLE_KEYS = new Slots(2).exampleKeys;

interface Log {
  keys: Set<number>;
  records: number;
  /** Records whose key was seen before, or is next to the key before it. */
  orderly: number;
  /** Records that go back to an earlier key from another one. */
  returns: number;
  /** Slots with no key, and runs of free slots below used ones. */
  flaws: number;
}

interface Pair extends Placement {
  logs: Log[];
}

/** AN2594 and AN3969 write the same bytes; only the size of the erase unit tells them apart. */
export function probe(image: Image, unit: 'pages' | 'sectors'): Guess[] {
  const alignment = unit === 'pages' ? SMALLEST_PAGE : SMALLEST_SECTOR;
  const guesses = new Map<number, Guess>();
  const isHeader = (at: number): boolean => image.u16(at + 2) === NO_KEY && image.u16(at) !== 0xffff;
  for (const header of findAligned(image, alignment, isHeader)) {
    const found = likeliest(pageSizesAt(image, header, SMALLEST_PAGE).flatMap((size) => pairs(image, header, size)));
    if (!found || found[0].pageSize >= SMALLEST_SECTOR !== (unit === 'sectors')) continue;
    const guess = guessOf(image, header, ...found);
    if (guess && guess.score > (guesses.get(guess.offset)?.score ?? 0)) guesses.set(guess.offset, guess);
  }
  return [...guesses.values()];
}

/** Each place for the other page that fits, if the page at `header` has this size. */
function pairs(image: Image, header: number, pageSize: number): Pair[] {
  const distances = pageSize === 1024 ? [pageSize, CUBE_DISTANCE] : [pageSize];
  const status = STATUS.read(image, header);
  const exact = status !== 'OTHER';
  const partners = distances
    .flatMap((distance) => [header + distance, header - distance])
    .filter((at) => isInside(image, at, pageSize) && isInside(image, header, pageSize))
    .filter((at) => image.u16(at + 2) === NO_KEY || (exact && image.u32(at) === 0));
  const log = partners.length ? readLog(image, header, pageSize, []) : undefined;
  if (!log || (!exact && (!log.records || log.flaws > 1)) || log.flaws > 2 + log.records / 16) return [];
  // A longer header of the same halfwords is another scheme's, such as NXP AN4868.
  if (log.records && [BLANK, image.u32(header)].includes(image.u32(header + SLOT))) return [];
  const end = header + pageSize;
  const isRecord = (slot: number): boolean => log.keys.has(image.u16(slot + 2)) && image.u32(slot) !== 0;
  const isNext = image.u16(end + 2) === NO_KEY || image.u32(end) === 0;
  const runsOn = image.u32(end - SLOT) !== BLANK && !isNext && [end, end + SLOT, end + 2 * SLOT].some(isRecord);
  // An unfinished record can pass for a header, but it is followed by nothing and follows records.
  if (runsOn || (!log.records && pageSize < USUAL_PAGE)) return [];

  return partners.flatMap((partner) => {
    const other = readLog(image, partner, pageSize, log.keys);
    const blank = image.isErased(partner, pageSize);
    const related = other !== undefined && isRelated(image, partner, pageSize, other, log);
    const halfErased = status === 'RECEIVE' && STATUS.read(image, partner) === 'OTHER' && (other?.returns ?? 0) > 8;
    const remains =
      !blank && !related && (halfErased || (exact && log.records > 0 && isFaded(image, partner, pageSize)));
    if (!blank && !related && !remains) return [];
    const span = { offset: Math.min(header, partner), length: Math.abs(header - partner) + pageSize };
    const usual = span.length === 2 * pageSize ? USUAL_SIZES.indexOf(pageSize) + 2 : 0;
    // A page of a size that no STM32 has can always be stretched to the end of the dump.
    const ends = endsRank(image, span) / (usual > 1 || firmEnds(image, span) === 2 ? 1 : 8);
    const marked = STATUS.read(image, partner) !== 'ERASED' && (related || halfErased);
    const rank = 100 * Number(marked) + 10 * Number(related && other.records > 8) + ends + 2.5 * usual;
    return { ...span, pageSize, rank, logs: other && (related || halfErased) ? [log, other] : [log] };
  });
}

/** Whether a page that is not blank holds this store's records, or what an erase or a first mark left. */
function isRelated(image: Image, page: number, pageSize: number, found: Log, log: Log): boolean {
  if (found.flaws > 2 + found.records / 16) return false;
  if (!found.records) return image.u32(page + pageSize - SLOT) === BLANK;
  const shared = [...found.keys].filter((key) => isLikelyKey(key) && log.keys.has(key)).length;
  return (
    (shared > 0 && 2 * shared >= Math.min(found.keys.size, log.keys.size)) || STATUS.read(image, page) === 'RECEIVE'
  );
}

/** Undefined as soon as the slots are plainly something else. */
function readLog(image: Image, page: number, pageSize: number, known: Iterable<number>): Log | undefined {
  const log: Log = { keys: new Set(), records: 0, orderly: 0, returns: 0, flaws: 0 };
  const seen = new Set(known);
  const end = page + image.usedLength(page, pageSize);
  let slot = page + SLOT;
  while (image.u32(page) === 0 && slot < end && image.u32(slot) === 0) slot += SLOT;
  for (let previous = NO_KEY, beforeGap = 0; slot < end; slot += SLOT) {
    const key = image.u16(slot + 2);
    if (key === NO_KEY) {
      if (image.u32(slot) !== BLANK || image.u32(slot + SLOT) !== BLANK) log.flaws++;
      else beforeGap ||= log.records;
    } else {
      log.records++;
      if (isLikelyKey(key)) {
        if (seen.has(key) || Math.abs(key - previous) <= 4) log.orderly++;
        if (seen.has(key) && key !== previous) log.returns++;
      }
      seen.add(key);
      log.keys.add(key);
      previous = key;
    }
    if (beforeGap && log.records > beforeGap + MOST_STRAYS) return undefined;
    if (log.flaws > 8 + log.records / 16 || log.records > 256 + 2 * log.orderly) return undefined;
  }
  return log;
}

function guessOf(image: Image, header: number, pair: Pair, open: string[]): Guess | undefined {
  const { offset, length, pageSize, logs } = pair;
  const status = STATUS.read(image, header);
  const keys = [...new Set(logs.flatMap((log) => [...log.keys]))];
  const sum = (name: Exclude<keyof Log, 'keys'>): number => logs.reduce((total, log) => total + log[name], 0);
  const [records, orderly, returns, flaws] = [sum('records'), sum('orderly'), sum('returns'), sum('flaws')];

  const usualForm = status !== 'OTHER' && pageSize >= USUAL_PAGE;
  const examples = keys.length > 1 && keys.every((key) => EXAMPLE_KEYS.includes(key));
  const fewKeys = keys.length <= Math.max(records / 16, Math.min(records / 4, 12));
  const cycles =
    returns >= Math.max(8, records / 3) &&
    (fewKeys || (status !== 'OTHER' && 3 * keys.length <= records)) &&
    flaws <= 1;
  const counter = records === 1 && image.u16(header + SLOT) === 0;
  const brief = records <= 24 && flaws <= 1 && keys.some(isLikelyKey) && !counter;
  const tidy = records >= 8 && orderly >= records / 2 && !flaws && logs.length > 1 && pageSize >= 512;
  const long = records > 24 && orderly >= records / 2;
  const sure = examples || cycles || (usualForm && (brief || long)) || (status !== 'OTHER' && tidy);
  if (!sure && !usualForm && !(pageSize >= USUAL_PAGE && firmEnds(image, pair) === 2 && records <= 24))
    return undefined;

  const far = length > 2 * pageSize;
  const held = `${count(records, 'record')} of ${count(keys.length, 'key')}`;
  return {
    offset,
    params: { pageSize, ...(far && { page1Offset: length - pageSize, variant: 'cube' }), ...(records && { keys }) },
    assumed: [...open, 'keys', 'variant'],
    confidence: sure ? 'high' : 'low',
    score: (status === 'OTHER' ? 16 : 32) + (sure ? 8 * orderly : 0),
    why: `A page of ${formatSize(pageSize)} at ${image.at(header)} has the status ${status}; it and its partner hold ${held}.`,
  };
}

/** Tables of small numbers have 0, or nearly all ones, where a key would be. */
function isLikelyKey(key: number): boolean {
  return key > 0 && key < 0xff00;
}
