import { equalBytes } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import type { Driver, Values } from '../../scheme';
import { endsInCrc, isMarker, NO_ID, readSlot, type Setup, type Slot } from './format';
import { Sectors } from './sectors';
import { Writer } from './writer';

export class ZephyrNvsDriver implements Driver {
  readonly calls = { clear: (): void => this.clear() };
  private readonly sectors: Sectors;
  private writer?: Writer;

  constructor(
    private readonly flash: Flash,
    setup: Setup,
  ) {
    this.sectors = new Sectors(flash, setup);
  }

  /** nvs_mount. */
  boot(): string {
    const { sectors, flash } = this;
    this.writer = undefined;
    const page = sectors.writePage();
    if (page === undefined) throw new DriverError('-EDEADLK', 'Every page is closed, so there is none to write in.');
    const ends = sectors.findEnds(page);
    if (ends.touching) {
      throw new DriverError(
        '-ESPIPE',
        `The value of id ${ends.touching.id} ends at its slot, ${flash.at(ends.touching.at)}.`,
      );
    }
    const writer = new Writer(flash, sectors, ends);
    const next = sectors.ring.next(page);
    if (ends.slot < sectors.start(page)) return this.runOffPage(writer);
    const account = sectors.isBlank(next) ? this.resume(writer) : this.clearSpare(writer, next);
    this.writer = writer;
    return account;
  }

  readAll(): Values {
    const { sectors, writer } = this;
    const values: Values = new Map();
    if (!writer) return values;
    const winners = writer.walk();
    // With no valid slot for an id, the driver uses the slot at which its walk ended, valid or not.
    const pages = sectors.reach(writer.ends.page);
    const oldest = readSlot(this.flash, sectors.firstSlot(pages[pages.length - 1]));
    if (!winners.has(oldest.id)) winners.set(oldest.id, oldest);
    winners.forEach((slot, id) => {
      const value = id === NO_ID ? undefined : this.read(slot);
      if (value) values.set(String(id), value);
    });
    return values;
  }

  write(key: string, value: Uint8Array): void {
    const { writer, sectors } = this;
    if (!writer) throw new DriverError('-EACCES', 'The store is not mounted.');
    const id = Number(key);
    if (this.isStored(writer.winner(id), value)) return;
    for (let turns = 1; !writer.hasRoom(value.length); turns++) {
      writer.turn();
      if (turns === sectors.ring.size) {
        throw new DriverError('-ENOSPC', `No page has room for ${count(value.length, 'byte')}, even after collection.`);
      }
    }
    writer.append(id, value);
  }

  remove(key: string): void {
    this.write(key, new Uint8Array());
  }

  /** nvs_clear, and the nvs_mount that has to follow it. */
  private clear(): void {
    const { sectors } = this;
    for (const page of sectors.ring.all) {
      this.flash.erase(sectors.start(page), sectors.setup.pageSize, `Erase page ${page}: the store is cleared.`);
    }
    this.boot();
  }

  private read(slot: Slot): Uint8Array | undefined {
    const { crcSize } = this.sectors;
    const start = this.sectors.valueStart(slot);
    if (!slot.length || start + slot.length > this.flash.bytes.length) return undefined;
    if (crcSize && !endsInCrc(this.flash, start, slot.length)) return undefined;
    return this.flash.view(start, slot.length - crcSize);
  }

  private isStored(slot: Slot | undefined, value: Uint8Array): boolean {
    if (!slot?.length || !value.length) return !slot?.length && !value.length;
    const stored = this.flash.view(this.sectors.valueStart(slot), value.length);
    return slot.length === value.length + this.sectors.crcSize && equalBytes(stored, value);
  }

  private hasMarker(page: number, lowest: number): boolean {
    return [...this.sectors.validSlots(page, lowest)].some(isMarker);
  }

  /** A spare page that is not blank means a collection, and the marker tells whether its copy was complete. */
  private clearSpare(writer: Writer, spare: number): string {
    const { page, slot } = writer.ends;
    if (this.hasMarker(page, slot + this.sectors.slotSize)) {
      writer.erase(spare, `it is not blank, and the marker in page ${page} says that it has been copied`);
      return `erases page ${spare}`;
    }
    const collects = this.sectors.isClosed(spare);
    this.restartCollection(writer, page);
    return collects ? `erases page ${page} and collects page ${spare} again` : `erases pages ${page} and ${spare}`;
  }

  private restartCollection(writer: Writer, page: number): void {
    writer.erase(page, 'with no marker, and the next page not blank, the driver takes it for an unfinished copy');
    writer.startAt(page);
    writer.collect();
  }

  private resume(writer: Writer): string {
    const { sectors, flash } = this;
    const { ends } = writer;
    const leftover = sectors.padded(flash.usedLength(ends.data, ends.slot - ends.data));
    ends.data += leftover;
    if (leftover && ends.data >= ends.slot) {
      throw new DriverError('1', `The driver finds no erased gap below its next slot, ${flash.at(ends.slot)}.`);
    }
    if (ends.slot !== sectors.firstSlot(ends.page)) return 'changes nothing';
    const erases = ends.page === 0 && ends.data > 0;
    if (erases) {
      writer.erase(0, 'it holds data but no slot');
      writer.startAt(0);
    }
    writer.putMarker('the page has no slot yet');
    return erases ? 'erases page 0 and writes a marker' : `only writes a marker in page ${ends.page}`;
  }

  /** With no empty slot the slot pointer runs below the page, which makes the page before it the write page. */
  private runOffPage(writer: Writer): string {
    const { page } = writer.ends;
    if (!page) throw new DriverError('-EINVAL', 'Page 0 has no empty slot, so the driver reads below its region.');
    if (this.hasMarker(page, this.sectors.start(page))) {
      // The pointer stays outside every page, so nothing can be read or written until the next mount.
      writer.erase(page, 'it has no empty slot, and the driver takes it for a page that has been copied');
      return `erases page ${page} and loses its place`;
    }
    this.restartCollection(writer, page - 1);
    this.writer = writer;
    return `erases pages ${page - 1} and ${page}`;
  }
}
