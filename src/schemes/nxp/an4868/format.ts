import { roundUp } from '../../../dump/bytes';
import type { Image, Span } from '../../../flash/image';
import type { Page } from '../../store';

export const BLANK = 0xffffffff;
export const MARK = 0x0000ffff;
export const COMPLETE = 0xffff0000;
export const DELETED = 0;
/** In the driver's interface the top bit of an id is a flag. */
export const LAST_ID = 0x7fff;

/** The words of a page's header, each at the start of an ECC unit. */
export const HEADER = { active: 0, eraseCount: 1, dead: 2, copyDone: 3 };
export type HeaderWord = keyof typeof HEADER;

export type State = 'dead' | 'erased' | 'invalid' | 'active' | 'copydone' | 'update' | 'spare';
export type Block = Page & { status: State };

/** Where things lie in a page and in a record. With a `dataSize`, records are fixed and have no size field. */
export class Format {
  readonly headerSize: number;
  readonly statusSize: number;
  readonly idAt: number;
  /** The bytes that every record has. They hold the start of the value. */
  readonly headSize: number;
  /** The value's bytes that lie between the status and the id. */
  readonly beforeId: number;
  /** Where the value starts, or goes on, after the id and the size. */
  readonly dataAt: number;

  constructor(
    readonly eccSize: number,
    readonly dataSize?: number,
  ) {
    const fixed = dataSize !== undefined;
    this.headerSize = 4 * eccSize;
    this.statusSize = Math.min(eccSize, 8);
    this.idAt = fixed ? this.statusSize : eccSize;
    this.headSize = fixed && eccSize > 8 ? eccSize : 2 * eccSize;
    this.beforeId = this.idAt - this.statusSize;
    this.dataAt = this.idAt + (fixed ? 2 : 4);
  }

  /** The value's bytes that lie beyond the head. */
  tailSize(size: number): number {
    return Math.max(size - this.beforeId - (this.headSize - this.dataAt), 0);
  }

  recordLength(size: number): number {
    return this.headSize + roundUp(this.tailSize(size), this.eccSize);
  }

  /** The largest value whose record takes no more than `room`. */
  largestValue(room: number): number {
    return room - (room % this.eccSize) - this.dataAt + this.beforeId;
  }

  id(image: Image, record: number): number {
    return image.u16(record + this.idAt, 'big');
  }

  size(image: Image, record: number): number {
    if (this.dataSize !== undefined) return this.dataSize;
    const size = image.u16(record + this.idAt + 2, 'big');
    return size === 0xffff && statusOf(image, record) === BLANK ? 0 : size;
  }

  /** How far the driver steps over a record: it keeps the length in 16 bits. */
  step(image: Image, record: number): number {
    return this.recordLength(this.size(image, record)) & 0xffff;
  }

  /** The one or two runs of bytes that make up the value. */
  valueSpans(image: Image, record: number): Span[] {
    const size = this.size(image, record);
    const early = { offset: record + this.statusSize, length: Math.min(size, this.beforeId) };
    const late = { offset: record + this.dataAt, length: size - early.length };
    return [early, late].filter(({ length }) => length);
  }

  value(image: Image, record: number): Uint8Array {
    const size = this.size(image, record);
    if (size <= this.beforeId) return image.view(record + this.statusSize, size);
    if (!this.beforeId) return image.view(record + this.dataAt, size);
    const value = image.copy(record + this.dataAt - this.beforeId, size);
    value.set(image.view(record + this.statusSize, this.beforeId));
    return value;
  }

  wordAt(page: Span, word: HeaderWord): number {
    return page.offset + HEADER[word] * this.eccSize;
  }

  word(image: Image, page: Span, word: HeaderWord): number {
    return image.u32(this.wordAt(page, word), 'big');
  }

  hasRecords(image: Image, { offset, length }: Span): boolean {
    return !image.isErased(offset + this.headerSize, length - this.headerSize);
  }

  state(image: Image, page: Span): State {
    const isSet = (word: HeaderWord): boolean => this.word(image, page, word) !== BLANK;
    if (isSet('dead')) return 'dead';
    if (!isSet('eraseCount')) return image.isErased(page.offset, page.length) ? 'erased' : 'invalid';
    if (isSet('active')) return 'active';
    if (this.hasRecords(image, page)) return isSet('copyDone') ? 'copydone' : 'update';
    return isSet('copyDone') ? 'invalid' : 'spare';
  }
}

export interface Setup {
  format: Format;
  pages: Span[];
  activePages: number;
  programSize: number;
  cacheEntries: number;
}

export function statusOf(image: Image, record: number): number {
  return image.u32(record, 'big');
}
