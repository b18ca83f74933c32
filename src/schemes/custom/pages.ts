// The pages as the driver knows them, and the operations that it can do on them.
import { hex, listOf } from '../../dump/words';
import { DriverError, type Flash } from '../../flash/flash';
import { Ring } from '../mechanisms/ring';
import type { PageState } from './header';
import type { Condition } from './language/description';
import { PageLog } from './log';
import type { Slot } from './record';
import type { Setup } from './setup';
import { unitsOf } from './units';

/** A record that is not in its page yet. */
export interface Draft {
  key: number;
  bytes: Uint8Array;
  valueLength: number;
}

/** Newest first where the headers tell, otherwise lowest first. */
export function newestFirst({ header }: Setup, states: readonly PageState[]): number[] {
  const isUndated = (page: number): number => Number(states[page].sequence === undefined);
  return [...states.keys()].sort((a, b) => isUndated(a) - isUndated(b) || header.compare(states[b], states[a]));
}

/** The live pages that the driver reads, newest first. It writes to the first. */
export function pagesInUse(setup: Setup, states: readonly PageState[]): number[] {
  const live = newestFirst(setup, states).filter((page) => states[page].role === 'live');
  return setup.description.read.pages === 'all' ? live : live.slice(0, 1);
}

export function describeStates(states: readonly PageState[]): string {
  if (states.length <= 4) return `the pages are ${states.map(({ name }) => name).join(' / ')}`;
  const marked = states.flatMap(({ name, role }, page) => (role === 'spare' ? [] : `page ${page} is ${name}`));
  return marked.length ? listOf(marked) : 'every page is spare';
}

export function keyText({ record }: Setup, key: number): string {
  return hex(key, 2 * (record.key?.length ?? 0));
}

export class Pages {
  readonly ring: Ring;
  readonly states: PageState[];
  private readonly logs: (PageLog | undefined)[] = [];
  private readonly blank: (boolean | undefined)[] = [];
  private used?: number[];

  constructor(
    readonly flash: Flash,
    readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pages.length);
    this.states = setup.pages.map((offset) => setup.header.read(flash, offset));
  }

  get inUse(): number[] {
    return (this.used ??= pagesInUse(this.setup, this.states));
  }

  log(page: number): PageLog {
    return (this.logs[page] ??= new PageLog(this.flash, this.setup, page));
  }

  winner(key: number): Slot | undefined {
    const page = this.inUse.find((one) => this.log(one).winners.has(key));
    return page === undefined ? undefined : this.log(page).winners.get(key);
  }

  meets(page: number, condition: Condition): boolean {
    if (typeof condition !== 'string') return condition.some((one) => this.meets(page, one));
    if (condition !== 'blank') return condition === 'any' || condition === this.states[page].name;
    return (this.blank[page] ??= this.flash.isErased(this.setup.pages[page], this.setup.description.pageSize));
  }

  erase(page: number, why: string): void {
    this.flash.erase(this.setup.pages[page], this.setup.description.pageSize, `Erase page ${page}: ${why}.`);
    this.logs[page] = undefined;
    this.reread(page);
  }

  mark(page: number, state: string, why: string): void {
    const { header, pages } = this.setup;
    const { sequence } = this.states[newestFirst(this.setup, this.states)[0]];
    try {
      header.mark(this.flash, pages[page], state, sequence, `Mark page ${page} ${state}: ${why}.`);
    } finally {
      this.reread(page);
    }
  }

  /** Gives the record's offset. */
  append(page: number, { key, bytes, valueLength }: Draft, verb: 'Write' | 'Copy'): number {
    const { record, description } = this.setup;
    const log = this.log(page);
    const at = log.end;
    const name = `key ${keyText(this.setup, key)}`;
    if (!log.hasRoomFor(bytes.length)) {
      throw new DriverError(description.errors.full, `Page ${page} has no room for the record of ${name}.`);
    }
    try {
      for (const group of record.groups) {
        const spans = group.map((field) => record.programmedSpan(field, valueLength));
        const pieces = spans.map(({ offset, length }) => ({
          offset: at + offset,
          bytes: bytes.subarray(offset, offset + length),
        }));
        const part = record.groups.length > 1 ? `: its ${listOf(group.map((field) => field.name))} field` : '';
        const why = `${verb} the record of ${name}${part}${part && group.length > 1 ? 's' : ''}.`;
        for (const unit of unitsOf(pieces, this.flash.physics)) this.flash.program(unit.offset, unit.bytes, why);
      }
    } finally {
      log.extend();
      this.blank[page] = undefined;
    }
    return at;
  }

  /** Puts the obsolete mark, if there is one, on the key's records except the one at `kept`. */
  retire(key: number, kept?: number): void {
    const { record } = this.setup;
    const { obsolete } = record;
    if (!obsolete?.bytes) return;
    const why = `Mark a record of key ${keyText(this.setup, key)} obsolete.`;
    for (const { offset, valueLength } of this.inUse.toReversed().flatMap((page) => this.log(page).retire(key, kept))) {
      const mark = { offset: offset + record.spanOf(obsolete, valueLength).offset, bytes: obsolete.bytes };
      for (const unit of unitsOf([mark], this.flash.physics)) this.flash.program(unit.offset, unit.bytes, why);
    }
  }

  private reread(page: number): void {
    this.states[page] = this.setup.header.read(this.flash, this.setup.pages[page]);
    this.used = this.blank[page] = undefined;
  }
}
