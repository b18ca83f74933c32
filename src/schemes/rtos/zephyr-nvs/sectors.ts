import { roundUp } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { Ring } from '../../mechanisms/ring';
import {
  DATA_CRC_SIZE,
  isMarker,
  passesCrc,
  readSlot,
  SLOT,
  SLOT_BYTES,
  slotSizeOf,
  type Setup,
  type Slot,
} from './format';

/** The pages of a store, as the driver reads them. Pages are numbers, and positions are offsets in the region. */
export class Sectors {
  readonly ring: Ring;
  readonly slotSize: number;
  readonly crcSize: number;

  constructor(
    readonly image: Image,
    readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pageCount);
    this.slotSize = slotSizeOf(setup.writeBlockSize);
    this.crcSize = setup.dataCrc ? DATA_CRC_SIZE : 0;
  }

  start(page: number): number {
    return page * this.setup.pageSize;
  }

  pageOf(at: number): number {
    return Math.floor(at / this.setup.pageSize);
  }

  closeSlot(page: number): number {
    return this.start(page + 1) - this.slotSize;
  }

  firstSlot(page: number): number {
    return this.closeSlot(page) - this.slotSize;
  }

  padded(length: number): number {
    return roundUp(length, this.setup.writeBlockSize);
  }

  valueStart({ at, offset }: Slot): number {
    return this.start(this.pageOf(at)) + offset;
  }

  isEmpty(at: number): boolean {
    return this.image.isErased(at, SLOT_BYTES);
  }

  isBlank(page: number): boolean {
    return this.image.isErased(this.start(page), this.setup.pageSize);
  }

  isClosed(page: number): boolean {
    return !this.isEmpty(this.closeSlot(page));
  }

  /** The slot, if its CRC holds and its value ends below the close slot. */
  valid(at: number): Slot | undefined {
    const { image } = this;
    const fits = image.u16(at + SLOT.offset) + image.u16(at + SLOT.length) < this.setup.pageSize - this.slotSize;
    return fits && passesCrc(image.bytes, at) ? readSlot(image, at) : undefined;
  }

  /** Where a page's close slot puts its newest slot, if the close slot is good. */
  closedAt(page: number): number | undefined {
    const slot = this.valid(this.closeSlot(page));
    return slot && isMarker(slot) && slot.offset % this.slotSize === 0 ? this.valueStart(slot) : undefined;
  }

  /** The lowest valid slot above the values. Empty and invalid slots do not stop the search. */
  scan(page: number): number {
    let lowest = this.firstSlot(page);
    for (let at = lowest, limit = this.start(page); at > limit; at -= this.slotSize) {
      const slot = this.valid(at);
      if (!slot) continue;
      lowest = at;
      limit = this.valueStart(slot) + slot.length;
    }
    return lowest;
  }

  newest(closedPage: number): number {
    return this.closedAt(closedPage) ?? this.scan(closedPage);
  }

  /** The valid slots from `lowest` up to the page's first, so newest first. Ids that are `known` by then cost no CRC. */
  *validSlots(page: number, lowest: number, known?: ReadonlyMap<number, Slot>): Generator<Slot> {
    for (let at = Math.max(lowest, this.start(page)), last = this.firstSlot(page); at <= last; at += this.slotSize) {
      const slot = known?.has(this.image.u16(at + SLOT.id)) ? undefined : this.valid(at);
      if (slot) yield slot;
    }
  }

  /** The page that the boot goes on writing in; there is none if all are closed. */
  writePage(): number | undefined {
    const { ring } = this;
    if (!ring.all.some((page) => this.isClosed(page))) {
      const last = ring.size - 1;
      return this.isEmpty(this.firstSlot(last)) ? 0 : last;
    }
    const closed = ring.all.find((page) => this.isClosed(page) && !this.isClosed(ring.next(page)));
    return closed === undefined ? undefined : ring.next(closed);
  }

  /** The pages that a read looks through, newest first: it stops at the first open one. */
  reach(writePage: number): number[] {
    const pages = this.ring.backFrom(writePage);
    const open = pages.findIndex((page, i) => i > 0 && !this.isClosed(page));
    return open < 0 ? pages : pages.slice(0, open);
  }

  /** Where the boot finds the next slot and the next value of a page to be. */
  findEnds(page: number): Ends {
    const start = this.start(page);
    const ends: Ends = { page, slot: this.scan(page), data: start };
    for (; ends.slot >= ends.data && !this.isEmpty(ends.slot); ends.slot -= this.slotSize) {
      const slot = this.valid(ends.slot);
      if (!slot) continue;
      ends.data = start + this.padded(slot.offset + slot.length);
      if (ends.slot === ends.data && slot.length) ends.touching ??= slot;
    }
    return ends;
  }
}

export interface Ends {
  page: number;
  /** The next free slot. It lies below the page if no slot is empty. */
  slot: number;
  /** Where the next value goes. */
  data: number;
  /** A slot whose value ends exactly at it. */
  touching?: Slot;
}
