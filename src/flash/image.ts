import type { Endian } from '../dump/bytes';
import { formatAddress } from '../dump/words';

/** A run of bytes, counted from the start of its region. */
export interface Span {
  offset: number;
  length: number;
}

export function spansOverlap(a: Span, b: Span): boolean {
  return a.offset < b.offset + b.length && b.offset < a.offset + a.length;
}

export function fillErased(bytes: Uint8Array, erased: readonly number[]): Uint8Array {
  if (erased.length === 1) return bytes.fill(erased[0]);
  bytes.set(erased.slice(0, bytes.length));
  for (let done = erased.length; done < bytes.length; done *= 2) bytes.copyWithin(done, 0, done);
  return bytes;
}

export function blankBytes(size: number, erased: readonly number[]): Uint8Array {
  return fillErased(new Uint8Array(size), erased);
}

/** Read access to a region's bytes, by offset. A read past either end sees 0xFF, so damage cannot make it throw. */
export class Image {
  constructor(
    readonly bytes: Uint8Array,
    readonly base: number,
    /** What erased flash reads as, repeated. */
    readonly erased: readonly number[] = [0xff],
  ) {}

  u8(offset: number): number {
    return this.bytes[offset] ?? 0xff;
  }

  u16(offset: number, endian: Endian = 'little'): number {
    const first = this.u8(offset);
    const second = this.u8(offset + 1);
    return endian === 'little' ? first | (second << 8) : (first << 8) | second;
  }

  u32(offset: number, endian: Endian = 'little'): number {
    const first = this.u16(offset, endian);
    const second = this.u16(offset + 2, endian);
    return (endian === 'little' ? first | (second << 16) : (first << 16) | second) >>> 0;
  }

  /** An unsigned integer of up to 6 bytes. */
  uint(offset: number, size: number, endian: Endian = 'little'): number {
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.u8(offset + (endian === 'big' ? i : size - 1 - i));
    return value;
  }

  /** A window on the bytes, not a copy: on a `Flash` it changes with them. */
  view(offset: number, length: number): Uint8Array {
    return this.bytes.subarray(offset, offset + length);
  }

  copy(offset: number, length: number): Uint8Array {
    return this.bytes.slice(offset, offset + length);
  }

  holds(offset: number, expected: ArrayLike<number>): boolean {
    for (let i = 0; i < expected.length; i++) if (this.bytes[offset + i] !== expected[i]) return false;
    return true;
  }

  isFilled(offset: number, length: number, byte: number): boolean {
    const { bytes } = this;
    const end = Math.min(offset + length, bytes.length);
    for (let i = Math.max(offset, 0); i < end; i++) if (bytes[i] !== byte) return false;
    return true;
  }

  isErased(offset: number, length: number): boolean {
    const { erased } = this;
    return erased.length === 1 ? this.isFilled(offset, length, erased[0]) : this.usedLength(offset, length) === 0;
  }

  /** The length that is left when the erased tail is cut off. */
  usedLength(offset: number, length: number): number {
    const { bytes, erased } = this;
    let end = Math.min(offset + length, bytes.length);
    while (end > offset && bytes[end - 1] === erased[(end - 1) % erased.length]) end--;
    return Math.max(end - offset, 0);
  }

  /** The address of an offset, for a message. */
  at(offset: number): string {
    return formatAddress(this.base + offset);
  }
}
