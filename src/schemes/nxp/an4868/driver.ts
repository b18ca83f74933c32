import { count } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf, notStarted } from '../../mechanisms/driving';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import { COMPLETE, DELETED, LAST_ID, statusOf, type Setup, type State } from './format';
import { isFresh, isUndecidable, newestActive, searchDown, walk, type Walk } from './search';
import { Writer } from './writer';

export class An4868Driver implements Driver {
  private readonly ring: Ring;
  private readonly writer: Writer;
  private started = false;
  private newest = 0;
  private free = 0;
  private activeCount = 0;
  /** The offset of the complete record of each id below `cacheEntries`. */
  private readonly cache = new Map<number, number>();
  /** Set between a write that made a transfer and the periodic function that ends it. */
  private erasePending = false;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pages.length);
    this.writer = new Writer(flash, setup);
  }

  boot(): string {
    const states = this.ring.all.map((page) => this.state(page));
    const unsound = this.ring.all.filter((page) => states[page] === 'dead' || states[page] === 'invalid');
    for (const page of unsound) {
      this.writer.erase(page, `it is ${states[page]}`);
      this.writer.eraseCount(page, 0, 'the true count is lost');
      states[page] = 'spare';
    }
    const account = this.recover(states);
    this.loadCache();
    this.started = true;
    const erased = `erases ${unsound.length > 1 ? count(unsound.length, 'page') : `page ${unsound[0]}`}`;
    return accountOf(unsound.length > 0 && erased, account);
  }

  readAll(): Values {
    const values: Values = new Map();
    if (!this.started) return values;
    for (const [id, at] of [...this.cache, ...this.uncached()]) {
      if (id <= LAST_ID && this.isComplete(at)) values.set(String(id), this.setup.format.value(this.flash, at));
    }
    return values;
  }

  write(key: string, value: Uint8Array): void {
    this.prepare();
    const hasRoom = this.fits(value);
    const transfer = !hasRoom && this.activeCount >= this.setup.activePages;
    if (!hasRoom) {
      this.newest = this.ring.next(this.newest);
      this.free = this.setup.pages[this.newest].offset + this.setup.format.headerSize;
    }
    if (!hasRoom && !transfer) {
      this.writer.mark(this.newest, 'active', 'the page before it is full');
      this.activeCount++;
    }
    this.append(Number(key), value, 'Write');
    if (transfer) this.copy();
    this.erasePending = transfer;
  }

  remove(key: string): void {
    this.prepare();
    const id = Number(key);
    const at = (id < this.setup.cacheEntries ? this.cache : this.uncached()).get(id);
    if (at !== undefined && this.isComplete(at))
      this.writer.status(at, DELETED, `Mark the record of key ${id} deleted.`);
    this.cache.delete(id);
  }

  cleanUp(): void {
    if (!this.erasePending) return;
    this.erasePending = false;
    this.retire(this.eraseCount(this.oldest()) + 1, 'one more than before');
  }

  /** The driver's decision table. Returns what it did, if anything. */
  private recover(states: State[]): string | undefined {
    const { format, pages, activePages } = this.setup;
    const [first, ...rest] = states;
    const fresh = isFresh(this.flash, format, pages, states);
    const isLive = (state: State): boolean => state === 'active' || state === 'copydone';
    this.newest = newestActive(states);
    if (isUndecidable(states, fresh)) {
      const reason = `With page 0 ${first} and page 1 ${rest[0]}, the driver cannot tell which holds the data.`;
      throw new DriverError('EE_ERROR_CANNOT_IDENTIFY_VALID_BLOCK', reason);
    }
    if (!states.some(isLive)) return this.format('no page is active');
    if (isLive(first) && rest.every((state) => state === 'erased')) return this.format('only page 0 is set up');
    if (fresh && rest.every((state, i) => state === 'spare' && this.eraseCount(i + 1) === 1)) return undefined;
    if (fresh && (rest.length === 1 || rest.includes('erased') || rest[0] === 'spare')) {
      return this.format('page 0 is as an unfinished format leaves it');
    }
    if (states.filter((state) => state === 'active').length === activePages && states.includes('update')) {
      this.newest = this.ring.next(this.newest);
      this.free = this.walk(this.newest).free;
      this.copy();
      return this.finish();
    }
    if (!states.includes('copydone')) return undefined;
    const follows = (state: State): boolean => state === 'active' || (activePages === 1 && state === 'copydone');
    const later = states.findLastIndex((state, page) => state === 'copydone' && follows(states[page - 1]));
    this.newest = Math.max(states.indexOf('copydone'), later);
    return this.finish();
  }

  private format(why: string): string {
    for (const page of this.ring.all.toReversed()) {
      if (this.state(page) !== 'erased') this.writer.erase(page, `${why}, so the driver formats`);
    }
    for (const page of this.ring.all) {
      this.writer.eraseCount(page, 1, 'the store is new');
      if (page === 0) this.writer.mark(0, 'active', 'an empty store starts here');
    }
    this.newest = 0;
    return 'formats the store';
  }

  private finish(): string {
    const next = this.ring.next(this.oldest());
    this.retire(this.eraseCount(next) + (next === 0 ? 0 : 1), `estimated from page ${next}`);
    return 'finishes the transfer';
  }

  private retire(eraseCount: number, why: string): void {
    this.writer.erase(this.oldest(), `it is the page that page ${this.newest} replaces`);
    this.writer.eraseCount(this.oldest(), eraseCount, why);
    this.writer.mark(this.newest, 'active', 'the transfer is complete');
  }

  /** Only a complete record in a later page keeps an id from being copied; a deleted one does not. */
  private copy(): void {
    const { format, activePages, cacheEntries } = this.setup;
    const left = this.walk(this.oldest()).verdicts;
    for (const page of this.ring.backFrom(this.newest).slice(0, activePages)) {
      for (const [id, at] of this.walk(page).verdicts) if (this.isComplete(at)) left.delete(id);
    }
    for (const [id, at] of [...left].sort(([a], [b]) => a - b)) {
      const absent = this.started && id < cacheEntries && !this.cache.has(id);
      if (this.isComplete(at) && !absent) this.append(id, format.value(this.flash, at), 'Copy');
    }
    this.writer.mark(this.newest, 'copyDone', `every value of page ${this.oldest()} has a newer home`);
  }

  private append(id: number, value: Uint8Array, verb: 'Write' | 'Copy'): void {
    if (!this.fits(value)) {
      const reason = `Key ${id} does not fit in page ${this.newest}, and the driver goes on with a pointer it never set.`;
      throw new DriverError('crash', reason);
    }
    this.writer.record(this.free, id, value, verb);
    if (this.started && id < this.setup.cacheEntries) this.cache.set(id, this.free);
    this.free += this.setup.format.recordLength(value.length);
  }

  private loadCache(): void {
    for (const page of this.ring.from(this.oldest())) {
      if (this.state(page) !== 'active') continue;
      const { verdicts, free } = this.walk(page);
      this.activeCount++;
      if (page === this.newest) this.free = free;
      for (const [id, at] of verdicts) {
        if (id >= this.setup.cacheEntries) continue;
        if (this.isComplete(at)) this.cache.set(id, at);
        else this.cache.delete(id);
      }
    }
  }

  /** The record, complete or deleted, that settles each id beyond the cache. */
  private uncached(): Map<number, number> {
    const { format, pages, activePages, cacheEntries } = this.setup;
    const fixed = format.dataSize !== undefined;
    const settled = new Map<number, number>();
    for (const page of this.ring.backFrom(this.newest).slice(0, activePages)) {
      if (fixed && this.state(page) !== 'active' && !(this.erasePending && page === this.newest)) continue;
      const met = fixed ? searchDown(this.flash, format, pages[page]) : walk(this.flash, format, pages[page]).verdicts;
      for (const [id, at] of met) {
        const settles = this.isComplete(at) || statusOf(this.flash, at) === DELETED;
        if (settles && id >= cacheEntries && !settled.has(id)) settled.set(id, at);
      }
    }
    return settled;
  }

  private prepare(): void {
    if (!this.started) throw notStarted();
    this.cleanUp();
  }

  private walk(page: number): Walk {
    const found = walk(this.flash, this.setup.format, this.setup.pages[page]);
    if (!found.stuck) return found;
    const reason = `The length of the record at ${this.flash.at(found.free)} wraps to 0, so the driver never gets past it.`;
    throw new DriverError('hang', reason);
  }

  private fits(value: Uint8Array): boolean {
    const { offset, length } = this.setup.pages[this.newest];
    return this.free + this.setup.format.recordLength(value.length) <= offset + length;
  }

  /** The page that a transfer into the newest one empties. */
  private oldest(): number {
    return this.ring.previous(this.newest, this.setup.activePages);
  }

  private isComplete(record: number): boolean {
    return statusOf(this.flash, record) === COMPLETE;
  }

  private eraseCount(page: number): number {
    return this.setup.format.word(this.flash, this.setup.pages[page], 'eraseCount');
  }

  private state(page: number): State {
    return this.setup.format.state(this.flash, this.setup.pages[page]);
  }
}
