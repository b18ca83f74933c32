import { listOf } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf } from '../../mechanisms/driving';
import type { Driver, Values } from '../../scheme';
import type { Setup } from './format';
import { Log } from './log';
import type { Pages } from './pages';

export class An4894Driver implements Driver {
  readonly calls = { format: (): void => this.format('the firmware asks for a format') };
  private readonly log: Log;
  private readonly pages: Pages;
  private cleanUpDue = false;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.log = new Log(flash, setup);
    this.pages = this.log.pages;
  }

  boot(): string {
    const { log, pages } = this;
    const valid = pages.those('VALID');
    if (!pages.those('RECEIVE').length && !pages.those('ACTIVE').length) {
      if (!valid.length) {
        this.format('no page is RECEIVE, ACTIVE or VALID');
        return 'formats the store';
      }
      if (pages.state(pages.previous(valid[0])) === 'ERASING') {
        log.mark(pages.next(valid[valid.length - 1]), 'RECEIVE', 'a transfer stopped between two pages');
      }
    }
    const receiving = pages.trusted('RECEIVE').at(0);
    if (receiving !== undefined) this.resume(receiving);
    const found = pages.trusted('ACTIVE').length > 0;
    const page = this.settleActivePage(valid);
    this.countPlaces(page);
    const erased = this.eraseSparePages(page);
    if (receiving !== undefined) return 'finishes the transfer';
    const pads = !log.isFull;
    if (pads) this.appendZeroLine();
    return accountOf(!found && `marks page ${page} ACTIVE`, erased && 'erases spare pages', pads && 'adds a zero line');
  }

  readAll(): Values {
    const values: Values = new Map();
    this.log.newestLines().forEach((line, key) => values.set(String(key), this.setup.lines.value(this.flash, line)));
    return values;
  }

  write(name: string, value: Uint8Array): void {
    const { log, pages } = this;
    const key = Number(name);
    const line = this.setup.lines.encode(key, value);
    if (!log.isFull) return void log.append(line, `Write key ${key}.`);
    const page = pages.next(log.current ?? 0);
    if (pages.state(page) !== 'ERASED') {
      throw new DriverError('EE_ERROR_NOERASE_PAGE', `A transfer is due, but page ${page} is not erased.`);
    }
    log.place = log.taken = 0;
    log.mark(page, 'RECEIVE', 'the other group is full');
    log.retire(page);
    log.append(line, `Write key ${key}.`);
    log.copy(page, 1, key);
    this.cleanUpDue = true;
  }

  cleanUp(): void {
    if (!this.cleanUpDue) return;
    this.cleanUpDue = false;
    this.log.cleanUp();
  }

  private format(why: string): void {
    for (const page of this.pages.all) this.log.erase(page, why);
    this.log.mark(0, 'ACTIVE', 'an empty store starts here');
    this.log.place = this.log.taken = 0;
  }

  private resume(page: number): void {
    const { log, pages } = this;
    log.current = page;
    try {
      const before = pages.state(pages.previous(page));
      if (before === 'ERASED' || before === 'RECEIVE') {
        throw new DriverError('EE_TRANSFER_ERROR', `Page ${page} is RECEIVE, but the page before it is ${before}.`);
      }
      if (before !== 'VALID') log.retire(page);
      const { place, taken, firstKey } = pages.resumePoint(page);
      log.place = place;
      log.taken = taken;
      log.copy(this.appendZeroLine(), firstKey);
    } catch (error) {
      throw error instanceof DriverError ? new DriverError('EE_TRANSFER_ERROR', error.message) : error;
    }
  }

  private settleActivePage(validAtStart: number[]): number {
    const { log, pages, setup } = this;
    const active = pages.trusted('ACTIVE');
    if (active.length) {
      log.current = active[0];
      if (active.length === 1) return active[0];
      throw new DriverError('EE_INVALID_PAGE_SEQUENCE', `Pages ${listOf(active.map(String))} are ACTIVE at once.`);
    }
    const valid = pages.those('VALID').at(-1) ?? validAtStart.at(-1);
    // With no VALID page to go on from, the driver goes on from page 0 of the bank, in unsigned arithmetic.
    const page = valid === undefined ? ((1 - setup.firstPage) >>> 0) % pages.size : pages.next(valid);
    log.current = page;
    log.mark(page, 'ACTIVE', valid === undefined ? 'the driver trusts no page' : `page ${valid} is full`);
    return page;
  }

  private countPlaces(current: number): void {
    const { log, pages } = this;
    log.taken = log.place = pages.placesTaken(current);
    for (let page = pages.head(current); page < current; page++) {
      const state = pages.state(page);
      if (state !== 'VALID') {
        const reason = `It would write to page ${current}, but page ${page} of that group is ${state}, not VALID.`;
        throw new DriverError('EE_INVALID_PAGE_SEQUENCE', reason);
      }
      log.taken += this.setup.perPage;
    }
  }

  /** Returns whether it erased any. */
  private eraseSparePages(current: number): boolean {
    const { pages } = this;
    const forced = this.setup.eraseMode === 'forced';
    const spare = pages.from(pages.next(current)).slice(0, pages.size - 1 - (current - pages.head(current)));
    const doomed = spare.filter((page) => forced || this.hasUsedLine(page));
    for (const page of doomed) this.log.erase(page, forced ? 'every boot erases the spare pages' : 'it is not blank');
    return doomed.length > 0;
  }

  private hasUsedLine(page: number): boolean {
    const { lines, pageSize } = this.setup;
    for (let line = page * pageSize; line < (page + 1) * pageSize; line += lines.size) {
      if (lines.isUsed(this.flash, line)) return true;
    }
    return false;
  }

  private appendZeroLine(): number {
    const zeros = new Uint8Array(this.setup.lines.size);
    return this.log.append(zeros, 'Zero the next line, in case a write had begun there.');
  }
}
