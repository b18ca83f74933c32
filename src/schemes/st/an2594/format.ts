import type { Image } from '../../../flash/image';
import { Marks } from '../../mechanisms/marks';

export const STATUS = new Marks({ ERASED: [0xff, 0xff], RECEIVE: [0xee, 0xee], VALID: [0x00, 0x00] }, 'OTHER');
export type Status = ReturnType<typeof STATUS.read>;

/** A page is a row of slots, each a value and a key of one width; the first slot is the header. */
export class Slots {
  readonly size: number;
  readonly keyAt: number;
  readonly valueAt: number;
  readonly noKey: number;
  /** The key table of ST's example. */
  readonly exampleKeys: number[];

  constructor(
    readonly width: number,
    keyFirst = false,
  ) {
    this.size = 2 * width;
    [this.keyAt, this.valueAt] = keyFirst ? [0, width] : [width, 0];
    this.noKey = 256 ** width - 1;
    this.exampleKeys = width === 1 ? [0x55, 0x66, 0x77] : [0x5555, 0x6666, 0x7777];
  }

  key(image: Image, slot: number): number {
    return this.width === 2 ? image.u16(slot + this.keyAt) : image.uint(slot + this.keyAt, this.width);
  }
}

export interface Setup {
  pageSize: number;
  /** The offset of each page. */
  pages: number[];
  slots: Slots;
  /** The firmware's key table, if it is known. */
  keys?: number[];
  variant: 'stdperiph' | 'cube' | 'cube-legacy';
  /** Set for the forms that the note describes and no driver has. */
  noteOnly: boolean;
}
