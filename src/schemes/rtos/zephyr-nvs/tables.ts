// Finds runs of slots in an image whose pages are unknown, and works out what they say about the parameters.
import { roundUp } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import {
  DATA_CRC_SIZE,
  endsInCrc,
  isMarker,
  MAX_PAGE_SIZE,
  passesCrc,
  readSlot,
  SLOT,
  SLOT_BYTES,
  type Slot,
} from './format';

/** Pages are looked for at multiples of this. */
const ALIGNMENT = 256;
const SLOT_SIZES = [8, 16, 32];
const MOST_BAD_IN_A_ROW = 3;
const USUAL_PAGE_SIZE = 4096;
/** Behind the last value there may be one whose slot was never written. */
const UNLISTED_BYTES = 128;

/** The slots below what may be the end of a page. */
export interface Table {
  end: number;
  slotSize: number;
  /** The valid ones, oldest first; there is at least one. */
  slots: Slot[];
  closed: boolean;
  erased: number;
}

/** Highest first. */
export function findTables(image: Image): Table[] {
  const { bytes } = image;
  const tables: Table[] = [];
  for (let end = bytes.length - ((image.base + bytes.length) % ALIGNMENT); end >= ALIGNMENT; end -= ALIGNMENT) {
    if (!mayEndPage(bytes, end)) continue;
    const [best] = SLOT_SIZES.flatMap((size) => readTable(image, end, size) ?? []).sort(
      (a, b) => weight(b) - weight(a),
    );
    if (!best) continue;
    tables.push(best);
    while (end - ALIGNMENT > lowestOf(best)) end -= ALIGNMENT;
  }
  return tables;
}

export function weight({ slots, closed }: Table): number {
  return slots.length + Number(closed);
}

/** The first value of a page is at offset 0, and `part` is 0xFF. The second slot stands in for a damaged first. */
function mayEndPage(bytes: Uint8Array, end: number): boolean {
  for (let size = SLOT_BYTES; size <= 32; size *= 2) {
    const first = end - 2 * size;
    if (bytes[first + SLOT.part] === 0xff && !bytes[first + SLOT.offset + 1] && passesCrc(bytes, first)) return true;
    const second = first - size;
    if (bytes[second + SLOT.part] === 0xff && bytes[second + SLOT.offset + 1] < 0x10 && passesCrc(bytes, second))
      return true;
  }
  return false;
}

function readTable(image: Image, end: number, slotSize: number): Table | undefined {
  const isUniform = (at: number, length: number): boolean =>
    image.isFilled(at, length, 0xff) || image.isFilled(at, length, 0);
  const slots: Slot[] = [];
  let at = end - 2 * slotSize;
  for (let bad = 0, dataEnd = 0; bad < MOST_BAD_IN_A_ROW && !isUniform(at, SLOT_BYTES); at -= slotSize) {
    const slot = readSlot(image, at);
    const fits = slot.offset >= dataEnd && slot.offset + slot.length + end - at <= Math.min(end, MAX_PAGE_SIZE);
    if (fits && passesCrc(image.bytes, at) && isUniform(at + SLOT_BYTES, slotSize - SLOT_BYTES)) {
      slots.push(slot);
      dataEnd = slot.offset + slot.length;
      bad = 0;
    } else bad++;
  }
  if (!slots.length) return undefined;
  const closed = !isUniform(end - slotSize, SLOT_BYTES);
  // What a cut erase leaves of a table can look like one that ends elsewhere, but has neither mark of a page's end.
  const isEnd = slots[0].offset === 0 || !closed || isMarker(readSlot(image, end - slotSize));
  if (!isEnd) return undefined;
  const erased = image.isFilled(closed ? at : end - slotSize, SLOT_BYTES, 0) ? 0 : 0xff;
  return { end, slotSize, slots, closed, erased };
}

function lowestOf({ slots }: Table): number {
  return slots[slots.length - 1].at;
}

/** How many values start exactly where the one before ends, after padding. */
export function countLinks({ slots }: Table, writeBlockSize: number): number {
  const endOf = (slot?: Slot): number => (slot ? roundUp(slot.offset + slot.length, writeBlockSize) : 0);
  return slots.filter(({ offset }, i) => offset === endOf(slots[i - 1])).length;
}

/** Whether most of the values end in their CRC. */
export function hasDataCrc(image: Image, { end, slots }: Table, pageSize: number): boolean {
  const values = slots.filter(({ length }) => length);
  const checked = values.filter(
    ({ offset, length }) => length > DATA_CRC_SIZE && endsInCrc(image, end - pageSize + offset, length),
  );
  return 2 * checked.length > values.length;
}

/** A good close slot tells the size. Otherwise it is the one that best fits the values; with none, that is a guess. */
export function fitPageSize(image: Image, table: Table): number | undefined {
  const { end, slots, slotSize } = table;
  const newest = slots[slots.length - 1];
  const dataEnd = newest.offset + newest.length;
  const least = roundUp(dataEnd + end - newest.at, ALIGNMENT);
  const most = Math.min(end, MAX_PAGE_SIZE);
  const close = readSlot(image, end - slotSize);
  const told = close.offset + end - newest.at;
  if (isMarker(close) && told % ALIGNMENT === 0 && told >= least && told <= most) return told;

  let best: { size: number; misfit: number } | undefined;
  for (let size = least; size <= most; size += ALIGNMENT) {
    if (size % 1024 && 1024 % size) continue;
    const start = end - size;
    const inGap = countProgrammed(image, table, start + dataEnd + UNLISTED_BYTES, newest.at);
    if (best && inGap > best.misfit) break;
    const misfit = inGap + valuesMisfit(image, table, start, dataEnd);
    const isUsual = !dataEnd && size <= USUAL_PAGE_SIZE;
    if (!best || misfit < best.misfit || (misfit === best.misfit && isUsual)) best = { size, misfit };
  }
  if (!best) return undefined;
  const [gap, spare] = [newest.at - (end - best.size + dataEnd), blankAfter(image, table)];
  // A large value with no slot fills the page, and then any size fits. The blank page after it says more.
  const isFilled = 2 * countProgrammed(image, table, newest.at - gap, newest.at) > Math.max(gap, UNLISTED_BYTES);
  return isFilled && spare > best.size && spare <= most ? spare : best.size;
}

/** The largest power of two, up to the usual page size, that is blank after the table. */
function blankAfter(image: Image, table: Table): number {
  let size = USUAL_PAGE_SIZE;
  while (size >= ALIGNMENT && countProgrammed(image, table, table.end, table.end + size)) size /= 2;
  return size;
}

/** Erased bytes in the values and programmed ones in their padding, if the page starts at `start`. */
function valuesMisfit(image: Image, table: Table, start: number, dataEnd: number): number {
  const all = countProgrammed(image, table, start, start + dataEnd);
  if (dataEnd && !all) return MAX_PAGE_SIZE;
  return table.slots.reduce((misfit, { offset, length }) => {
    const programmed = countProgrammed(image, table, start + offset, start + offset + length);
    return misfit + length - 2 * programmed;
  }, all);
}

function countProgrammed({ bytes }: Image, { erased }: Table, from: number, to: number): number {
  let found = 0;
  for (let at = from; at < to; at++) if (bytes[at] !== erased) found++;
  return found;
}
