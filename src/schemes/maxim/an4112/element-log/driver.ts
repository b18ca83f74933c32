import { uintBytes } from '../../../../dump/bytes';
import { DriverError, type Flash } from '../../../../flash/flash';
import { programInUnits, unspecified } from '../../../mechanisms/driving';
import type { Driver, Values } from '../../../scheme';
import { WORD } from '../format';
import type { LogPage, LogSetup } from './format';
import { headerWord, inLogOrder, latestElements, markerBytes, mostLogPages, readPages, walk } from './format';
import { survey } from './stage';

/** Where the next element goes. */
type Cursor = Pick<LogPage, 'index' | 'end' | 'closed'>;

export class ElementLogDriver implements Driver {
  readonly calls = { compact: (): void => this.compact() };

  constructor(
    private readonly flash: Flash,
    private readonly setup: LogSetup,
  ) {}

  boot(): string {
    const { stage, marked, copies, torn } = survey(readPages(this.flash, this.setup), this.setup);
    switch (stage) {
      case 'rest':
        return 'changes nothing';
      case 'bad-marker':
        throw unspecified('the values lie in a page whose marker is wrong');
      case 'copying':
        for (const { index } of [...copies, ...torn]) this.erase(index, 'it is written, but has no marker');
        this.compact();
        return 'erases the unmarked pages and compacts the log';
      case 'erasing':
        // The sound pages go first: left by themselves, they would pass for the whole log.
        for (const { index } of [...marked, ...torn]) this.erase(index, 'it is no part of a finished copy');
        for (const { index } of copies) this.mark(index, 'it holds the compacted log');
        return copies.length ? 'erases the old pages and marks the new' : 'erases what is left';
      case 'marking':
        for (const { index } of copies) this.mark(index, 'it holds the compacted log');
        return 'marks the new pages';
    }
  }

  readAll(): Values {
    const values: Values = new Map();
    latestElements(this.log()).forEach(({ offset, size }, id) => {
      values.set(String(id), this.flash.view(offset + WORD, size));
    });
    return values;
  }

  write(key: string, value: Uint8Array): void {
    const mustCompact = (log: LogPage[]): boolean =>
      log.length >= mostLogPages(this.setup) && !this.fits(log[log.length - 1], value.length);
    let log = this.log();
    if (mustCompact(log)) {
      this.compact();
      log = this.log();
      if (mustCompact(log)) throw new DriverError('store-full', 'Even after a compaction the element does not fit.');
    }
    let cursor: Cursor | undefined = log.at(-1);
    if (!cursor || !this.fits(cursor, value.length)) {
      cursor = this.turnPage(cursor);
      this.mark(cursor.index, 'the log goes on here');
    }
    this.append(cursor, Number(key), value, 'Write');
  }

  private marked(): LogPage[] {
    const marked = readPages(this.flash, this.setup).filter((page) => page.marker === 'marked');
    return inLogOrder(marked, this.setup.pageCount);
  }

  private log(): LogPage[] {
    return walk(this.marked());
  }

  private compact(): void {
    const old = this.marked();
    const last = old.at(-1);
    if (!last) return;
    const filled: number[] = [];
    let cursor: Cursor = { ...last, closed: true };
    for (const [id, { offset, size }] of latestElements(walk(old))) {
      if (!this.fits(cursor, size)) {
        if (old.length + filled.length === this.setup.pageCount) {
          throw new DriverError('store-full', 'There is no free page left for the compaction.');
        }
        cursor = this.turnPage(cursor);
        filled.push(cursor.index);
      }
      cursor = this.append(cursor, id, this.flash.copy(offset + WORD, size), 'Copy');
    }
    for (const { index } of old) this.erase(index, 'its elements have been copied');
    for (const index of filled) this.mark(index, 'it holds the compacted log');
  }

  private fits({ index, end, closed }: Cursor, size: number): boolean {
    return !closed && end + WORD + size <= (index + 1) * this.setup.pageSize;
  }

  /** Closes a page and gives the start of the next, or of page 0 in a blank store. */
  private turnPage(from?: Cursor): Cursor {
    const { pageSize, pageCount, pageHeader, endMarker, endian } = this.setup;
    if (from && !from.closed) {
      const why = `End page ${from.index}: the next element does not fit.`;
      this.flash.program(from.end, uintBytes(endMarker, WORD, endian), why);
    }
    const index = from ? (from.index + 1) % pageCount : 0;
    return { index, end: index * pageSize + pageHeader.size, closed: false };
  }

  private append({ index, end }: Cursor, id: number, value: Uint8Array, verb: string): Cursor {
    const { flash, setup } = this;
    const header = uintBytes(headerWord(setup, id, value.length), WORD, setup.endian);
    const writeHeader = (): void => flash.program(end, header, `${verb} the header of element ${id}.`);
    if (setup.writeOrder === 'header-first') writeHeader();
    programInUnits(flash, end + WORD, value, WORD, `${verb} the data of element ${id}.`);
    if (setup.writeOrder === 'data-first') writeHeader();
    const next = end + WORD + value.length;
    return { index, end: next, closed: next === (index + 1) * setup.pageSize };
  }

  private mark(page: number, why: string): void {
    programInUnits(this.flash, page * this.setup.pageSize, markerBytes(this.setup), WORD, `Mark page ${page}: ${why}.`);
  }

  private erase(page: number, why: string): void {
    this.flash.erase(page * this.setup.pageSize, this.setup.pageSize, `Erase page ${page}: ${why}.`);
  }
}
