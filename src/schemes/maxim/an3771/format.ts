// The three areas of the device: user blocks, pages of their CRCs, and write buffers.
import { concatBytes, type Endian } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import type { Crc } from '../../mechanisms/crc';

export const PAGE_SIZE = 32;
export const BUFFER_SIZE = 2 * PAGE_SIZE;
export const CRC_SIZE = 2;
export const CRCS_PER_PAGE = 15;
export const OWN_CRC_AT = CRCS_PER_PAGE * CRC_SIZE;

export const STATES = ['available', 'occupied', 'expired'] as const;
export type State = (typeof STATES)[number];

export interface BufferLayout {
  data: number;
  address: number;
  addressSize: number;
  state: number;
  stateSize: number;
  crc: number;
  crcCovers: 'fields' | 'all' | 'data';
}

export interface Setup {
  pageCount: number;
  dataPages: number;
  checkStart: number;
  checkPages: number;
  bufferCount: number;
  crc: Crc;
  endian: Endian;
  stateCodes: Record<State, number>;
  bufferLayout: BufferLayout;
  clearValue: number;
  interruptedCommit: 'finish' | 'recompute';
  pendingWrite: 'rollback' | 'commit';
  bufferRepair: 'as-needed' | 'single' | 'reset';
}

export interface WriteBuffer {
  index: number;
  offset: number;
  code: number;
  state: State | 'undefined';
  /** The block that its data is meant for. */
  block: number;
}

export interface Checksum {
  offset: number;
  stored: number;
  computed: number;
}

export function isRight({ stored, computed }: Checksum): boolean {
  return stored === computed;
}

/** How many blocks a number of pages can hold, together with their check pages. */
export function blocksThatFit(pages: number): number {
  return pages - Math.ceil(pages / (CRCS_PER_PAGE + 1));
}

/** Read access to the device. It keeps nothing, so it stays true while the bytes change. */
export class Eeprom {
  readonly blocks: number[];
  /** The check pages that guard a block, counted from the first. */
  readonly groups: number[];

  constructor(
    readonly image: Image,
    readonly setup: Setup,
  ) {
    this.blocks = Array.from({ length: setup.dataPages }, (_, block) => block);
    this.groups = this.blocks.slice(0, Math.ceil(setup.dataPages / CRCS_PER_PAGE));
  }

  data(block: number): Uint8Array {
    return this.image.view(block * PAGE_SIZE, PAGE_SIZE);
  }

  groupOf(block: number): number {
    return Math.floor(block / CRCS_PER_PAGE);
  }

  blocksOf(group: number): number[] {
    return this.blocks.slice(group * CRCS_PER_PAGE, (group + 1) * CRCS_PER_PAGE);
  }

  checkPageAt(group: number): number {
    return (this.setup.checkStart + group) * PAGE_SIZE;
  }

  blockCrc(block: number): Checksum {
    const offset = this.checkPageAt(this.groupOf(block)) + (block % CRCS_PER_PAGE) * CRC_SIZE;
    return this.checksum(offset, this.setup.crc(this.image.bytes, block * PAGE_SIZE, (block + 1) * PAGE_SIZE));
  }

  checkPageCrc(group: number): Checksum {
    const start = this.checkPageAt(group);
    return this.checksum(start + OWN_CRC_AT, this.setup.crc(this.image.bytes, start, start + OWN_CRC_AT));
  }

  bufferCrc({ offset }: WriteBuffer): Checksum {
    const computed = bufferCrcOf(this.setup, this.image.view(offset, BUFFER_SIZE));
    return this.checksum(offset + this.setup.bufferLayout.crc, computed);
  }

  bufferData({ offset }: WriteBuffer): Uint8Array {
    return this.image.view(offset + this.setup.bufferLayout.data, PAGE_SIZE);
  }

  buffers(): WriteBuffer[] {
    const { pageCount, bufferCount, bufferLayout: layout, stateCodes, endian } = this.setup;
    return Array.from({ length: bufferCount }, (_, index) => {
      const offset = pageCount * PAGE_SIZE - (bufferCount - index) * BUFFER_SIZE;
      const code = this.image.uint(offset + layout.state, layout.stateSize, endian);
      const block = this.image.uint(offset + layout.address, layout.addressSize, endian);
      return { index, offset, code, state: STATES.find((one) => stateCodes[one] === code) ?? 'undefined', block };
    });
  }

  /** Whether it holds a write that can be committed. */
  isPending(buffer: WriteBuffer): boolean {
    return buffer.state === 'occupied' && buffer.block < this.setup.dataPages && isRight(this.bufferCrc(buffer));
  }

  private checksum(offset: number, computed: number): Checksum {
    return { offset, stored: this.image.u16(offset, this.setup.endian), computed };
  }
}

export function bufferCrcOf({ crc, bufferLayout: layout }: Setup, buffer: Uint8Array): number {
  if (layout.crcCovers === 'data') return crc(buffer, layout.data, layout.data + PAGE_SIZE);
  const fields = [
    [layout.data, PAGE_SIZE],
    [layout.address, layout.addressSize],
    [layout.state, layout.stateSize],
  ];
  const rest = [
    [0, layout.crc],
    [layout.crc + CRC_SIZE, BUFFER_SIZE],
  ];
  const spans = layout.crcCovers === 'all' ? rest : fields.sort(([a], [b]) => a - b);
  return crc(concatBytes(spans.map(([offset, length]) => buffer.subarray(offset, offset + length))));
}
