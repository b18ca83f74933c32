import { count, formatSize, printable } from '../../../dump/words';
import { spansOverlap, type Image, type Span } from '../../../flash/image';
import { placeRing } from '../../mechanisms/placement';
import { findAligned, isInside, pageRuns, type NamedGuess, type PageRun } from '../../mechanisms/probing';
import { MAX_REGION_SIZE } from '../../params';
import type { Guess } from '../../scheme';
import { flawOf, readItem } from './item';
import { FEWEST_PAGES, HEADER, MARK, markOf, PAGE_SIZE, readHeader, SLOT_SIZE, SLOTS_AT } from './page';
import { readPartitionTable, USUAL_TABLE_ADDRESS, type Partition } from './partitions';

/** A page header is its state, 19 reserved bytes and a CRC. */
const HEADER_BITS = 200;
const TABLE_BITS = 100;

export function probe(image: Image): Guess[] {
  const hasPageAt = (offset: number): boolean => isInside(image, offset, PAGE_SIZE);
  const good = findAligned(
    image,
    PAGE_SIZE,
    (page) => hasPageAt(page) && image.u16(page + 2) === 0xffff && readHeader(image, page).used,
  );
  const listed = findAligned(image, PAGE_SIZE, (offset) => image.u8(offset) === 0xaa).flatMap((table) =>
    fromTable(image, table, good),
  );
  const isListed = (offset: number): boolean =>
    listed.some((guess) => spansOverlap(spanOf(guess), { offset, length: 1 }));
  const isDamagedPage = (page: number): boolean => hasPageAt(page) && !isListed(page) && looksDamaged(image, page);
  const unlisted = good.filter((page) => !isListed(page));
  const runs = pageRuns(image, withNeighbours(image, unlisted, isDamagedPage), PAGE_SIZE);
  return [...listed, ...runs.flatMap((run) => splitStores(image, run)).flatMap((run) => fromRun(image, run))];
}

function spanOf({ offset, params }: Guess): Span {
  return { offset, length: Number(params.pageCount) * PAGE_SIZE };
}

function fromTable(image: Image, table: number, good: number[]): NamedGuess[] {
  const partitions = readPartitionTable(image, table);
  const firstAfterTable = Math.min(
    ...partitions.map(({ address }) => address).filter((one) => one > USUAL_TABLE_ADDRESS),
  );
  const address = image.base + table;
  // A dump that starts at the table, or has other addresses than the chip's, puts the table where it cannot be.
  const placed = address >= USUAL_TABLE_ADDRESS && address < firstAfterTable;
  const origin = table - (placed ? address : USUAL_TABLE_ADDRESS);
  const isWhole = ({ size }: Partition): boolean => size % PAGE_SIZE === 0 && size <= MAX_REGION_SIZE;
  return partitions
    .filter((partition) => partition.isNvs && isWhole(partition))
    .flatMap(({ name, address, size }) => {
      const offset = origin + address;
      const pages = good.filter((page) => page >= offset && page < offset + size);
      if (offset < 0 || offset >= image.bytes.length || !(placed || pages.length)) return [];
      const why = `The partition table at ${image.at(table)} lists “${printable(name)}” as ${formatSize(size)} of NVS, in which ${headersSeen(pages)}.`;
      const guess = guessAt(image, offset, size / PAGE_SIZE, pages);
      return [{ ...guess, score: guess.score + TABLE_BITS, why, name }];
    });
}

function headersSeen(pages: number[]): string {
  return `${count(pages.length, 'page has', 'pages have')} an NVS header with a good CRC`;
}

function guessAt(image: Image, offset: number, pageCount: number, pages: number[]): Guess {
  return {
    offset,
    params: { pageCount, variant: pages.some((page) => hasZeroedSlot(image, page)) ? 'v6' : 'v5' },
    assumed: ['variant'],
    confidence: 'high',
    score: HEADER_BITS * pages.length,
    why: `${headersSeen(pages)}.`,
  };
}

/** Zeros that stand where a header did are the work of ESP-IDF 6; in data slots they mean nothing. */
function hasZeroedSlot(image: Image, page: number): boolean {
  for (let slot = page + SLOTS_AT; slot < page + PAGE_SIZE; slot += SLOT_SIZE) {
    if (markOf(image, slot) === MARK.erased && image.isFilled(slot, SLOT_SIZE, 0)) return true;
    slot += Math.max(image.u8(slot + 2) - 1, 0) * SLOT_SIZE;
  }
  return false;
}

/** A cut erase or program, or a flipped bit, leaves the bytes that are FF in every header as they were. */
function looksDamaged(image: Image, page: number): boolean {
  const alwaysErased = [
    ...image.view(page + 1, 3),
    ...image.view(page + HEADER.reserved, HEADER.crc - HEADER.reserved),
  ];
  const shaped = alwaysErased.filter((byte) => byte !== 0xff).length <= 1;
  return shaped || !flawOf(image, readItem(image, page + SLOTS_AT));
}

/** The good pages and the damaged ones next to them, or just beyond the spare page, in rising order. */
function withNeighbours(image: Image, good: number[], isDamaged: (page: number) => boolean): number[] {
  const pages = new Set(good);
  for (const page of pages) {
    for (const step of [-PAGE_SIZE, PAGE_SIZE]) {
      const next = image.isErased(page + step, PAGE_SIZE) ? page + 2 * step : page + step;
      if (!pages.has(next) && isDamaged(next) && !image.isErased(next, PAGE_SIZE)) pages.add(next);
    }
  }
  return [...pages].sort((a, b) => a - b);
}

/** No two pages of a partition have one sequence number, so a repeat starts the next partition. */
function splitStores(image: Image, run: PageRun): PageRun[] {
  const seen = new Set<number>();
  const stores: number[][] = [[]];
  for (const page of run.marked) {
    const { used, sequence } = readHeader(image, page);
    if (used && seen.has(sequence)) {
      stores.push([]);
      seen.clear();
    }
    if (used) seen.add(sequence);
    stores[stores.length - 1].push(page);
  }
  return stores.flatMap((marked, i) =>
    pageRuns(image, marked, PAGE_SIZE).map((one) => (i ? { ...one, before: [] } : one)),
  );
}

function fromRun(image: Image, run: PageRun): Guess[] {
  const pages = run.marked.filter((page) => readHeader(image, page).used);
  if (!pages.length) return [];
  // The driver's first page is the partition's first.
  const first = readHeader(image, run.offset);
  const before = first.used && first.sequence === 0 ? [] : run.before;
  const least = Math.max(FEWEST_PAGES, pages.length + 1);
  const place = placeRing(image, { ...run, before }, { least, usual: FEWEST_PAGES }) ?? {
    offset: run.offset - before.length * PAGE_SIZE,
    pageCount: before.length + run.pageCount + run.after.length,
    assumed: ['size'],
  };
  if (place.pageCount * PAGE_SIZE > MAX_REGION_SIZE) return [];
  const guess = guessAt(image, place.offset, place.pageCount, pages);
  return [{ ...guess, assumed: [...place.assumed, ...guess.assumed] }];
}
