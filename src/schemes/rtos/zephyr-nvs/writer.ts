// The mounted store: where the next value goes, and which slot counts for each id.
import { concatBytes, padBytes, uintBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { DATA_CRC_SIZE, dataChecksum, encodeSlot, NO_ID, SLOT, type Slot } from './format';
import type { Ends, Sectors } from './sectors';

const COPY_PIECE = 32;

export class Writer {
  /** The driver walks the slots for each look-up. This holds what those walks find, so that writing stays linear. */
  private known?: Map<number, Slot>;

  constructor(
    private readonly flash: Flash,
    private readonly sectors: Sectors,
    public ends: Ends,
  ) {}

  /** The first valid slot of each id on a walk from the newest slot back. */
  walk(): Map<number, Slot> {
    const { sectors, ends } = this;
    const winners = new Map<number, Slot>();
    for (const page of sectors.reach(ends.page)) {
      const lowest = page === ends.page ? ends.slot : sectors.newest(page);
      for (const slot of sectors.validSlots(page, lowest, winners)) winners.set(slot.id, slot);
    }
    return winners;
  }

  winner(id: number): Slot | undefined {
    return (this.known ??= this.walk()).get(id);
  }

  /** A value leaves room for one more slot, so that a delete always fits. */
  hasRoom(length: number): boolean {
    const { sectors, ends } = this;
    const needed = length && sectors.padded(length) + sectors.slotSize + sectors.crcSize;
    return ends.slot >= ends.data + needed && ends.slot !== sectors.start(ends.page);
  }

  /** An empty value is a delete. */
  append(id: number, value: Uint8Array): void {
    const { data } = this.ends;
    const { crcSize, setup } = this.sectors;
    if (!value.length) return this.putSlot(id, 0, `Write a slot that deletes id ${id}.`);
    const whole = crcSize ? value.length - (value.length % setup.writeBlockSize) : value.length;
    this.put(data, value.subarray(0, whole), `Write the value of id ${id}.`);
    if (crcSize) {
      const rest = concatBytes([value.subarray(whole), uintBytes(dataChecksum(value), DATA_CRC_SIZE)]);
      this.put(data + whole, rest, `Write the end of the value of id ${id}, with its CRC.`);
    }
    this.putSlot(id, value.length + crcSize, `Write the slot of id ${id}, which completes the record.`);
  }

  /** Closes the write page and goes on in the next. */
  turn(): void {
    const { sectors } = this;
    const { page, slot } = this.ends;
    const closing = encodeSlot(NO_ID, slot + sectors.slotSize - sectors.start(page), 0);
    this.put(sectors.closeSlot(page), closing, `Close page ${page}: the value does not fit.`);
    this.startAt(sectors.ring.next(page));
    this.collect();
  }

  startAt(page: number): void {
    this.ends = { page, slot: this.sectors.firstSlot(page), data: this.sectors.start(page) };
  }

  /** Makes the page after the write page blank, first copying the values that only it holds. */
  collect(): void {
    const { sectors } = this;
    const victim = sectors.ring.next(this.ends.page);
    for (const slot of sectors.isClosed(victim) ? [...sectors.validSlots(victim, sectors.newest(victim))] : []) {
      if (this.winner(slot.id)?.at !== slot.at) continue;
      if (slot.length) this.copy(slot);
      else this.known?.delete(slot.id);
    }
    if (this.ends.slot >= this.ends.data + sectors.slotSize) this.putMarker(`page ${victim} has nothing left to copy`);
    this.erase(victim, 'it becomes the spare page');
  }

  putMarker(why: string): void {
    this.putSlot(NO_ID, 0, `Write a GC-done marker in page ${this.ends.page}: ${why}.`);
  }

  erase(page: number, why: string): void {
    this.flash.erase(this.sectors.start(page), this.sectors.setup.pageSize, `Erase page ${page}: ${why}.`);
  }

  private copy(slot: Slot): void {
    const source = this.sectors.valueStart(slot);
    const part = this.flash.u8(slot.at + SLOT.part);
    const why = `Copy the value of id ${slot.id} from page ${this.sectors.pageOf(slot.at)}.`;
    for (let done = 0; done < slot.length; done += COPY_PIECE) {
      this.put(this.ends.data + done, this.flash.copy(source + done, Math.min(slot.length - done, COPY_PIECE)), why);
    }
    this.putSlot(slot.id, slot.length, `Write the slot of the copy of id ${slot.id}.`, part);
  }

  private putSlot(id: number, length: number, why: string, part?: number): void {
    const { sectors, ends } = this;
    this.put(ends.slot, encodeSlot(id, ends.data - sectors.start(ends.page), length, part), why);
    const written = sectors.valid(ends.slot);
    if (written) this.known?.set(id, written);
    ends.slot -= sectors.slotSize;
    ends.data += sectors.padded(length);
  }

  /** The whole write blocks in one program, and the rest, padded, in another. */
  private put(at: number, bytes: Uint8Array, why: string): void {
    const { programSize, erased } = this.flash.physics;
    const whole = bytes.length - (bytes.length % programSize);
    if (whole) this.program(at, bytes.subarray(0, whole), why);
    if (whole < bytes.length) this.program(at + whole, padBytes(bytes.subarray(whole), programSize, erased[0]), why);
  }

  private program(at: number, bytes: Uint8Array, why: string): void {
    if (at < 0 || at + bytes.length > this.flash.bytes.length) {
      throw new DriverError('-EINVAL', 'Damaged slots lead the driver to write outside its region.');
    }
    this.flash.program(at, bytes, why);
  }
}
