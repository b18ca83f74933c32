import { DriverError, type Flash } from '../../../flash/flash';
import { ONLY_KEY } from '../../mechanisms/keys';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import { currentSlot, HEADER, isFormatError, readSlots, WORD, type Setup } from './format';

export class TypeADriver implements Driver {
  private readonly ring: Ring;
  /** The offset of the current record. */
  private current?: number;
  private sectorToErase?: number;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.pageCount);
  }

  boot(): string {
    const slots = this.ring.all.flatMap((sector) => readSlots(this.flash, sector, this.setup));
    const found = currentSlot(slots);
    this.current = found?.offset;
    const why = found ? `the current record is in sector ${found.sector}` : 'there is no current record';
    for (const sector of this.ring.all) if (sector !== found?.sector) this.erase(sector, why);
    if (!found) return 'erases every sector and starts empty';

    const fault = slots.find(isFormatError);
    if (!fault) return `keeps the record at ${this.flash.at(found.offset)} and erases the other sectors`;
    if (this.setup.variant === 'sdk-1.10') {
      const reason = `This SDK never repairs the slot at ${this.flash.at(fault.offset)}.`;
      throw new DriverError('EEPROM_EMULATION_INIT_ERROR', reason);
    }
    const next = this.ring.next(found.sector);
    this.record(next * this.setup.pageSize, this.flash.copy(found.offset + WORD, found.length - WORD), 'Copy');
    this.erase(found.sector, 'its record has been copied');
    return `repairs the store by moving the current record to sector ${next}`;
  }

  readAll(): Values {
    if (this.current === undefined) return new Map();
    return new Map([[ONLY_KEY, this.flash.view(this.current + WORD, this.setup.recordSize - WORD)]]);
  }

  write(_key: string, value: Uint8Array): void {
    const { pageSize, pageCount, recordSize } = this.setup;
    const old = this.current;
    const target = old === undefined ? 0 : (old + recordSize) % (pageSize * pageCount);
    if (this.flash.u32(target) !== 0xffffffff) {
      throw new DriverError('EEPROM_EMULATION_FORMAT_ERROR', `The slot at ${this.flash.at(target)} is not erased.`);
    }
    this.record(target, value, 'Write');
    if (old === undefined) return;
    this.mark(old, 'Used', 'a newer record replaces it');
    if (target % pageSize === 0) this.sectorToErase = this.ring.previous(target / pageSize);
  }

  cleanUp(): void {
    if (this.sectorToErase !== undefined) this.erase(this.sectorToErase, 'the records have moved on to the next');
    this.sectorToErase = undefined;
  }

  private record(slot: number, data: Uint8Array, verb: string): void {
    this.mark(slot, 'Recording', 'its data follows');
    for (let at = 0; at < data.length; at += WORD) {
      this.flash.program(
        slot + WORD + at,
        data.subarray(at, at + WORD),
        `${verb} data bytes ${at} to ${at + WORD - 1}.`,
      );
    }
    this.mark(slot, 'Active', 'its data is complete');
    this.current = slot;
  }

  private mark(slot: number, state: 'Recording' | 'Active' | 'Used', why: string): void {
    this.flash.program(slot, HEADER.bytes[state], `Mark the slot at ${this.flash.at(slot)} ${state}: ${why}.`);
  }

  private erase(sector: number, why: string): void {
    this.flash.erase(sector * this.setup.pageSize, this.setup.pageSize, `Erase sector ${sector}: ${why}.`);
  }
}
