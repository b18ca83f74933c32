import { padBytes, uintBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf } from '../../mechanisms/driving';
import type { Driver, Values } from '../../scheme';
import {
  BLOCK_SIZE,
  checksumOf,
  DATA_AT,
  FLAG_OFFSETS,
  FREE,
  HEADER_SIZE,
  ID_AT,
  isSound,
  OVERHEAD,
  SET,
  stateOf,
  STATES,
  type Setup,
  type State,
} from './format';

/** The driver compares only this much of a record after programming it. */
const READ_BACK = 4;

export class An11008Driver implements Driver {
  private page = 0;
  private freeSlot = 0;
  /** The RAM table: the offset of each id's record, in order of first appearance. */
  private readonly table = new Map<number, number>();
  /** The slots that the table covers. The driver walks them all again after a write; going on from here is the same. */
  private walked = 0;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {}

  boot(): string {
    const garbled = [0, 1].filter((page) => this.state(page) === 'garbled');
    for (const page of garbled) this.erase(page, 'its flags are none of the four states');
    const account = this.recover();
    this.extendTable();
    const erased = `erases ${garbled.length > 1 ? 'both pages' : `page ${garbled[0]}`}`;
    return accountOf(garbled.length > 0 && erased, account);
  }

  readAll(): Values {
    const size = this.setup.recordSize - OVERHEAD;
    return new Map(Array.from(this.table, ([id, at]) => [String(id), this.flash.view(at + DATA_AT, size)]));
  }

  write(key: string, value: Uint8Array): void {
    const { slots, recordSize } = this.setup;
    const stored = this.table.get(Number(key));
    if (stored !== undefined && this.flash.holds(stored + DATA_AT, value)) return;
    if (this.freeSlot >= slots) this.transfer(this.page, `page ${this.page} is full`);
    if (this.freeSlot >= slots) throw new DriverError('FALSE', 'The page is still full after a transfer.');

    const record = padBytes([SET, ...uintBytes(Number(key), 2), ...value], recordSize, 0);
    record[recordSize - 1] = checksumOf(record, 0, recordSize);
    this.programRecord(this.page, this.freeSlot, record, `Write the record of key ${key}.`);
    if (this.freeSlot++ < this.walked) this.clearTable();
    this.extendTable();
  }

  /** The note's decision table, as the driver has it. Returns what it did, if anything. */
  private recover(): string | undefined {
    const states = [this.state(0), this.state(1)];
    const valid = states.indexOf('valid');
    const initializing = states.indexOf('initializing');
    if (valid >= 0 && initializing < 0) {
      this.use(valid);
      if (states[1 - valid] === 'empty') return undefined;
      this.erase(1 - valid, `page ${valid} is the valid one`);
      return `erases page ${1 - valid}`;
    }
    if (valid >= 0 || (states.includes('invalid') && states.includes('empty'))) {
      const from = valid >= 0 ? valid : states.indexOf('invalid');
      if (valid >= 0) this.erase(initializing, 'the transfer starts again');
      this.transfer(from, 'the driver runs a transfer, but its table is not built yet and it copies nothing');
      return `starts an empty store in page ${1 - from}`;
    }
    // On these paths the driver never looks for the free slot, which stays at 0.
    this.page = Math.max(initializing, 0);
    for (const page of [0, 1]) {
      if (page !== initializing && states[page] !== 'empty') this.erase(page, `it is ${states[page]}`);
    }
    this.mark(this.page, 'valid', initializing < 0 ? 'a new store starts here' : 'the driver takes its copy as whole');
    return initializing < 0 ? 'formats the store' : `marks page ${this.page} valid`;
  }

  private transfer(from: number, why: string): void {
    const to = 1 - from;
    if (this.flash.u8(this.setup.pages[to]) !== FREE) this.erase(to, 'its first flag is set');
    this.mark(to, 'initializing', why);
    let slot = 0;
    for (const [id, at] of this.table) {
      this.programRecord(to, slot++, this.flash.view(at, this.setup.recordSize), `Copy the record of key ${id}.`);
    }
    this.mark(from, 'invalid', 'the driver has done copying');
    this.mark(to, 'valid', 'it takes over');
    this.erase(from, `page ${to} has taken over`);
    this.use(to);
    this.clearTable();
    this.extendTable();
  }

  private use(page: number): void {
    this.page = page;
    this.freeSlot = 0;
    while (this.isUsed(this.freeSlot)) this.freeSlot++;
  }

  private clearTable(): void {
    this.table.clear();
    this.walked = 0;
  }

  private extendTable(): void {
    for (; this.table.size < this.setup.maxVariables && this.isUsed(this.walked); this.walked++) {
      const at = this.slotAt(this.page, this.walked);
      if (isSound(this.flash, at, this.setup.recordSize)) this.table.set(this.flash.u16(at + ID_AT), at);
    }
  }

  private isUsed(slot: number): boolean {
    return slot < this.setup.slots && this.flash.u8(this.slotAt(this.page, slot)) !== FREE;
  }

  private slotAt(page: number, slot: number): number {
    return this.setup.pages[page] + HEADER_SIZE + slot * this.setup.recordSize;
  }

  private state(page: number): State {
    return stateOf(this.flash, this.setup.pages[page]);
  }

  private programRecord(page: number, slot: number, record: Uint8Array, why: string): void {
    const at = this.slotAt(page, slot);
    const inBlock = at % BLOCK_SIZE;
    if (inBlock + record.length > BLOCK_SIZE) {
      const reason = `The record at ${this.flash.at(at)} crosses a 256-byte boundary and overruns the driver’s buffer.`;
      throw new DriverError('crash', reason);
    }
    const block = new Uint8Array(BLOCK_SIZE).fill(FREE);
    block.set(record, inBlock);
    this.flash.program(at - inBlock, block, why);
    if (this.flash.holds(at, record.subarray(0, READ_BACK))) return;
    throw new DriverError('FALSE', `The record at ${this.flash.at(at)} does not read back: its slot was not blank.`);
  }

  private mark(page: number, state: (typeof STATES)[number], why: string): void {
    const block = new Uint8Array(BLOCK_SIZE).fill(FREE);
    for (const at of FLAG_OFFSETS.slice(0, STATES.indexOf(state))) block[at] = SET;
    this.flash.program(this.setup.pages[page], block, `Mark page ${page} ${state}: ${why}.`);
  }

  private erase(page: number, why: string): void {
    this.flash.erase(this.setup.pages[page], this.setup.pageSize, `Erase page ${page}: ${why}.`);
  }
}
