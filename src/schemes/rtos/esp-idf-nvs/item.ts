// An item is a header slot and, for a string or a blob chunk, the data slots behind it.
import { uintBytes } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { encodeName, readName } from './names';
import { checksum, countMarks, MARK, PAGE_SIZE, SLOT_SIZE } from './page';

/** The data of one item: every slot of a page but the header's. */
export const MAX_DATA = 4000;
export const MAX_BLOB = 508_000;

export const ITEM = { crc: 4, key: 8, payload: 24, dataCrc: 28, chunkCount: 28, firstChunk: 29 };
export const TYPE = { u8: 0x01, string: 0x21, oldBlob: 0x41, chunk: 0x42, index: 0x48 };
export const TYPE_CODES = new Map(
  Object.entries({ u8: 0x01, i8: 0x11, u16: 0x02, i16: 0x12, u32: 0x04, i32: 0x14, u64: 0x08, i64: 0x18 }),
)
  .set('string', TYPE.string)
  .set('blob', TYPE.index);
export const TYPE_NAMES = new Map(Array.from(TYPE_CODES, ([name, code]) => [code, name]))
  .set(TYPE.oldBlob, 'blob')
  .set(TYPE.chunk, 'blob chunk');
export const NO_CHUNK = 0xff;
/** A blob's chunks are numbered from 0 and from this in turn, so that its old and new ones can be told apart. */
export const UPPER_CHUNKS = 0x80;
/** The namespace whose items name the others. */
export const NAMESPACES = 0;

/** Namespace, key and chunk are an item's identity; its type is not part of that. */
export interface Identity {
  namespace: number;
  key: string;
  chunk: number;
}

export interface Item extends Identity {
  offset: number;
  type: number;
  span: number;
  /** Bytes in the value, or for a blob's index in all its chunks. */
  size: number;
}

export function isAllWritten(image: Image, { offset, span }: Item): boolean {
  return countMarks(image, offset, span, MARK.written) === span;
}

const covered = new Uint8Array(SLOT_SIZE - 4);

/** Over the header slot without the CRC's own four bytes. */
export function itemChecksum(bytes: Uint8Array, slot: number): number {
  for (let i = 0; i < covered.length; i++) covered[i] = bytes[slot + (i < ITEM.crc ? i : i + 4)];
  return checksum(covered);
}

export function hasData(type: number): boolean {
  return type === TYPE.string || type === TYPE.oldBlob || type === TYPE.chunk;
}

/** Reads any slot as if it were a header. */
export function readItem(image: Image, offset: number): Item {
  const { bytes } = image;
  const type = bytes[offset + 1];
  const payload = offset + ITEM.payload;
  return {
    offset,
    namespace: bytes[offset],
    type,
    span: bytes[offset + 2],
    chunk: bytes[offset + 3],
    key: readName(bytes, offset + ITEM.key),
    size: hasData(type) ? image.u16(payload) : type === TYPE.index ? image.u32(payload) : type & 0x0f,
  };
}

export type Flaw = 'crc' | 'type' | 'shape';

/** Why the driver rejects a header, if it does. */
export function flawOf(image: Image, { offset, type, span, chunk, size }: Item): Flaw | undefined {
  if (image.u32(offset + ITEM.crc) !== itemChecksum(image.bytes, offset)) return 'crc';
  if (!TYPE_NAMES.has(type)) return 'type';
  if (span !== spanOf(type, size) || (offset % PAGE_SIZE) + span * SLOT_SIZE > PAGE_SIZE) return 'shape';
  if (type === TYPE.index && (chunk !== NO_CHUNK || size > MAX_BLOB)) return 'shape';
  return type === TYPE.chunk && chunk === NO_CHUNK ? 'shape' : undefined;
}

export function spanOf(type: number, size: number): number {
  return hasData(type) ? 1 + Math.ceil(size / SLOT_SIZE) : 1;
}

export function endOf({ offset, span }: Item): number {
  return offset + span * SLOT_SIZE;
}

export function sameIdentity(a: Identity, b: Identity): boolean {
  return a.key === b.key && a.namespace === b.namespace && a.chunk === b.chunk;
}

export function isNamespace({ namespace, type }: Pick<Item, 'namespace' | 'type'>): boolean {
  return namespace === NAMESPACES && type === TYPE.u8;
}

/** The bytes of any item but an index, unless they fail their CRC. */
export function dataOf(image: Image, { offset, type, size }: Item): Uint8Array | undefined {
  if (!hasData(type)) return image.view(offset + ITEM.payload, size);
  const start = offset + SLOT_SIZE;
  const intact = image.u32(offset + ITEM.dataCrc) === checksum(image.bytes, start, start + size);
  return intact ? image.view(start, size) : undefined;
}

/** The numbers of the chunks that a blob's index lists. */
export function chunkNumbers(image: Image, { offset }: Item): number[] {
  const numbers: number[] = [];
  for (let i = 0; i < image.u8(offset + ITEM.chunkCount); i++) numbers.push(image.u8(offset + ITEM.firstChunk) + i);
  return numbers;
}

/** The header slot for a value; for an index, `value` is its payload. */
export function encodeItem({ namespace, key, chunk }: Identity, type: number, value: Uint8Array): Uint8Array {
  const slot = new Uint8Array(SLOT_SIZE).fill(0xff, ITEM.payload);
  slot.set([namespace, type, spanOf(type, value.length), chunk]);
  slot.set(encodeName(key), ITEM.key);
  slot.set(hasData(type) ? uintBytes(value.length, 2) : value, ITEM.payload);
  if (hasData(type)) slot.set(uintBytes(checksum(value), 4), ITEM.dataCrc);
  slot.set(uintBytes(itemChecksum(slot, 0), 4), ITEM.crc);
  return slot;
}

/** As in "entry ssid", for a reason or a message; `key` may add the namespace. */
export function describeItem(item: Identity & Pick<Item, 'type'>, key = item.key): string {
  if (item.type === TYPE.chunk) return `chunk ${item.chunk} of blob ${key}`;
  if (item.type === TYPE.index) return `the index of blob ${key}`;
  return isNamespace(item) ? `namespace ${item.key}` : `entry ${key}`;
}
