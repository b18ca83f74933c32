// A page is a header, a bitmap with a mark for each slot, and the slots.
import { padBytes, uintBytes } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { makeCrc } from '../../mechanisms/crc';
import { Marks } from '../../mechanisms/marks';

export const PAGE_SIZE = 4096;
/** In a partition that can be written. */
export const FEWEST_PAGES = 3;
export const SLOT_SIZE = 32;
export const SLOT_COUNT = 126;
export const BITMAP_AT = 32;
export const SLOTS_AT = 64;

export const HEADER = { sequence: 4, version: 8, reserved: 9, crc: 28 };
/** The newest format that the driver knows. The byte counts down: 0xFF is format 1. */
export const VERSION = 0xfe;
export const STATE = new Marks(
  {
    UNINITIALIZED: [0xff, 0xff, 0xff, 0xff],
    ACTIVE: [0xfe, 0xff, 0xff, 0xff],
    FULL: [0xfc, 0xff, 0xff, 0xff],
    FREEING: [0xf8, 0xff, 0xff, 0xff],
  },
  'CORRUPT',
);
export type State = ReturnType<typeof STATE.read>;

/** A slot's two bits in the bitmap. */
export const MARK = { erased: 0, illegal: 1, written: 2, empty: 3 };

export const checksum = makeCrc({
  width: 32,
  polynomial: 0x04c11db7,
  init: 0,
  reflectIn: true,
  reflectOut: true,
  xorOut: ~0,
});

export function pageOf(offset: number): number {
  return Math.floor(offset / PAGE_SIZE);
}

export function pageChecksum({ bytes }: Image, page: number): number {
  return checksum(bytes, page + HEADER.sequence, page + HEADER.crc);
}

export interface PageHeader {
  state: State;
  sequence: number;
  /** Whether the driver counts the page as used; any other page is free. */
  used: boolean;
  tooNew: boolean;
}

export function readHeader(image: Image, page: number): PageHeader {
  const stored = STATE.read(image, page);
  const checked = stored !== 'UNINITIALIZED' && image.u32(page + HEADER.crc) === pageChecksum(image, page);
  return {
    state: checked || stored === 'UNINITIALIZED' ? stored : 'CORRUPT',
    sequence: image.u32(page + HEADER.sequence),
    used: checked && stored !== 'CORRUPT',
    tooNew: checked && image.u8(page + HEADER.version) < VERSION,
  };
}

export function encodeHeader(sequence: number): Uint8Array {
  const header = padBytes(STATE.bytes.ACTIVE, BITMAP_AT);
  header.set([...uintBytes(sequence, 4), VERSION], HEADER.sequence);
  header.set(uintBytes(checksum(header, HEADER.sequence, HEADER.crc), 4), HEADER.crc);
  return header;
}

/** Where a slot's mark begins, in bits from the start of the region. */
export function markBit(slot: number): number {
  const inPage = slot % PAGE_SIZE;
  return (slot - inPage + BITMAP_AT) * 8 + ((inPage - SLOTS_AT) >> 4);
}

export function markOf({ bytes }: Image, slot: number): number {
  const bit = markBit(slot);
  return (bytes[bit >> 3] >> (bit & 7)) & 3;
}

export function countMarks(image: Image, first: number, slots: number, mark: number): number {
  let found = 0;
  for (let i = 0; i < slots; i++) if (markOf(image, first + i * SLOT_SIZE) === mark) found++;
  return found;
}
