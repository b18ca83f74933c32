import { uintBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import {
  firstFree,
  HEADER_SIZE,
  keyAt,
  lastUsed,
  mismatchedPredecessor,
  readHeaders,
  SKIPPED_KEY,
  USED_AT,
  VALUE_SIZE,
  WORD,
  type Header,
  type Setup,
} from './format';

export class StellarisDriver implements Driver {
  private readonly ring: Ring;
  /** The current page; there is none until a boot succeeds. */
  private page?: number;
  /** The offset of the next entry. */
  private end = 0;

  readonly calls = { clear: (): void => this.clear() };

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pageCount);
  }

  boot(): string {
    this.page = undefined;
    const pages = readHeaders(this.flash, this.setup);
    const active = pages.filter(({ status }) => status === 'Active');
    if (active.length === 0) return this.bootWithNone(pages);
    if (active.length === 1) return this.bootWithOne(pages, active[0]);
    if (active.length > 2) throw new DriverError('ERR_ACTIVE_PG_CNT', `${active.length} pages are Active.`);
    const full = active.find((page) => page.full);
    if (!full) throw new DriverError('ERR_TWO_ACTIVE_NO_FULL', 'Two pages are Active, and neither is full.');
    this.page = full.index;
    this.end = this.offsetOf(full.index + 1);
    return `reads the full page ${full.index} and leaves the swap to the next write`;
  }

  readAll(): Values {
    const values: Values = new Map();
    if (this.page === undefined) return values;
    for (const [key, entry] of this.newestEntries(this.page)) {
      if (key < this.setup.keyLimit) values.set(String(key), this.flash.view(entry, VALUE_SIZE));
    }
    return values;
  }

  write(name: string, value: Uint8Array): void {
    const page = this.current();
    const key = Number(name);
    if (key >= this.setup.keyLimit) throw new DriverError('ERR_ILLEGAL_ID', `Key ${key} is too large.`);
    if (this.end === this.offsetOf(page + 1)) this.swap(page);
    const id8 = this.setup.variant === 'id8';
    const entry = [value[0], value[1], id8 ? 0 : key & 0xff, id8 ? key : key >> 8];
    this.flash.program(this.end, entry, `Write the entry of key ${key}.`);
    // The read-back loop of `id16` never runs.
    if (id8 && !this.flash.holds(this.end, entry)) {
      throw new DriverError('ERR_PG_WRITE', `The entry at ${this.flash.at(this.end)} was not erased.`);
    }
    this.end += WORD;
  }

  private bootWithNone(pages: Header[]): string {
    const used = lastUsed(pages);
    if (!used) {
      this.start(0, 0, 'no page is Active or Used');
      return 'formats page 0';
    }
    if (used.counter === 0) {
      throw new DriverError('crash', 'No Used page has a counter above 0, so the driver reads address 0xFFFFFFFF.');
    }
    this.start(
      this.ring.next(used.index),
      used.counter + 1,
      'no page is Active, which the driver takes for a cut clear',
    );
    return `starts an empty page ${this.page}`;
  }

  private bootWithOne(pages: Header[], active: Header): string {
    const before = mismatchedPredecessor(pages, active);
    if (before) {
      this.start(active.index, before.counter + 1, `its counter does not follow that of page ${before.index}`);
      return `erases the Active page ${active.index} and starts it empty`;
    }
    this.page = active.index;
    this.end = firstFree(this.flash, active.offset, this.setup.pageSize);
    return 'changes nothing';
  }

  private swap(old: number): void {
    const next = this.ring.next(old);
    let end = this.offsetOf(next) + HEADER_SIZE;
    this.erase(next, `page ${old} is full`);
    for (const [key, entry] of this.newestEntries(old)) {
      if (key === SKIPPED_KEY) continue;
      if (key >= this.setup.keyLimit) {
        throw new DriverError('crash', `Key ${key} at ${this.flash.at(entry)} makes the swap index past an array.`);
      }
      this.flash.program(end, this.flash.view(entry, WORD), `Copy the entry of key ${key}.`);
      end += WORD;
    }
    this.activate(next, this.flash.u32(this.offsetOf(old)) + 1, end);
    this.retire(old, 'its entries have been copied');
    if (end === this.offsetOf(next + 1)) {
      throw new DriverError('ERR_SWAP|ERR_AVAIL_ENTRY', 'The keys fill a whole page, so the swap frees no entry.');
    }
  }

  private clear(): void {
    const old = this.current();
    this.retire(old, 'the store is being cleared');
    this.start(this.ring.next(old), this.flash.u32(this.offsetOf(old)) + 1, 'the cleared store starts there');
  }

  /** The offset of each key's newest entry in the current page, the newest key first. */
  private newestEntries(page: number): Map<number, number> {
    const newest = new Map<number, number>();
    for (let entry = this.end - WORD; entry >= this.offsetOf(page) + HEADER_SIZE; entry -= WORD) {
      const key = keyAt(this.flash, entry, this.setup.variant);
      if (!newest.has(key)) newest.set(key, entry);
    }
    return newest;
  }

  private start(page: number, counter: number, why: string): void {
    this.erase(page, why);
    this.activate(page, counter, this.offsetOf(page) + HEADER_SIZE);
  }

  private activate(page: number, counter: number, end: number): void {
    const why = `Give page ${page} the counter ${counter >>> 0}, to make it Active.`;
    this.flash.program(this.offsetOf(page), uintBytes(counter, WORD), why);
    this.page = page;
    this.end = end;
  }

  private retire(page: number, why: string): void {
    this.flash.program(this.offsetOf(page) + USED_AT, uintBytes(0, WORD), `Mark page ${page} Used: ${why}.`);
  }

  private erase(page: number, why: string): void {
    this.flash.erase(this.offsetOf(page), this.setup.pageSize, `Erase page ${page}: ${why}.`);
  }

  private current(): number {
    if (this.page === undefined) throw new DriverError('ERR_NOT_INIT', 'The driver’s boot has failed.');
    return this.page;
  }

  private offsetOf(page: number): number {
    return page * this.setup.pageSize;
  }
}
