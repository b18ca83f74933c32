import type { Image } from '../../../../flash/image';
import { Ring } from '../../../mechanisms/ring';
import { FULL_BANK, type Setup } from '../params';
import { looksFree, NO_ADDRESS, type Family } from './family';

/** One bank's pages, as the driver sees them. It keeps nothing, so it stays true while the flash changes. */
export class Bank {
  readonly ring: Ring;
  readonly firstKey: number;

  constructor(
    readonly image: Image,
    readonly family: Family,
    readonly setup: Setup,
    readonly index: number,
  ) {
    this.ring = new Ring(setup.pageCount);
    this.firstKey = index * setup.addressesPerBank;
  }

  /** As in "page 1", or "page 1 of bank 0" where there are several banks. */
  name(page: number): string {
    return `page ${page}${this.setup.bankCount > 1 ? ` of bank ${this.index}` : ''}`;
  }

  /** As in "bank 1", or "the store" where it is the only one. */
  get title(): string {
    return this.setup.bankCount > 1 ? `bank ${this.index}` : 'the store';
  }

  /** The key that a pack takes for this bank's first. The older drivers have 255 built in. */
  get firstPackedKey(): number {
    return this.family.packsRows ? this.index * FULL_BANK : this.firstKey;
  }

  start(page: number): number {
    return (this.index * this.setup.pageCount + page) * this.setup.pageSize;
  }

  firstSlot(page: number): number {
    return this.start(page) + this.family.headerSize;
  }

  end(page: number): number {
    return this.start(page + 1);
  }

  status(page: number): number {
    return this.image.u8(this.start(page) + this.family.statusAt);
  }

  count(page: number): number {
    return this.image.u16(this.start(page) + this.family.countAt);
  }

  isCurrent(page: number): boolean {
    return !(this.status(page) & this.family.current);
  }

  isExpired(page: number): boolean {
    return !(this.status(page) & this.family.expired);
  }

  currentPages(): number[] {
    return this.ring.all.filter((page) => this.isCurrent(page));
  }

  /** The page that reads and writes use. */
  activePage(): number | undefined {
    return this.ring.all.find((page) => this.isCurrent(page));
  }

  packTarget(source: number): number | undefined {
    return this.ring.from(source).find((page) => page !== source && !this.isExpired(page));
  }

  /** Undefined when the page is full. */
  nextSlot(page: number): number | undefined {
    const { image, family } = this;
    for (let slot = this.firstSlot(page), end = this.end(page); slot < end; slot += family.slotSize) {
      if (looksFree(image, family, slot)) return slot;
    }
    return undefined;
  }

  address(slot: number): number {
    return this.image.u8(slot + this.family.addressAt);
  }

  value(slot: number): Uint8Array {
    return this.image.view(slot + this.family.valueAt, this.family.valueSize);
  }

  read(page: number, address: number): Uint8Array | undefined {
    const { slotSize } = this.family;
    for (let slot = this.end(page) - slotSize, first = this.firstSlot(page); slot >= first; slot -= slotSize) {
      if (this.address(slot) === address) return this.value(slot);
    }
    return undefined;
  }

  /** What `read` gives for every address of the bank, in one pass. */
  readAll(page: number): Map<number, Uint8Array> {
    const { slotSize } = this.family;
    const values = new Map<number, Uint8Array>();
    for (let slot = this.end(page) - slotSize, first = this.firstSlot(page); slot >= first; slot -= slotSize) {
      const address = this.address(slot);
      if (address === NO_ADDRESS || address >= this.setup.addressesPerBank || values.has(address)) continue;
      values.set(address, this.value(slot));
    }
    return values;
  }
}

export function banksOf(image: Image, family: Family, setup: Setup): Bank[] {
  return Array.from({ length: setup.bankCount }, (_, index) => new Bank(image, family, setup, index));
}
