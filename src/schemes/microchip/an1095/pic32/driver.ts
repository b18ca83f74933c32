import { uintBytes } from '../../../../dump/bytes';
import { listOf } from '../../../../dump/words';
import { DriverError, type Flash } from '../../../../flash/flash';
import type { Driver, Values } from '../../../scheme';
import type { Setup } from '../params';
import { keyOf, makeTag, MARKS, PAGE_SIZE, pagesOf, RECORD_COUNT, RING, type Pic32Page } from './format';

interface Place {
  page: Pic32Page;
  record: number;
}

export class Pic32Driver implements Driver {
  readonly calls = {
    pack: (): void => {
      const error = this.pack();
      if (error) throw error;
    },
  };
  private readonly pages: Pic32Page[];

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.pages = pagesOf(flash);
  }

  boot(): string {
    const zeroed = RING.all.filter((page) => this.pages[page].header === 0);
    for (const page of zeroed) this.erase(page, 'its header is zero, as on a newly programmed part');
    const expired = this.pages.findIndex((page) => page.isExpired);
    if (expired >= 0) throw new DriverError('expiredPage', `Page ${expired} is marked expired.`);
    if (this.activeCount() === 0) return this.format();
    if (this.activeCount() === RING.size) return this.dropThirdPage();
    return zeroed.length ? `erases ${listOf(zeroed.map((page) => `page ${page}`))}` : 'changes nothing';
  }

  readAll(): Values {
    const values: Values = new Map();
    this.newestPlaces().forEach(({ page, record }, key) => {
      if (page.isSound(record)) values.set(String(key), this.flash.view(page.valueAt(record), 4));
    });
    return values;
  }

  write(name: string, bytes: Uint8Array): void {
    const key = Number(name);
    const value = bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
    const active = this.activeCount();
    if (active === 0) throw new DriverError('pageCorrupt', 'No page is active.');
    const current = this.current();
    if (current < 0) throw new DriverError('crash', 'No page is current, so the driver writes below its own region.');
    const old = this.find(key);
    if (old && !old.page.isSound(old.record)) throw badChecksum(key);
    if (old?.page.value(old.record) === value) return;

    const page = this.pages[current];
    const record = page.nextRecord();
    if (record === RECORD_COUNT && active > 1) {
      throw new DriverError('packSkipped', `Page ${current} is full, and the write does not pack.`);
    }
    // With one full page the driver goes on regardless, and runs over the ends of both tables.
    if (!this.store({ page, record }, key, value, 'Write')) {
      throw new DriverError('writeError', `Record ${record} of page ${current} reads back wrong.`);
    }
    if (record !== RECORD_COUNT - 1) return;
    if (active > 1) return void this.pack();
    this.mark(current, 'closed', 'it is full');
    this.mark(RING.next(current), 'current', 'new records go here');
  }

  private activeCount(): number {
    return this.pages.filter((page) => page.isActive).length;
  }

  /** -1 if there is none. */
  private current(): number {
    return this.pages.findLastIndex((page) => page.isCurrent);
  }

  /** The pages that a read searches, in its order. */
  private searched(): Pic32Page[] {
    const current = this.current();
    if (current < 0) return [];
    return (this.activeCount() === 2 ? [current, RING.previous(current)] : [current]).map((page) => this.pages[page]);
  }

  private find(key: number): Place | undefined {
    for (const page of this.searched()) {
      for (let record = RECORD_COUNT - 1; record >= 0; record--) {
        if (keyOf(page.tag(record)) === key) return { page, record };
      }
    }
    return undefined;
  }

  /** What `find` gives for every key, in one pass. */
  private newestPlaces(): Map<number, Place> {
    const places = new Map<number, Place>();
    for (const page of this.searched()) {
      for (let record = RECORD_COUNT - 1; record >= 0; record--) {
        const key = keyOf(page.tag(record));
        if (key < this.setup.addressesPerBank && !places.has(key)) places.set(key, { page, record });
      }
    }
    return places;
  }

  /** Returns whether tag and value read back. */
  private store({ page, record }: Place, key: number, value: number, verb: string): boolean {
    const tag = makeTag(key, value);
    const word = record % 2 ? 0xffff0000 + tag : tag * 0x10000 + 0xffff;
    this.flash.program(page.tagAt(record | 1), uintBytes(word, 4), `${verb} the tag of key ${key}.`);
    this.flash.program(page.valueAt(record), uintBytes(value, 4), `${verb} the value of key ${key}.`);
    return page.tag(record) === tag && page.value(record) === value;
  }

  /** Gives back its error and does not throw it, because the write and the boot ignore it. */
  private pack(): DriverError | undefined {
    const source = this.current();
    if (this.activeCount() !== 2 || source < 0) return undefined;
    const target = RING.next(source);
    const page = this.pages[target];
    const places = [...this.newestPlaces()].sort(([a], [b]) => a - b);
    for (const [record, [key, from]] of places.entries()) {
      if (!from.page.isSound(from.record)) return badChecksum(key);
      const stored = this.store({ page, record }, key, from.page.value(from.record), 'Copy');
      // For an even record it compares the whole word, so the next tag must be blank too.
      if (!stored || (record % 2 === 0 && page.tag(record + 1) !== 0xffff)) {
        return new DriverError('writeError', `The copy in page ${target} did not read back, so the pack stopped.`);
      }
    }
    const filled = places.length === RECORD_COUNT;
    this.mark(target, filled ? 'closed' : 'current', 'the copy is complete');
    this.recycle(source, 'its values have been copied');
    this.recycle(RING.previous(source), 'its values have been copied');
    if (filled) this.mark(RING.next(target), 'current', `the copy has filled page ${target}`);
    return undefined;
  }

  private format(): string {
    for (const page of RING.all) {
      this.mark(page, 'spare', 'no page is active, so the driver formats, and clears the erase count');
      this.recycle(page, 'the driver formats');
    }
    this.mark(0, 'current', 'an empty store starts here');
    return 'formats the store';
  }

  private dropThirdPage(): string {
    const current = this.current();
    if (current < 0) {
      throw new DriverError('unspecified', 'With three closed pages the driver uses a variable that it has not set.');
    }
    const dropped = RING.next(current);
    this.recycle(dropped, 'all three pages are active');
    if (!this.pages[current].isFull) return `erases page ${dropped}`;
    return `erases page ${dropped} and ${this.pack() ? 'fails to pack' : 'packs again'}`;
  }

  private recycle(page: number, why: string): void {
    const { start } = this.pages[page];
    const count = this.pages[page].count + 1;
    if (count === this.setup.cycleLimit) {
      const reason = `Mark page ${page} expired, without an erase: its count has reached the limit.`;
      return this.flash.program(start, uintBytes(MARKS.expired + count, 4), reason);
    }
    this.erase(page, why);
    // A count of FFFF carries through the status bits, and leaves a header of zero.
    this.flash.program(start, uintBytes(MARKS.spare + count, 4), `Write the erase count of page ${page}.`);
  }

  private erase(page: number, why: string): void {
    this.flash.erase(this.pages[page].start, PAGE_SIZE, `Erase page ${page}: ${why}.`);
  }

  private mark(page: number, mark: keyof typeof MARKS, why: string): void {
    this.flash.program(this.pages[page].start, uintBytes(MARKS[mark], 4), `Mark page ${page} ${mark}: ${why}.`);
  }
}

function badChecksum(key: number): DriverError {
  return new DriverError('pageCorrupt', `The newest record of key ${key} has a wrong checksum.`);
}
