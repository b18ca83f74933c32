import { concatBytes, roundUp, uintBytes } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { Marks } from '../../mechanisms/marks';

export const DOUBLEWORD = 8;
export const BLOCK_HEADER = 16;

/** The note's doublewords that can each be programmed over the one before without upsetting the ECC: high, low. */
const SEQUENCE = [
  [0xffffffff, 0xffffffff],
  [0xffffffff, 0xfffffffe],
  [0xffffffff, 0xfefefc80],
  [0xfffffffc, 0xfefcfc80],
  [0xfcfcfffc, 0xfcfcf880],
  [0xfcf8f8f0, 0xfce0e080],
  [0xf8f8e080, 0xf0e0e000],
  [0xe0e0e080, 0xe0e0c000],
  [0xe0008000, 0x00c00000],
];

/** The steps of that sequence for SWAP, ACTIVE and INVALID blocks, then START, COMPLETE, INVALID and BAD records. */
export const REV1_TAGS = [1, 2, 3, 4, 5, 6, 7];

export type BlockTag = 'ERASED' | 'SWAP' | 'ACTIVE' | 'INVALID';
export type RecordTag = 'ERASED' | 'START' | 'COMPLETE' | 'INVALID' | 'BAD';
export type Revision = 'rev1' | 'rev2';

export interface FormatOptions {
  variant: Revision;
  tags?: number[];
  idFirst?: boolean;
  badRecordStep?: 'size' | 'scan';
}

/** The tags and the record of one revision, and how its driver walks a block. */
export class Format {
  readonly blockTags: Marks<BlockTag, 'OTHER'>;
  readonly recordTags: Marks<RecordTag, 'OTHER'>;
  /** Records start at multiples of this. */
  readonly unit: number;
  readonly sizeAt: number;
  readonly idAt: number;
  readonly valueAt: number;
  private readonly stepsOverBad: boolean;

  constructor({ variant, tags = REV1_TAGS, idFirst, badRecordStep }: FormatOptions) {
    const [ERASED, SWAP, ACTIVE, INVALID, START, COMPLETE, cancelled, BAD] = [0, ...tags].map((step) =>
      concatBytes([uintBytes(SEQUENCE[step][1], 4), uintBytes(SEQUENCE[step][0], 4)]),
    );
    this.blockTags = new Marks({ ERASED, SWAP, ACTIVE, INVALID }, 'OTHER');
    this.recordTags = new Marks({ ERASED, START, COMPLETE, INVALID: cancelled, BAD }, 'OTHER');
    [this.unit, this.valueAt] = variant === 'rev1' ? [16, 16] : [DOUBLEWORD, 12];
    [this.sizeAt, this.idAt] = idFirst ? [this.valueAt - 2, this.valueAt - 4] : [this.valueAt - 4, this.valueAt - 2];
    this.stepsOverBad = badRecordStep === 'size';
  }

  lengthFor(size: number): number {
    return roundUp(this.valueAt + size, this.unit);
  }

  size(image: Image, record: number): number {
    return image.u16(record + this.sizeAt);
  }

  id(image: Image, record: number): number {
    return image.u16(record + this.idAt);
  }

  value(image: Image, record: number): Uint8Array {
    return image.view(record + this.valueAt, this.size(image, record));
  }

  /** Calls `visit` at each stop of the driver's walk that is not erased. */
  walk(
    image: Image,
    block: number,
    size: number,
    visit: (at: number, tag: RecordTag | 'OTHER', step: number) => void,
  ): void {
    const end = block + image.usedLength(block, size);
    for (let at = block + BLOCK_HEADER, step; at < end; at += step) {
      const tag = this.recordTags.read(image, at);
      step = this.step(image, at, tag);
      if (tag !== 'ERASED') visit(at, tag, step);
    }
  }

  private step(image: Image, at: number, tag: RecordTag | 'OTHER'): number {
    if (tag === 'COMPLETE' || tag === 'INVALID') return this.lengthFor(this.size(image, at));
    if (!this.stepsOverBad || (tag !== 'START' && tag !== 'BAD')) return this.unit;
    const size = this.size(image, at);
    return this.lengthFor(size === 0xffff ? 0 : size);
  }
}

export interface Setup {
  variant: Revision;
  format: Format;
  pageSize: number;
  /** The offset of each block. */
  blocks: number[];
  swapRestart?: 'boot' | 'write';
}

/** Where, from the start of the block, the driver will put its next record after a boot. */
export function writePosition(image: Image, { variant, format, pageSize }: Setup, block: number): number {
  let position = BLOCK_HEADER;
  // rev1 adds up the steps that are not erased, so it falls short if one in between is.
  format.walk(
    image,
    block,
    pageSize,
    (at, _, step) => (position = variant === 'rev1' ? position + step : at + step - block),
  );
  return position;
}
