// The PIC32 layout: a header word, a table of 16-bit tags, and a table of 32-bit values.
import type { Image } from '../../../../flash/image';
import { Ring } from '../../../mechanisms/ring';

export const PAGE_SIZE = 4096;
export const PAGE_COUNT = 3;
export const RECORD_COUNT = 680;
export const TAGS_AT = 16;
export const NO_TAG = 0xffff;
export const RING = new Ring(PAGE_COUNT);

const VALUES_AT = TAGS_AT + 2 * RECORD_COUNT;
const KEY_BITS = 10;

/** The words that the driver programs over a header; the low half is the erase count. */
export const MARKS = { spare: 0xffff0000, expired: 0xffef0000, current: 0xfffdffff, closed: 0xfff9ffff };

export function checksum(value: number): number {
  let sum = 0;
  for (let rest = value; rest; rest >>>= 2) sum += rest & 3;
  return sum;
}

export function makeTag(key: number, value: number): number {
  return key | (checksum(value) << KEY_BITS);
}

export function keyOf(tag: number): number {
  return tag & (2 ** KEY_BITS - 1);
}

export function checksumOf(tag: number): number {
  return tag >> KEY_BITS;
}

/** One page as the driver sees it. It keeps nothing, so it stays true while the flash changes. */
export class Pic32Page {
  constructor(
    private readonly image: Image,
    readonly start: number,
  ) {}

  get header(): number {
    return this.image.u32(this.start);
  }

  get count(): number {
    return this.header & 0xffff;
  }

  get isActive(): boolean {
    return !(this.header & (1 << 17));
  }

  get isCurrent(): boolean {
    return this.isActive && Boolean(this.header & (1 << 18));
  }

  get isExpired(): boolean {
    return !(this.header & (1 << 20));
  }

  /** Even records have the upper half of their word. */
  tagAt(record: number): number {
    return this.start + TAGS_AT + 2 * (record ^ 1);
  }

  valueAt(record: number): number {
    return this.start + VALUES_AT + 4 * record;
  }

  tag(record: number): number {
    return this.image.u16(this.tagAt(record));
  }

  value(record: number): number {
    return this.image.u32(this.valueAt(record));
  }

  isSound(record: number): boolean {
    return checksumOf(this.tag(record)) === checksum(this.value(record));
  }

  /** `RECORD_COUNT` when the page is full. */
  nextRecord(): number {
    let record = 0;
    while (record < RECORD_COUNT && this.tag(record) !== NO_TAG) record++;
    return record;
  }

  get isFull(): boolean {
    return this.nextRecord() === RECORD_COUNT;
  }
}

export function pagesOf(image: Image, offset = 0): Pic32Page[] {
  return RING.all.map((page) => new Pic32Page(image, offset + page * PAGE_SIZE));
}
