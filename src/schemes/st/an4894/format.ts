import { concatBytes, uintBytes } from '../../../dump/bytes';
import type { Image, Span } from '../../../flash/image';
import { makeCrc, type Crc } from '../../mechanisms/crc';

/** In the order of their lines at the start of a page. */
export const MARKS = ['RECEIVE', 'ACTIVE', 'VALID', 'ERASING'] as const;
export const MARK_BYTE = 0xaa;
export const LAST_KEY = 0xfffe;
export const CRC_AT = 2;
export const DEFAULT_POLYNOMIAL = 0x8005;
export const HALF = 8;

export type Mark = (typeof MARKS)[number];
export type State = Mark | 'ERASED';
export type LineSize = 8 | 16;

/** What one flash line holds. */
export class Lines {
  readonly valueSize: number;
  /** Where the value's bytes lie in a line, in the value's order. */
  readonly valueParts: Span[];
  private readonly crc: Crc;
  /** The offsets of the bytes that the CRC covers: each word high byte first, and then the key. */
  private readonly covered: number[];
  private readonly input: Uint8Array;

  constructor(
    readonly size: LineSize,
    polynomial: number,
  ) {
    const wide = size === 16;
    this.valueSize = size - 4;
    this.valueParts = [...(wide ? [{ offset: HALF, length: HALF }] : []), { offset: 4, length: 4 }];
    this.covered = [...(wide ? [8, 12, 4] : [4]).flatMap((word) => [word + 3, word + 2, word + 1, word]), 1, 0];
    this.input = new Uint8Array(this.covered.length);
    this.crc = makeCrc({ width: 16, polynomial, init: 0xffff, reflectIn: false, reflectOut: false, xorOut: 0 });
  }

  /** The driver takes a 128-bit line for unused if either half is erased. */
  isUsed(image: Image, line: number): boolean {
    return !image.isErased(line, HALF) && (this.size === HALF || !image.isErased(line + HALF, HALF));
  }

  isZero(image: Image, line: number): boolean {
    return image.isFilled(line, this.size, 0);
  }

  /** Whether it has a legal key and the right CRC. */
  isSound(image: Image, line: number): boolean {
    const key = image.u16(line);
    return key > 0 && key <= LAST_KEY && image.u16(line + CRC_AT) === this.crcOf(image.bytes, line);
  }

  crcOf(bytes: Uint8Array, line: number): number {
    const { covered, input } = this;
    for (let i = 0; i < covered.length; i++) input[i] = bytes[line + covered[i]];
    return this.crc(input);
  }

  value(image: Image, line: number): Uint8Array {
    if (this.size === HALF) return image.view(line + 4, 4);
    return concatBytes(this.valueParts.map(({ offset, length }) => image.view(line + offset, length)));
  }

  /** A short value is filled up with zeros. */
  encode(key: number, value: Uint8Array): Uint8Array {
    const line = new Uint8Array(this.size);
    line.set(uintBytes(key, 2));
    let taken = 0;
    for (const { offset, length } of this.valueParts) line.set(value.subarray(taken, (taken += length)), offset);
    line.set(uintBytes(this.crcOf(line, 0), 2), CRC_AT);
    return line;
  }

  /** The highest mark whose line is used, whatever that line holds. */
  state(image: Image, page: number): State {
    for (let mark = MARKS.length - 1; mark >= 0; mark--) {
      if (this.isUsed(image, page + mark * this.size)) return MARKS[mark];
    }
    return 'ERASED';
  }
}

export interface Setup {
  pageSize: number;
  pageCount: number;
  lines: Lines;
  /** Records in a page. */
  perPage: number;
  variableCount: number;
  firstPage: number;
  eraseMode: 'forced' | 'conditional';
}

/** The offset of a page's record number `place`, from 0. */
export function lineAt({ pageSize, lines }: Setup, page: number, place: number): number {
  return page * pageSize + (MARKS.length + place) * lines.size;
}
