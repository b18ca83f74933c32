// The driver's pages: the used ones form a log that grows at its end, and the free ones wait in line.
import { padBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { markSlots, type Drop } from './bitmap';
import { describeItem, encodeItem, endOf, flawOf, hasData, readItem, type Identity, type Item } from './item';
import type { Contents } from './load';
import { LiveItems } from './lookup';
import {
  countMarks,
  encodeHeader,
  MARK,
  PAGE_SIZE,
  pageOf,
  SLOT_COUNT,
  SLOT_SIZE,
  SLOTS_AT,
  STATE,
  type State,
} from './page';

export interface UsedPage extends Contents {
  offset: number;
  /** UNINITIALIZED from the moment that the page is taken until its first item. */
  state: State;
  sequence: number;
}

export function noSpace(reason: string): DriverError {
  return new DriverError('ESP_ERR_NVS_NOT_ENOUGH_SPACE', reason);
}

export class Log {
  readonly live: LiveItems;
  private readonly byNumber: UsedPage[] = [];
  private nextSequence: number;

  constructor(
    private readonly flash: Flash,
    /** Oldest first. */
    readonly used: UsedPage[],
    /** The offsets of the free pages, in the order that they will be taken. */
    readonly free: number[],
  ) {
    this.live = new LiveItems(flash);
    this.nextSequence = (used.at(-1)?.sequence ?? -1) + 1;
    for (const page of used) {
      this.byNumber[pageOf(page.offset)] = page;
      page.items.forEach((item) => this.live.add(item));
    }
  }

  get last(): UsedPage {
    return this.used[this.used.length - 1];
  }

  /** Slots that the last page can still take. */
  get room(): number {
    const { state, offset, next } = this.last;
    return state === 'FULL' ? 0 : (offset + PAGE_SIZE - next) / SLOT_SIZE;
  }

  pageHolding(item: Item): UsedPage {
    return this.byNumber[pageOf(item.offset)];
  }

  drop(item: Item, drop: Drop, why: string): void {
    const { items } = this.pageHolding(item);
    items.splice(items.indexOf(item), 1);
    this.live.remove(item);
    drop(item.offset, item.span, describeItem(item), why);
  }

  /** Gives back the item, unless leftovers in the slot have spoilt its header. */
  append(identity: Identity, type: number, value: Uint8Array): Item | undefined {
    const offset = this.last.next;
    const what = describeItem({ ...identity, type });
    this.put(encodeItem(identity, type, value), `Write ${what}.`);
    const whole = hasData(type) ? value.length - (value.length % SLOT_SIZE) : 0;
    if (whole) this.put(value.subarray(0, whole), `Write the data of ${what}.`);
    if (hasData(type) && whole < value.length) {
      this.put(padBytes(value.subarray(whole), SLOT_SIZE), `Write the last data slot of ${what}.`);
    }
    const item = readItem(this.flash, offset);
    if (flawOf(this.flash, item)) return undefined;
    this.list(item);
    return item;
  }

  /** Leaves the last page for a new one. The last free page is only taken in exchange for a used one. */
  turn(): void {
    if (this.last.state !== 'FULL') this.setState(this.last, 'FULL', 'the next entry does not fit');
    if (this.free.length > 1) return this.take();
    const written = this.used.map(({ offset }) => countMarks(this.flash, offset + SLOTS_AT, SLOT_COUNT, MARK.written));
    const fewest = Math.min(...written);
    if (fewest === SLOT_COUNT) throw noSpace('Every page is full of live entries.');
    const victim = this.used[written.indexOf(fewest)];
    this.setState(victim, 'FREEING', 'it has the fewest live entries');
    this.take();
    this.move(victim);
  }

  take(): void {
    const offset = this.free.shift();
    if (offset === undefined) throw noSpace('A page is FREEING, and there is no free page to move its entries to.');
    if (!this.flash.isErased(offset, PAGE_SIZE)) {
      this.flash.erase(offset, PAGE_SIZE, `Erase page ${pageOf(offset)}: it is the next to be used, and is not blank.`);
    }
    const sequence = this.nextSequence++ >>> 0;
    const page: UsedPage = { offset, state: 'UNINITIALIZED', sequence, items: [], next: offset + SLOTS_AT };
    this.used.push((this.byNumber[pageOf(offset)] = page));
  }

  /** The items stay the same objects, so a write that holds one finds it at its new place. */
  move(victim: UsedPage): void {
    for (const item of victim.items.splice(0)) {
      const target = this.last.next;
      const why = `Copy ${describeItem(item)} from page ${pageOf(victim.offset)}.`;
      for (let slot = item.offset; slot < endOf(item); slot += SLOT_SIZE)
        this.put(this.flash.view(slot, SLOT_SIZE), why);
      this.live.remove(item);
      item.offset = target;
      this.list(item);
    }
    this.release(victim, 'its live entries have been copied');
  }

  release(page: UsedPage, why: string): void {
    this.flash.erase(page.offset, PAGE_SIZE, `Erase page ${pageOf(page.offset)}: ${why}.`);
    for (const item of page.items) this.live.remove(item);
    this.used.splice(this.used.indexOf(page), 1);
    this.free.push(page.offset);
  }

  private list(item: Item): void {
    this.last.items.push(item);
    this.live.add(item);
  }

  private put(slots: Uint8Array, why: string): void {
    const page = this.last;
    if (page.state === 'UNINITIALIZED') {
      const opening = `Make page ${pageOf(page.offset)} ACTIVE, with sequence number ${page.sequence}.`;
      this.flash.program(page.offset, encodeHeader(page.sequence), opening);
      page.state = 'ACTIVE';
    }
    this.flash.program(page.next, slots, why);
    markSlots(this.flash, page.next, slots.length / SLOT_SIZE, MARK.written, 'Mark it written in the bitmap.');
    page.next += slots.length;
  }

  private setState(page: UsedPage, state: 'FULL' | 'FREEING', why: string): void {
    this.flash.program(page.offset, STATE.bytes[state], `Mark page ${pageOf(page.offset)} ${state}: ${why}.`);
    page.state = state;
  }
}
