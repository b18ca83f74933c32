import { DriverError, type Flash } from '../../../flash/flash';
import { lineAt, MARK_BYTE, MARKS, type Mark, type Setup } from './format';
import { Pages } from './pages';

/** The driver's position in RAM, and the steps that its writes and its boot are both made of. */
export class Log {
  readonly pages: Pages;
  /** The page that records go to. Until a boot sets it, it is page 0 of the bank, which may lie outside the store. */
  current: number | undefined;
  place = 0;
  /** Places taken in the current group. */
  taken = 0;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.pages = new Pages(flash, setup);
    this.current = setup.firstPage ? undefined : 0;
  }

  get isFull(): boolean {
    return this.taken >= (this.setup.perPage * this.setup.pageCount) / 2;
  }

  mark(page: number, mark: Mark, why: string): void {
    const { pageSize, lines } = this.setup;
    const bytes = new Uint8Array(lines.size).fill(MARK_BYTE);
    this.flash.program(page * pageSize + MARKS.indexOf(mark) * lines.size, bytes, `Mark page ${page} ${mark}: ${why}.`);
    if (mark === 'RECEIVE' || mark === 'ACTIVE') this.current = page;
  }

  erase(page: number, why: string): void {
    this.flash.erase(page * this.setup.pageSize, this.setup.pageSize, `Erase page ${page}: ${why}.`);
  }

  /** Returns the page that took the line. */
  append(line: Uint8Array, why: string): number {
    if (this.isFull) throw new DriverError('EE_TRANSFER_ERROR', 'The group has no free line.');
    let page = this.current;
    const state = page === undefined ? undefined : this.pages.state(page);
    if (page === undefined || (state !== 'ACTIVE' && state !== 'RECEIVE')) {
      throw new DriverError('EE_WRITE_ERROR', 'The page that it would write to is neither ACTIVE nor RECEIVE.');
    }
    if (this.place === this.setup.perPage) {
      const full = page;
      page = this.pages.next(full);
      if (this.pages.state(page) === 'ERASING') this.cleanUp();
      this.mark(full, 'VALID', 'it is full');
      this.mark(page, state, `it takes over from page ${full}`);
      this.place = 0;
    }
    this.flash.program(lineAt(this.setup, page, this.place), line, why);
    this.place++;
    this.taken++;
    return page;
  }

  /** Marks the group before the receiving page for erasing. */
  retire(receiving: number): void {
    const last = this.pages.previous(receiving);
    const why = 'its values move to the other group';
    if (this.pages.state(last) === 'ACTIVE') this.mark(last, 'ERASING', why);
    for (const page of this.pages.backWhile(this.pages.previous(last), ['VALID', 'ERASING'])) {
      if (this.pages.state(page) === 'VALID') this.mark(page, 'ERASING', why);
    }
  }

  copy(receiving: number, firstKey: number, skipped?: number): void {
    const { lines, variableCount } = this.setup;
    let page = receiving;
    let newest = this.newestLines();
    for (let key = firstKey; key <= variableCount; key++) {
      const line = newest.get(key);
      if (line === undefined || key === skipped) continue;
      const turns = this.place === this.setup.perPage;
      const orderly = turns && this.pages.state(this.pages.next(page)) === 'ERASED';
      const before = page;
      page = this.append(this.flash.copy(line, lines.size), `Copy key ${key}.`);
      // A page that has filled up is VALID, so from now on reads see it too.
      if (orderly) this.linesIn([before]).forEach((found, one) => newest.set(one, found));
      else if (turns) newest = this.newestLines();
    }
    this.mark(page, 'ACTIVE', 'the transfer is complete');
  }

  cleanUp(): void {
    const { pages } = this;
    const head = [0, pages.size / 2].find((page) => pages.state(page) === 'ERASING');
    const group = pages.all.filter((page) => pages.head(page) === head);
    if (!group.length || group.some((page) => pages.state(page) !== 'ERASING')) {
      throw new DriverError('clean-up-failed', 'No group is wholly marked ERASING.');
    }
    for (const page of group) this.erase(page, 'the clean-up after a transfer');
  }

  /** The line that a read of each key finds. */
  newestLines(): Map<number, number> {
    const { pages, current } = this;
    const state = current === undefined ? undefined : pages.state(current);
    if (current === undefined || (state !== 'ACTIVE' && state !== 'RECEIVE')) return new Map();
    const first = state === 'ACTIVE' ? current : pages.previous(current);
    return this.linesIn(pages.backWhile(first, ['ACTIVE', 'VALID', 'ERASING']));
  }

  private linesIn(newestFirst: number[]): Map<number, number> {
    const { flash, setup } = this;
    const { lines, pageSize } = setup;
    const found = new Map<number, number>();
    for (const page of newestFirst) {
      const first = lineAt(setup, page, 0);
      for (let line = (page + 1) * pageSize - lines.size; line >= first; line -= lines.size) {
        const key = flash.u16(line);
        if (!found.has(key) && lines.isSound(flash, line) && lines.isUsed(flash, line)) found.set(key, line);
      }
    }
    return found;
  }
}
