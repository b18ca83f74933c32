import { DriverError, type Flash } from '../../../flash/flash';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import { HEADER, isCommitted, slotsPerGroup, sourceGroup, stateAt } from './format';
import { VALUE_AT, VALUE_SIZE, WORD, type Setup, type State } from './format';

export class TypeBDriver implements Driver {
  private readonly ring: Ring;
  private active = 0;
  private nextSlot = 0;
  private eraseWanted = false;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pageCount);
  }

  boot(): string {
    const states = this.ring.all.map((group) => this.state(group));
    const source = sourceGroup(states, this.setup);
    if (source < 0) {
      const why = states.includes('invalid') ? 'one invalid header makes the driver start afresh' : 'none is Active';
      for (const group of this.ring.all) this.erase(group, why);
      this.active = this.nextSlot = 0;
      return 'erases every group and starts empty';
    }
    for (const group of this.ring.all) if (group !== source) this.erase(group, `only group ${source} is kept`);
    this.transfer(source, 'every boot moves the items on');
    this.erase(source, 'its items have been copied');
    const verb = states[source] === 'Active' ? 'moves' : 'salvages';
    return `${verb} the items of group ${source} to group ${this.active}`;
  }

  readAll(): Values {
    const values: Values = new Map();
    for (const [key, item] of this.newestItems(this.active, Math.min(this.nextSlot, slotsPerGroup(this.setup)))) {
      values.set(String(key), this.flash.view(item + VALUE_AT, VALUE_SIZE));
    }
    return values;
  }

  write(key: string, value: Uint8Array): void {
    const target = this.itemAt(this.active, this.nextSlot);
    if (this.flash.u32(target) !== 0xffffffff) {
      throw new DriverError('EEPROM_EMULATION_WRITE_ERROR', `The slot at ${this.flash.at(target)} is not erased.`);
    }
    if (this.nextSlot === 0) this.mark(this.active, 'Active', 'it gets its first item');
    this.put(Number(key), value, 'Write');
    // A transfer that fills its group leaves the count past this test, and later writes run on beyond the group.
    if (this.nextSlot !== slotsPerGroup(this.setup)) return;
    this.transfer(this.active, `group ${this.active} is full`);
    this.eraseWanted = true;
  }

  cleanUp(): void {
    if (!this.eraseWanted) return;
    this.eraseWanted = false;
    for (const group of this.ring.all) if (this.state(group) === 'Erasing') this.erase(group, 'it is marked Erasing');
  }

  private transfer(source: number, why: string): void {
    this.active = this.ring.next(source);
    this.nextSlot = 0;
    this.mark(this.active, 'Receiving', why);
    for (const [key, item] of this.newestItems(source, slotsPerGroup(this.setup))) {
      if (this.nextSlot === 0 && this.setup.variant === 'sdk-1.10') {
        this.mark(this.active, 'Active', 'this SDK does so before it has copied anything');
      }
      this.put(key, this.flash.view(item + VALUE_AT, VALUE_SIZE), 'Copy');
    }
    this.mark(this.active, 'Active', 'the copy is complete');
    this.mark(source, 'Erasing', 'its items have been copied');
  }

  /** The offset of each key's newest item, the newest key first. */
  private newestItems(group: number, slots: number): Map<number, number> {
    const newest = new Map<number, number>();
    for (let item = this.itemAt(group, slots - 1), first = this.itemAt(group, 0); item >= first; item -= WORD) {
      if (isCommitted(this.flash, item) && !newest.has(this.flash.u16(item))) newest.set(this.flash.u16(item), item);
    }
    return newest;
  }

  private put(key: number, value: Uint8Array, verb: string): void {
    const item = this.itemAt(this.active, this.nextSlot++);
    const word = (commit: number): number[] => [key & 0xff, key >> 8, commit, commit, ...value];
    this.flash.program(item, word(0xff), `${verb} key ${key} and its value.`);
    this.flash.program(item, word(0x00), `Commit the item of key ${key}.`);
  }

  private itemAt(group: number, slot: number): number {
    return group * this.setup.pageSize + (slot + 1) * WORD;
  }

  private state(group: number): State {
    return stateAt(this.flash, group * this.setup.pageSize);
  }

  private mark(group: number, state: 'Receiving' | 'Active' | 'Erasing', why: string): void {
    this.flash.program(group * this.setup.pageSize, HEADER.bytes[state], `Mark group ${group} ${state}: ${why}.`);
  }

  private erase(group: number, why: string): void {
    this.flash.erase(group * this.setup.pageSize, this.setup.pageSize, `Erase group ${group}: ${why}.`);
  }
}
