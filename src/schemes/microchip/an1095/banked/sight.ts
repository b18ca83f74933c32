// How a page of unknown flash looks when it is read as one family's.
import { Image } from '../../../../flash/image';
import { currentStatus, FAMILIES, hasPhantoms, isBlank, NO_ADDRESS, type Family } from './family';

/** No part is rated for more, so a higher count speaks against a header. */
export const MOST_CYCLES = 30000;

/** What one page holds, read as a family's slots. */
export interface Sight {
  offset: number;
  headed: boolean;
  /** Whether the status is just what the driver writes. */
  exact: boolean;
  count: number;
  addresses: number[];
  faults: number;
  full: boolean;
  /** Records that run on past the end, or a gap: the signs of a page size that is too small, or too large. */
  misfit: boolean;
}

/** An image in which phantom bytes do not count against a blank page. */
export class FamilyImage extends Image {
  constructor(
    image: Image,
    readonly family: Family,
  ) {
    super(image.bytes, image.base, family.erased);
  }

  override isErased(offset: number, length: number): boolean {
    return isBlank(this, this.family, offset, length);
  }
}

/** A current page's header, or one that has lost one of its two marks. */
export function isHeader(image: FamilyImage, offset: number): boolean {
  const { family } = image;
  const status = image.u8(offset + family.statusAt) | family.expired;
  if (status === 0xff || (status | family.inUse | family.current) !== 0xff) return false;
  const beside = image.u8(offset + family.statusAt + 1);
  return beside === (family === FAMILIES.pic18 ? 0xff : 0) && image.isErased(offset + 4, family.headerSize - 4);
}

/** Undefined if the page holds more than a little that the family's driver would not have written. */
export function look(image: FamilyImage, offset: number, pageSize: number): Sight | undefined {
  const { family } = image;
  const { slotSize, headerSize } = family;
  if (offset < 0 || offset + pageSize > image.bytes.length) return undefined;
  const status = image.u8(offset + family.statusAt);
  const headed = isHeader(image, offset);
  if (!headed && status !== 0xff) return undefined;
  const payload = family.addressSize + family.valueSize + Number(hasPhantoms(family));
  const newest = new Map<number, number>();
  const addresses: number[] = [];
  let end = offset + headerSize;
  let faults = 0;
  for (let slot = end; slot < offset + pageSize; slot += slotSize) {
    if (image.isErased(slot, slotSize)) continue;
    if (hasPhantoms(family) && image.u8(slot + 3) !== 0) return undefined;
    if (!image.isErased(slot + payload, slotSize - payload)) return undefined;
    const address = Math.min(image.uint(slot + family.addressAt, family.addressSize), NO_ADDRESS);
    const value = image.uint(slot + family.valueAt, family.valueSize);
    // The driver skips a write that changes nothing, whereas tables in code repeat themselves all the time.
    if (address === NO_ADDRESS || newest.get(address) === value) faults++;
    if (faults > 1 + addresses.length / 16) return undefined;
    newest.set(address, value);
    addresses.push(address);
    end = slot + slotSize;
  }
  if (headed && addresses.length && image.isErased(offset + headerSize, slotSize)) return undefined;
  const gapless = end === offset + headerSize + addresses.length * slotSize;
  const full = gapless && end === offset + pageSize;
  const overruns = full && image.u8(end + family.statusAt) !== 0xff && !isHeader(image, end);
  const exact = (status | family.expired) === currentStatus(family);
  const count = image.u16(offset + family.countAt);
  return { offset, headed, exact, count, addresses, faults, full, misfit: overruns || !gapless };
}

/** A pack writes its records in rising order. */
function risingRun({ addresses }: Sight): number {
  const fall = addresses.findIndex((address, i) => i > 0 && address <= addresses[i - 1]);
  return fall < 0 ? addresses.length : fall;
}

/** Whether one page is a fresh pack of the other, which may have been half erased since. */
export function isCopy(copy: Sight, source: Sight): boolean {
  const copied = new Set(copy.addresses);
  const covered = source.addresses.filter((address) => copied.has(address)).length;
  const sorted = risingRun(copy) === copy.addresses.length;
  return sorted && source.addresses.length > copied.size && covered > 0.75 * source.addresses.length;
}

/** Whether chance is ruled out. A PIC18 page has little form of its own, so its records must look like a log too. */
export function isConvincing(image: FamilyImage, sight: Sight): boolean {
  const { family } = image;
  const { addresses, count, exact, faults, misfit } = sight;
  if (!addresses.length || count > MOST_CYCLES) return false;
  const recent = addresses.slice(-32);
  const logLike = risingRun(sight) >= 12 || (recent.length === 32 && new Set(recent).size <= 8 && faults <= 1);
  if (family === FAMILIES.dspic33a) return true;
  if (family === FAMILIES.pic18) return (exact || count === 0) && (logLike || (exact && isTidy(sight)));
  // UTF-16 text has the shape of these slots too, but the blank flash after it has no phantom bytes.
  const phantomAfter = image.u8(sight.offset + family.headerSize + addresses.length * family.slotSize + 3) === 0;
  return logLike || (exact && !misfit && !faults && (count === 0 || (phantomAfter && !sight.full)));
}

/** A young store, or a sorted copy, with nothing odd in it. */
function isTidy(sight: Sight): boolean {
  const { count, faults, full, misfit } = sight;
  return !faults && !full && !misfit && (count === 0 || (count < 1000 && risingRun(sight) >= 3));
}
