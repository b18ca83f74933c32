import type { Image } from '../../../flash/image';

export const HEADER_SIZE = 48;
/** Each header flag has a 16-byte ECC line to itself. */
export const FLAG_OFFSETS = [0, 16, 32];
export const SET = 0xaa;
export const FREE = 0xff;
export const ID_AT = 1;
export const DATA_AT = 3;
/** The flag, the id and the checksum. */
export const OVERHEAD = 4;
/** The least that the boot ROM's IAP call programs. */
export const BLOCK_SIZE = 256;

/** Each state has one more flag set than the one before. */
export const STATES = ['empty', 'initializing', 'valid', 'invalid'] as const;
export type State = (typeof STATES)[number] | 'garbled';

export interface Setup {
  pageSize: number;
  /** The offset of each page. */
  pages: number[];
  recordSize: number;
  /** Records in a page. */
  slots: number;
  maxVariables: number;
}

export function stateOf(image: Image, page: number): State {
  let set = 0;
  while (set < FLAG_OFFSETS.length && image.u8(page + FLAG_OFFSETS[set]) === SET) set++;
  return FLAG_OFFSETS.every((at, i) => i < set || image.u8(page + at) === FREE) ? STATES[set] : 'garbled';
}

/** What the last byte of the record at `offset` should be. */
export function checksumOf(bytes: Uint8Array, offset: number, recordSize: number): number {
  let sum = 0;
  for (let at = offset + ID_AT; at < offset + recordSize - 1; at++) sum += bytes[at];
  return -sum & 0xff;
}

export function isSound({ bytes }: Image, offset: number, recordSize: number): boolean {
  return bytes[offset] === SET && bytes[offset + recordSize - 1] === checksumOf(bytes, offset, recordSize);
}
