import { count, formatSize } from '../../../dump/words';
import { Image } from '../../../flash/image';
import type { Guess } from '../../scheme';
import { isMarker, largestValue, SLOT, SLOT_BYTES, type Slot } from './format';
import { countLinks, findTables, fitPageSize, hasDataCrc, weight, type Table } from './tables';

/** A slot that links to the one before: its CRC, its `part` and its offset. */
const LINK_BITS = 32;
/** Blank pages that end within this many belong to the ring; more are other erased flash. */
const REACH = 16;
const USUAL_PAGE_COUNT = 3;
/** Those that give a slot of 8 bytes, the likeliest first. */
const SMALL_BLOCKS = [4, 8, 2, 1];

export function probe(whole: Image): Guess[] {
  const found = findTables(whole);
  const unclaimed = new Map(found.map((table) => [table.end, table]));
  return found
    .sort((a, b) => weight(b) - weight(a))
    .flatMap((seed) => {
      const pageSize = unclaimed.delete(seed.end) ? fitPageSize(whole, seed) : undefined;
      if (!pageSize) return [];
      const image = new Image(whole.bytes, whole.base, [seed.erased]);
      const tables = gather(image, seed, pageSize, unclaimed);
      return guess(image, tables, pageSize);
    });
}

/** The seed and the pages round it, lowest first. A ring has one gap, of the spare page and perhaps the write page. */
function gather(image: Image, seed: Table, pageSize: number, unclaimed: Map<number, Table>): Table[] {
  const tables = [seed];
  let hasGap = false;
  for (const step of [pageSize, -pageSize]) {
    for (let edge = seed, end = seed.end + step; Math.abs(end - edge.end) <= 3 * pageSize; end += step) {
      const table = unclaimed.get(end);
      if (table?.slotSize !== seed.slotSize) {
        if (hasGap || !maybeSpare(image, end, pageSize, seed.slotSize)) break;
        continue;
      }
      const crossesGap = end !== edge.end + step;
      if (end < pageSize || (crossesGap && !(step > 0 ? table : edge).closed)) break;
      hasGap ||= crossesGap;
      unclaimed.delete(end);
      tables.push((edge = table));
    }
  }
  return tables.sort((a, b) => a.end - b.end);
}

/** A cut erase, or a flipped bit, leaves the `part` bytes of the first slots as they were or erased. */
function maybeSpare(image: Image, end: number, pageSize: number, slotSize: number): boolean {
  if (end < pageSize || end > image.bytes.length) return false;
  const parts = Array.from({ length: 8 }, (_, i) => image.u8(end - (i + 1) * slotSize + SLOT.part));
  return parts.filter((part) => part !== 0xff && part !== image.erased[0]).length <= 1;
}

/** Adds the pages without slots that the ring must have. Their side does not change the values, so it is after if it can be. */
function place(
  image: Image,
  tables: Table[],
  pageSize: number,
): { offset: number; pageCount: number; assumed: string[] } {
  const { slotSize, end: firstEnd } = tables[0];
  const lastEnd = tables[tables.length - 1].end;
  const marked = (lastEnd - firstEnd) / pageSize + 1;
  const open = tables.findIndex(({ closed }) => !closed);
  const endsInside = open >= 0 && open < tables.length - 1;
  if (marked > tables.length || endsInside || isCollecting(tables)) {
    return { offset: firstEnd - pageSize, pageCount: marked, assumed: [] };
  }

  const needed = open < 0 ? 2 : 1;
  const isBlank = (end: number): boolean => end >= pageSize && image.isErased(end - pageSize, pageSize);
  const spares = (end: number, step: number, most: number): number => {
    let found = 0;
    for (let at = end + step; found < most && maybeSpare(image, at, pageSize, slotSize); at += step, found++) {
      if (found >= needed && !isBlank(at)) break;
    }
    return found;
  };
  const isBefore = isBlank(firstEnd - pageSize) && !maybeSpare(image, lastEnd + pageSize, pageSize, slotSize);
  const following = isBefore ? 0 : spares(lastEnd, pageSize, REACH);
  const preceding = spares(firstEnd, -pageSize, 1);
  const after = following < REACH ? following : Math.max(needed, USUAL_PAGE_COUNT - marked);
  const before = after ? 0 : preceding;
  const isOpenBefore = isBlank(firstEnd - (before + 1) * pageSize);
  const assumed = [...(isOpenBefore ? ['base'] : []), ...(after || !before || isOpenBefore ? ['size'] : [])];
  return { offset: firstEnd - (before + 1) * pageSize, pageCount: before + marked + after, assumed };
}

/** Whether the last page holds nothing but copies from the first, which then follows it in the ring. */
function isCollecting(tables: Table[]): boolean {
  const [victim, { end, slots, slotSize, closed }] = [tables[0], tables[tables.length - 1]];
  const originals = new Set(victim.slots.map(({ id, length }) => `${id}/${length}`));
  const isCopy = (slot: Slot, i: number): boolean =>
    slot.at === end - (i + 2) * slotSize && !isMarker(slot) && originals.has(`${slot.id}/${slot.length}`);
  // Drivers that write no markers leave every page looking like that.
  return victim.closed && !closed && victim.slots.some(isMarker) && slots.every(isCopy);
}

function guess(image: Image, tables: Table[], pageSize: number): Guess[] {
  const { slotSize } = tables[0];
  const slots = tables.flatMap((table) => table.slots);
  const blocks = slotSize > SLOT_BYTES ? [slotSize] : SMALL_BLOCKS;
  const links = blocks.map((size) => tables.reduce((sum, table) => sum + countLinks(table, size), 0));
  const linked = Math.max(...links);
  const fitting = blocks.filter((_, i) => links[i] === linked);
  const dataCrc = tables.some((table) => hasDataCrc(image, table, pageSize));
  const { offset, pageCount, assumed } = place(image, tables, pageSize);
  const params = {
    pageSize,
    pageCount,
    writeBlockSize: fitting[0],
    dataCrc,
  };
  const isEmpty = slots.every(({ length }) => !length);
  // One slot is too few to be sure, unless it is the very marker that a first mount leaves.
  const isSure = linked > 1 || (isMarker(slots[0]) && !tables[0].closed);
  if (!linked || pageCount < 2 || largestValue(params) < 1) return [];
  if (isEmpty) assumed.push('pageSize', 'dataCrc');
  if (fitting.length > 1) assumed.push('writeBlockSize');
  const where = `${count(tables.length, 'page')} of ${formatSize(pageSize)}`;
  return [
    {
      offset,
      params: { ...params, eraseValue: image.erased[0] },
      assumed,
      confidence: isSure ? 'high' : 'low',
      score: LINK_BITS * linked,
      why: `Slots of ${slotSize} bytes grow down from the end of ${where}; ${count(linked, 'has', 'have')} a good CRC-8 and a value that follows on from the one before.`,
    },
  ];
}
