import { uintBytes } from '../../../dump/bytes';
import { hex } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import type { Driver, Values } from '../../scheme';
import { KEY_AT, NO_KEY, SLOT_SIZE, STATUS, type Setup, type Status } from './format';

export class An2594Driver implements Driver {
  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {}

  boot(): string {
    const states = [this.status(0), this.status(1)];
    for (const page of [0, 1]) {
      const other = 1 - page;
      if (states[page] === 'VALID' && states[other] === 'ERASED') {
        return this.clear(other, 'the spare page must be blank') ? 'only erases the spare page' : 'changes nothing';
      }
      if (states[page] === 'RECEIVE' && states[other] === 'ERASED') {
        this.clear(other, 'the old page must be blank');
        this.mark(page, 'VALID', 'the transfer had copied everything');
        return 'finishes the transfer';
      }
      // The driver tests page 1 only for VALID and ERASED, so there anything else passes for RECEIVE.
      if (states[other] === 'VALID' && (states[page] === 'RECEIVE' || (page === 1 && states[page] === 'OTHER'))) {
        this.copy(() => this.flash.u16(this.setup.pages[page] + SLOT_SIZE + KEY_AT));
        this.mark(page, 'VALID', 'the copy is complete');
        this.clear(other, 'its values have been copied');
        return states[page] === 'RECEIVE' ? 'finishes the transfer' : 'copies into the page that it then erases';
      }
    }
    const why = `the driver has no recovery for ${states.join(' / ')}, and formats`;
    this.clear(0, why);
    this.mark(0, 'VALID', 'an empty store starts here');
    this.clear(1, why);
    return 'formats the store';
  }

  readAll(): Values {
    const page = this.readPage();
    const newest = new Map<number, number>();
    if (page === undefined) return new Map();
    const start = this.setup.pages[page];
    for (let slot = start + SLOT_SIZE; slot < start + this.setup.pageSize; slot += SLOT_SIZE) {
      const key = this.flash.u16(slot + KEY_AT);
      if (key !== NO_KEY) newest.set(key, slot);
    }
    return new Map(Array.from(newest, ([key, slot]) => [String(key), this.flash.view(slot, KEY_AT)]));
  }

  write(name: string, value: Uint8Array): void {
    const key = Number(name);
    if (this.freeSlot() !== undefined) return this.append(key, value, 'Write');
    const old = this.readPage() ?? 0;
    this.mark(1 - old, 'RECEIVE', `page ${old} is full`);
    this.append(key, value, 'Write');
    this.copy(() => key);
    this.flash.erase(this.setup.pages[old], this.setup.pageSize, `Erase page ${old}: its values have been copied.`);
    this.mark(1 - old, 'VALID', 'the transfer is complete');
  }

  private status(page: number): Status {
    return STATUS.read(this.flash, this.setup.pages[page]);
  }

  private readPage(): number | undefined {
    return [0, 1].find((page) => this.status(page) === 'VALID');
  }

  private read(key: number): Uint8Array | undefined {
    const page = this.readPage();
    if (page === undefined) return undefined;
    const start = this.setup.pages[page];
    for (let slot = start + this.setup.pageSize - SLOT_SIZE; slot > start; slot -= SLOT_SIZE) {
      if (this.flash.u16(slot + KEY_AT) === key) return this.flash.copy(slot, KEY_AT);
    }
    return undefined;
  }

  private freeSlot(): number | undefined {
    const valid = [1, 0].find((page) => this.status(page) === 'VALID');
    if (valid === undefined) throw new DriverError('NO_VALID_PAGE', 'Neither page is marked VALID.');
    const start = this.setup.pages[this.status(1 - valid) === 'RECEIVE' ? 1 - valid : valid];
    for (let slot = start + SLOT_SIZE; slot < start + this.setup.pageSize; slot += SLOT_SIZE) {
      if (this.flash.u32(slot) === 0xffffffff) return slot;
    }
    return undefined;
  }

  private append(key: number, value: Uint8Array, verb: string): void {
    const slot = this.freeSlot();
    if (slot === undefined) throw new DriverError('PAGE_FULL', 'The page that it copies into has no free slot.');
    this.flash.program(slot, value, `${verb} the value of key ${hex(key, 4)}.`);
    this.flash.program(slot + KEY_AT, uintBytes(key, 2), `Write key ${hex(key, 4)}, which completes the record.`);
  }

  private copy(skipped: () => number): void {
    for (const key of this.setup.keys) {
      const value = key === skipped() ? undefined : this.read(key);
      if (value) this.append(key, value, 'Copy');
    }
  }

  private mark(page: number, status: 'RECEIVE' | 'VALID', why: string): void {
    this.flash.program(this.setup.pages[page], STATUS.bytes[status], `Mark page ${page} ${status}: ${why}.`);
  }

  /** Returns whether it erased. */
  private clear(page: number, why: string): boolean {
    const { variant, pages, pageSize } = this.setup;
    if (variant === 'cube-legacy' && page === 1) return false;
    if (variant !== 'stdperiph' && this.looksBlank(pages[page])) return false;
    this.flash.erase(pages[page], pageSize, `Erase page ${page}: ${why}.`);
    return true;
  }

  /** The Cube driver's blank check skips the key half of every slot. */
  private looksBlank(start: number): boolean {
    for (let slot = start; slot < start + this.setup.pageSize; slot += SLOT_SIZE) {
      if (this.flash.u16(slot) !== 0xffff) return false;
    }
    return true;
  }
}
