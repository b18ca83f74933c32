import { uintBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { programInUnits, unspecified } from '../../mechanisms/driving';
import { Ring, runStarts } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import { COUNT_SIZE, eraseCountOf, hasId, hasStatus, idOf, slotAt, stateOf, type Setup } from './format';

export class S08lg32Driver implements Driver {
  readonly calls = { deinit: (): void => this.deinit() };
  private readonly ring: Ring;
  /** The oldest active sector, once the store is up. */
  private oldest?: number;
  /** The slots used up, counted through the active sectors from the oldest. */
  private used = 0;
  /** The offset of each id's latest valid record. */
  private readonly latest = new Map<number, number>();

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pageCount);
  }

  boot(): string {
    const { flash, setup } = this;
    const states = this.ring.all.map((page) => stateOf(flash, setup, page));
    if (states.every((state) => state === 'blank')) return this.format();
    const hit = states.findIndex((state) => state !== 'active' && state !== 'alternative');
    if (hit >= 0) throw unspecified(`page ${hit} is in the state “${states[hit]}”`);
    const active = states.filter((state) => state === 'active').length;
    if (active !== setup.activePages)
      throw unspecified(`it finds too ${active > setup.activePages ? 'many' : 'few'} active sectors`);
    const [oldest, ...others] = runStarts(states, 'active');
    if (others.length) throw unspecified('the active sectors are not neighbours');

    this.oldest = oldest;
    for (let slot = 0; slot < setup.activePages * setup.slots; slot++) {
      const at = this.activeSlot(oldest, slot);
      const [keyed, marked] = [hasId(flash, setup, at), hasStatus(flash, setup, at)];
      if (keyed && marked) this.latest.set(idOf(flash, setup, at), at);
      if (keyed || marked) this.used = slot + 1;
    }
    return 'changes nothing';
  }

  readAll(): Values {
    return new Map(Array.from(this.latest, ([id, at]) => [String(id), this.valueAt(at)]));
  }

  write(key: string, value: Uint8Array): void {
    const { activePages, slots, newRecord } = this.setup;
    const id = Number(key);
    if (this.oldest === undefined) throw new DriverError('EE_ERROR_SSTAT', 'The sectors have not been initialised.');
    const first = newRecord === 'before' ? { id, value } : undefined;
    const staying = this.latest.size - Number(first !== undefined && this.latest.has(id));
    if (staying >= activePages * slots) throw new DriverError('EE_ERROR_NOMEM', 'Every slot holds a latest record.');
    while (this.used === activePages * slots) if (this.compact(this.oldest, first)) return;
    this.program(this.activeSlot(this.oldest, this.used++), id, value, 'Write');
  }

  private format(): string {
    const { activePages, firstEraseCount, pageSize } = this.setup;
    for (const page of this.ring.all) {
      if (!this.flash.isErased(page * pageSize, pageSize)) this.erase(page, 'it is not blank');
      this.setEraseCount(page, firstEraseCount);
    }
    for (let page = 0; page < activePages; page++) this.activate(page, 'an empty store starts here');
    this.oldest = 0;
    return 'formats the store';
  }

  /** Moves the oldest sector's latest records on. Returns whether `first` went in ahead of them. */
  private compact(from: number, first?: { id: number; value: Uint8Array }): boolean {
    const { pageSize, activePages, slots, copyOrder } = this.setup;
    const to = this.ring.next(from, activePages);
    const live = [...this.latest].filter(([, at]) => Math.floor(at / pageSize) === from);
    const others = live.filter(([id]) => id !== first?.id);
    const leads = first !== undefined && others.length < slots;
    let slot = 0;
    if (leads) this.program(slotAt(this.setup, to, slot++), first.id, first.value, 'Write');
    for (const [id, at] of others.sort((a, b) => (copyOrder === 'id' ? a[0] - b[0] : a[1] - b[1]))) {
      this.program(slotAt(this.setup, to, slot++), id, this.valueAt(at), 'Copy');
    }
    this.activate(to, 'the copy is complete');
    const erased = eraseCountOf(this.flash, this.setup, from);
    this.erase(from, 'its latest records have been copied');
    // 0xFFFF would read as no count at all.
    this.setEraseCount(from, Math.min(erased + 1, 0xfffe));
    this.oldest = this.ring.next(from);
    this.used = (activePages - 1) * slots + slot;
    return leads;
  }

  private deinit(): void {
    for (const page of this.ring.all) this.erase(page, 'the firmware releases the store');
    this.latest.clear();
    this.oldest = undefined;
  }

  private program(record: number, id: number, value: Uint8Array, verb: string): void {
    const { at, idSize, endian, statusValue } = this.setup;
    programInUnits(this.flash, record + at.id, uintBytes(id, idSize, endian), 1, `${verb} the id of key ${id}.`);
    programInUnits(this.flash, record + at.data, value, 1, `${verb} data of key ${id}.`);
    this.flash.program(record + at.status, [statusValue], `Mark the record of key ${id} valid.`);
    this.latest.set(id, record);
  }

  private setEraseCount(page: number, eraseCount: number): void {
    const { pageSize, eraseCountOffset, endian } = this.setup;
    const why = `Set the erase count of page ${page} to ${eraseCount}, which makes it an alternative sector.`;
    programInUnits(this.flash, page * pageSize + eraseCountOffset, uintBytes(eraseCount, COUNT_SIZE, endian), 1, why);
  }

  private activate(page: number, why: string): void {
    const { pageSize, statusOffset, statusValue } = this.setup;
    this.flash.program(page * pageSize + statusOffset, [statusValue], `Mark page ${page} active: ${why}.`);
  }

  private erase(page: number, why: string): void {
    this.flash.erase(page * this.setup.pageSize, this.setup.pageSize, `Erase page ${page}: ${why}.`);
  }

  private activeSlot(oldest: number, slot: number): number {
    const { slots } = this.setup;
    return slotAt(this.setup, this.ring.next(oldest, Math.floor(slot / slots)), slot % slots);
  }

  private valueAt(record: number): Uint8Array {
    return this.flash.view(record + this.setup.at.data, this.setup.dataSize);
  }
}
