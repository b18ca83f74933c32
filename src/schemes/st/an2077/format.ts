import { uintBytes, type Endian } from '../../../dump/bytes';
import type { Image, Span } from '../../../flash/image';

export const WORD = 4;
export const VALID_MARK = 0x600d;

/** The concept's bank status byte, in the order that a bank goes through. */
const BANK_STATUS = {
  ERASED: 0xff,
  ACTIVE: 0x7f,
  ERASE_STARTED: 0x3f,
  ERASE_DONE: 0x1f,
  PROGRAM_STARTED: 0x0f,
  PROGRAM_DONE: 0x07,
  OTHER_ACTIVE: 0x03,
};

/** The concept's two bits of a data set. The example has one: 1 for unused, 0 for written. */
export const SET_STATUS = { unused: 0b11, valid: 0b01, old: 0b00, reserved: 0b10 };

export type Mark = keyof typeof BANK_STATUS | 'VALID';
export type Status = Mark | 'OTHER';

export interface Setup {
  variant: 'example' | 'concept';
  pageSize: number;
  setSize: number;
  maxCount1: number;
  maxCount2: number;
  dataOffset: number;
  statusOffset: number;
  bitOrder: 'lsb-first' | 'msb-first';
  endian: Endian;
  markSize: 2 | 4;
  counting: 'leading' | 'all';
  bitsTogether: boolean;
  newFirst: boolean;
  initAtBoot: boolean;
}

export function bitsPerSet({ variant }: Pick<Setup, 'variant'>): number {
  return variant === 'example' ? 1 : 2;
}

/** The most data sets that fit before the mark, in whole words of status bits: 1984 in the example's 8 KiB. */
export function roomFor(setup: Pick<Setup, 'variant' | 'pageSize' | 'setSize'>): { sets: number; statusSize: number } {
  const perWord = 32 / bitsPerSet(setup);
  const words = Math.floor((setup.pageSize - WORD) / (perWord * setup.setSize + WORD));
  return { sets: words * perWord, statusSize: words * WORD };
}

/** One of the two sectors: where its parts lie, and what they hold now. */
export class Sector {
  readonly offset: number;
  readonly maxCount: number;
  readonly mark: Span;
  /** How many data sets the sector's layout has room for, which may be more than the firmware uses. */
  readonly capacity: number;
  private readonly width: number;

  constructor(
    private readonly image: Image,
    private readonly setup: Setup,
    readonly index: number,
  ) {
    const { pageSize, markSize, dataOffset, statusOffset, setSize } = setup;
    this.offset = index * pageSize;
    this.maxCount = index ? setup.maxCount2 : setup.maxCount1;
    this.mark = { offset: this.offset + pageSize - markSize, length: markSize };
    this.width = bitsPerSet(setup);
    const roomAt = (start: number, other: number): number => (other > start ? other : pageSize - WORD) - start;
    const statusBits = Math.floor(roomAt(statusOffset, dataOffset) / WORD) * 32;
    this.capacity = Math.floor(Math.min(roomAt(dataOffset, statusOffset) / setSize, statusBits / this.width));
  }

  status(): Status {
    if (this.image.isErased(this.mark.offset, this.mark.length)) return 'ERASED';
    const states = this.setup.variant === 'example' ? ['VALID'] : Object.keys(BANK_STATUS);
    return (states as Mark[]).find((state) => this.image.holds(this.mark.offset, this.markBytes(state))) ?? 'OTHER';
  }

  markBytes(status: Mark): Uint8Array {
    const { markSize, endian } = this.setup;
    if (status === 'VALID') return uintBytes(VALID_MARK, markSize, endian);
    return uintBytes(256 ** markSize - 256 + BANK_STATUS[status], markSize, endian);
  }

  data(set: number): Span {
    return { offset: this.offset + this.setup.dataOffset + set * this.setup.setSize, length: this.setup.setSize };
  }

  /** The word that holds a set's status bits. */
  statusWord(set: number): number {
    return this.offset + this.setup.statusOffset + WORD * Math.floor((set * this.width) / 32);
  }

  bits(set: number): number {
    return (this.image.u32(this.statusWord(set), this.setup.endian) >>> this.shift(set)) & (2 ** this.width - 1);
  }

  isUnused(set: number): boolean {
    return this.bits(set) === 2 ** this.width - 1;
  }

  /** What to program into the status word to give these sets, which share it, these bits. */
  bitsBytes(sets: number[], bits: number): Uint8Array {
    const cleared = sets.reduce((mask, set) => mask | ((2 ** this.width - 1 - bits) << this.shift(set)), 0);
    return uintBytes(~cleared >>> 0, WORD, this.setup.endian);
  }

  /** How many of the first `most` sets the driver takes for written. */
  written(most = this.maxCount): number {
    let found = 0;
    for (let set = 0; set < most; set++) {
      if (!this.isUnused(set)) found++;
      else if (this.setup.counting === 'leading') break;
    }
    return found;
  }

  /** The sets that count as the value: there should be one, unless none has been written. */
  validSets(most = this.maxCount): number[] {
    const written = this.written(most);
    if (this.setup.variant === 'example') return written ? [written - 1] : [];
    return Array.from({ length: written }, (_, set) => set).filter((set) => this.bits(set) === SET_STATUS.valid);
  }

  private shift(set: number): number {
    const bit = (set * this.width) % 32;
    return this.setup.bitOrder === 'lsb-first' ? bit : 32 - this.width - bit;
  }
}
