import { uintBytes } from '../../../dump/bytes';
import { hex } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import type { Image } from '../../../flash/image';
import { programInUnits, unspecified } from '../../mechanisms/driving';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import { STATUS, type Setup, type Status } from './format';

const HALFWORD = 2;

export class An2594Driver implements Driver {
  private readonly ring: Ring;
  /** For each page, the slot below which none is free. The real driver searches from the start, with the same result. */
  private readonly searched: number[];

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pages.length);
    this.searched = [...setup.pages];
  }

  boot(): string {
    const states = this.ring.all.map((page) => this.status(page));
    const marked = this.ring.all.filter((page) => states[page] !== 'ERASED');
    if (this.setup.noteOnly) this.requireNoteState(states, marked);

    const [only] = marked;
    if (marked.length === 1 && states[only] === 'VALID') {
      return this.clearOthers(only, 'a spare page must be blank') ? 'only erases spare flash' : 'changes nothing';
    }
    if (marked.length === 1 && states[only] === 'RECEIVE') {
      this.clearOthers(only, 'the old page must be blank');
      this.mark(only, 'VALID', 'the transfer had copied everything');
      return 'finishes the transfer';
    }
    for (const old of marked.filter((page) => states[page] === 'VALID')) {
      const page = this.ring.next(old);
      // The driver tests page 1 only for VALID and ERASED, so there anything else passes for RECEIVE.
      if (states[page] !== 'RECEIVE' && !(page === 1 && states[page] === 'OTHER')) continue;
      const { slots, pages } = this.setup;
      this.copy(() => slots.key(this.flash, pages[page] + slots.size));
      this.mark(page, 'VALID', 'the copy is complete');
      this.clear(old, 'its values have been copied');
      return states[page] === 'RECEIVE' ? 'finishes the transfer' : 'copies into the page that it then erases';
    }
    const why = marked.length ? `the driver formats on finding ${states.join(' / ')}` : 'no page is in use yet';
    this.clear(0, why);
    this.mark(0, 'VALID', 'an empty store starts here');
    this.clearOthers(0, why);
    return 'formats the store';
  }

  readAll(): Values {
    const values: Values = new Map();
    this.newestSlots().forEach((slot, key) => values.set(String(key), this.valueIn(slot)));
    return values;
  }

  write(name: string, value: Uint8Array): void {
    const key = Number(name);
    if (this.freeSlot() !== undefined) return this.append(key, value, 'Write');
    const old = this.readPage() ?? 0;
    const page = this.ring.next(old);
    this.mark(page, 'RECEIVE', `page ${old} is full`);
    this.append(key, value, 'Write');
    this.copy(() => key);
    this.erase(old, 'its values have been copied');
    this.mark(page, 'VALID', 'the transfer is complete');
  }

  /** The note's table covers a page and the one that takes over from it, each in one of three states. */
  private requireNoteState(states: Status[], marked: number[]): void {
    const isPair = (page: number): boolean => {
      const next = states[this.ring.next(page)];
      return next === 'RECEIVE' || next === states[page];
    };
    const covered = marked.length < 2 || (marked.length === 2 && marked.some(isPair));
    if (covered && !states.includes('OTHER')) return;
    throw unspecified(`the pages are ${states.join(' / ')}`);
  }

  private status(page: number): Status {
    return STATUS.read(this.flash, this.setup.pages[page]);
  }

  private readPage(): number | undefined {
    return this.ring.all.find((page) => this.status(page) === 'VALID');
  }

  private newestSlots(): Map<number, number> {
    const { slots, pages, pageSize } = this.setup;
    const page = this.readPage();
    const newest = new Map<number, number>();
    if (page === undefined) return newest;
    const used = this.flash.usedLength(pages[page], pageSize);
    for (let slot = pages[page] + slots.size; slot < pages[page] + used; slot += slots.size) {
      const key = slots.key(this.flash, slot);
      if (key !== slots.noKey) newest.set(key, slot);
    }
    return newest;
  }

  private valueIn(slot: number): Uint8Array {
    return this.flash.view(slot + this.setup.slots.valueAt, this.setup.slots.width);
  }

  private freeSlot(): number | undefined {
    const { slots, pages, pageSize } = this.setup;
    const valid = this.ring.all.findLast((page) => this.status(page) === 'VALID');
    if (valid === undefined) throw new DriverError('NO_VALID_PAGE', 'No page is marked VALID.');
    const page = this.status(this.ring.next(valid)) === 'RECEIVE' ? this.ring.next(valid) : valid;
    const first = Math.max(this.searched[page], pages[page] + slots.size);
    for (let slot = first; slot < pages[page] + pageSize; slot += slots.size) {
      if (this.flash.isErased(slot, slots.size)) return (this.searched[page] = slot);
    }
    return undefined;
  }

  private append(key: number, value: Uint8Array, verb: string): void {
    const { width, keyAt, valueAt } = this.setup.slots;
    const slot = this.freeSlot();
    if (slot === undefined) throw new DriverError('PAGE_FULL', 'The page that it copies into has no free slot.');
    const name = `key ${hex(key, 2 * width)}`;
    if (width === 1) {
      return this.flash.program(slot, keyAt ? [value[0], key] : [key, value[0]], `${verb} ${name} with its value.`);
    }
    programInUnits(this.flash, slot + valueAt, value, HALFWORD, `${verb} the value of ${name}.`);
    programInUnits(
      this.flash,
      slot + keyAt,
      uintBytes(key, width),
      HALFWORD,
      `Write ${name}, which completes the record.`,
    );
  }

  private copy(skipped: () => number): void {
    const newest = this.newestSlots();
    for (const key of this.setup.keys ?? new Set([...this.setup.slots.exampleKeys, ...newest.keys()])) {
      const slot = newest.get(key);
      if (slot !== undefined && key !== skipped()) this.append(key, this.valueIn(slot), 'Copy');
    }
  }

  private mark(page: number, status: 'RECEIVE' | 'VALID', why: string): void {
    this.flash.program(this.setup.pages[page], STATUS.bytes[status], `Mark page ${page} ${status}: ${why}.`);
  }

  private erase(page: number, why: string): void {
    this.flash.erase(this.setup.pages[page], this.setup.pageSize, `Erase page ${page}: ${why}.`);
    this.searched[page] = this.setup.pages[page];
  }

  /** Returns whether it erased. */
  private clear(page: number, why: string): boolean {
    const erases = clearErases(this.flash, this.setup, page);
    if (erases) this.erase(page, why);
    return erases;
  }

  private clearOthers(kept: number, why: string): boolean {
    return this.ring.all.filter((page) => page !== kept && this.clear(page, why)).length > 0;
  }
}

/** Whether a boot that wants this page blank does erase it. The drivers differ in nothing else. */
export function clearErases(image: Image, { variant, pages, pageSize }: Setup, page: number): boolean {
  if (variant === 'stdperiph') return true;
  if (variant === 'cube-legacy' && page === 1) return false;
  // The Cube driver's blank check reads only the first half of each word.
  for (let word = pages[page]; word < pages[page] + pageSize; word += 4) if (image.u16(word) !== 0xffff) return true;
  return false;
}
