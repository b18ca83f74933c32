import { padBytes, uintBytes } from '../../../../dump/bytes';
import { type Flash } from '../../../../flash/flash';
import { notStarted, unspecified } from '../../../mechanisms/driving';
import { Ring } from '../../../mechanisms/ring';
import type { Driver, Values } from '../../../scheme';
import { readList, recordLength, survivor, type Entry, type Setup } from './format';

export class NoteDriver implements Driver {
  private readonly ring: Ring;
  private active?: number;
  private free = 0;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pages.length);
  }

  boot(): string {
    const { pages, blockStatus, eccSize } = this.setup;
    const states = pages.map(({ offset }) => blockStatus.read(this.flash, offset));
    const marked = this.ring.all.filter((page) => states[page] === 'active');
    const active = marked.length > 1 ? survivor(this.flash, this.setup, marked) : marked.at(0);
    if (marked.length > 2) throw unspecified('more than two blocks are active');
    if (marked.length && active === undefined) throw unspecified('two active blocks are equally full');
    if (
      !marked.length &&
      pages.some(({ offset, length }) => !this.flash.isErased(offset + eccSize, length - eccSize))
    ) {
      throw unspecified('there are records but no block is active');
    }
    const list = readList(this.flash, this.setup, pages[active ?? 0]);
    if (list.overrun) throw unspecified('a record’s size leads out of the active block');

    const faulty = this.ring.all.filter((page) => page !== active && states[page] !== 'verified');
    for (const page of faulty) {
      this.recycle(
        page,
        states[page] === 'active' ? `page ${active} has replaced it` : `its status is ${states[page]}`,
      );
    }
    if (active === undefined) this.mark(0, 'active', 'an empty store starts here');
    this.active = active ?? 0;
    this.free = list.free;
    if (active === undefined) return 'formats the store';
    if (!states.includes('copy')) return faulty.length ? 'erases and verifies the old block' : 'changes nothing';
    this.swap(active);
    return 'starts the transfer again and finishes it';
  }

  readAll(): Values {
    const latest = this.active === undefined ? [] : this.latest(this.active);
    return new Map(latest.map((entry) => [String(entry.id), this.valueOf(entry)]));
  }

  write(key: string, value: Uint8Array): void {
    if (this.active === undefined) throw notStarted();
    if (!this.fits(this.active, value)) this.swap(this.active);
    this.append(this.active, Number(key), value, 'Write');
  }

  private swap(from: number): void {
    const to = this.ring.next(from);
    const latest = this.latest(from);
    this.mark(to, 'copy', `page ${from} is full`);
    this.free = this.setup.pages[to].offset + this.setup.eccSize;
    for (const entry of latest) this.append(to, entry.id, this.valueOf(entry), 'Copy');
    this.mark(to, 'active', 'the copy is complete');
    this.active = to;
    this.recycle(from, 'its records have been copied');
  }

  private append(page: number, id: number, value: Uint8Array, verb: string): void {
    if (!this.fits(page, value)) throw unspecified('the latest records do not fit in one block');
    const { recordStatus, eccSize, idAt, idSize, lengthAt, lengthSize, dataAt } = this.setup;
    const at = this.free;
    const record = padBytes([], recordLength(this.setup, value.length));
    record.set(uintBytes(id, idSize, 'big'), idAt);
    record.set(uintBytes(value.length, lengthSize, 'big'), lengthAt);
    record.set(value, dataAt);
    this.flash.program(at, recordStatus.bytes.invalid, `Mark a new record of key ${id} invalid until it is whole.`);
    for (let unit = eccSize; unit < record.length; unit += eccSize) {
      const why = `${verb} ${unit < dataAt ? 'the head' : 'data'} of key ${id}.`;
      this.flash.program(at + unit, record.subarray(unit, unit + eccSize), why);
    }
    this.flash.program(at, recordStatus.bytes.valid, `Mark the record of key ${id} valid.`);
    this.free += record.length;
  }

  /** The last valid record of each id, in the order in which they lie. */
  private latest(page: number): Entry[] {
    const valid = readList(this.flash, this.setup, this.setup.pages[page]).entries.filter(
      ({ state }) => state === 'valid',
    );
    return [...new Map(valid.map((entry) => [entry.id, entry])).values()].sort((a, b) => a.offset - b.offset);
  }

  private valueOf({ offset, size }: Entry): Uint8Array {
    return this.flash.view(offset + this.setup.dataAt, size);
  }

  private fits(page: number, value: Uint8Array): boolean {
    const { offset, length } = this.setup.pages[page];
    return this.free + recordLength(this.setup, value.length) <= offset + length;
  }

  private recycle(page: number, why: string): void {
    this.flash.erase(this.setup.pages[page].offset, this.setup.pages[page].length, `Erase page ${page}: ${why}.`);
    this.mark(page, 'verified', 'it is blank');
  }

  private mark(page: number, state: 'verified' | 'copy' | 'active', why: string): void {
    this.flash.program(
      this.setup.pages[page].offset,
      this.setup.blockStatus.bytes[state],
      `Mark page ${page} ${state}: ${why}.`,
    );
  }
}
