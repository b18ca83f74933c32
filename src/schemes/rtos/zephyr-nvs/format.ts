// The bytes: values grow up from the start of a page, and the slots that list them grow down from its end.
import { roundUp, uintBytes } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { makeCrc } from '../../mechanisms/crc';

export const SLOT = { id: 0, offset: 2, length: 4, part: 6, crc: 7 };
/** A slot without its padding. */
export const SLOT_BYTES = 8;
/** The id of close slots and markers. */
export const NO_ID = 0xffff;
export const DATA_CRC_SIZE = 4;
/** Offsets have 16 bits. */
export const MAX_PAGE_SIZE = 0x10000;
export const WRITE_BLOCK_SIZES = [1, 2, 4, 8, 16, 32];

export interface Setup {
  pageSize: number;
  pageCount: number;
  writeBlockSize: number;
  dataCrc: boolean;
}

/** An allocation table entry (ATE). */
export interface Slot {
  /** Where the slot itself is, in the region. */
  at: number;
  id: number;
  /** Of the value, in the slot's page. */
  offset: number;
  /** With the data CRC, if there is one; 0 is a delete. */
  length: number;
}

const crc8 = makeCrc({ width: 8, polynomial: 0x07, init: 0xff, reflectIn: false, reflectOut: false, xorOut: 0 });
export const dataChecksum = makeCrc('crc-32/iso-hdlc');

export function slotChecksum(bytes: ArrayLike<number>, at: number): number {
  return crc8(bytes, at, at + SLOT.crc);
}

export function readSlot(image: Image, at: number): Slot {
  return { at, id: image.u16(at), offset: image.u16(at + SLOT.offset), length: image.u16(at + SLOT.length) };
}

export function passesCrc(bytes: Uint8Array, at: number): boolean {
  return bytes[at + SLOT.crc] === slotChecksum(bytes, at);
}

/** Whether the `length` bytes at `start` end in the CRC of those before it. */
export function endsInCrc(image: Image, start: number, length: number): boolean {
  const size = length - DATA_CRC_SIZE;
  return size >= 0 && image.u32(start + size) === dataChecksum(image.view(start, size));
}

export function encodeSlot(id: number, offset: number, length: number, part = 0xff): Uint8Array {
  const slot = Uint8Array.of(...uintBytes(id, 2), ...uintBytes(offset, 2), ...uintBytes(length, 2), part, 0);
  slot[SLOT.crc] = slotChecksum(slot, 0);
  return slot;
}

export function isMarker({ id, length }: Slot): boolean {
  return id === NO_ID && length === 0;
}

export function slotSizeOf(writeBlockSize: number): number {
  return roundUp(SLOT_BYTES, writeBlockSize);
}

/** A page holds a value beside its close slot, a marker, the value's slot and one that is kept for a delete. */
export function largestValue({ pageSize, writeBlockSize, dataCrc }: Setup): number {
  return pageSize - 4 * slotSizeOf(writeBlockSize) - (dataCrc ? DATA_CRC_SIZE : 0);
}
