import { uintBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf, programInUnits, unspecified } from '../../mechanisms/driving';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import {
  BLOCK_HEADER,
  DOUBLEWORD,
  writePosition,
  type BlockTag,
  type Format,
  type RecordTag,
  type Setup,
} from './format';

export class An5991Driver implements Driver {
  private readonly ring: Ring;
  private readonly format: Format;
  private active: number | undefined;
  /** Where the next record goes, from the start of the active block. */
  private position = BLOCK_HEADER;
  /** The COMPLETE records of each id, lowest first. The real driver walks the block for them at every call. */
  private index: Map<number, number[]> | undefined;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.ring = new Ring(setup.blocks.length);
    this.format = setup.format;
  }

  boot(): string {
    const { ring, setup } = this;
    const rev2 = setup.variant === 'rev2';
    const done: string[] = [];
    const tags = setup.blocks.map((block) => this.format.blockTags.read(this.flash, block));
    const active = ring.all.filter((block) => tags[block] === 'ACTIVE');
    const swapped = ring.all.filter((block) => tags[block] === 'SWAP' && tags[ring.previous(block)] === 'INVALID');
    const candidates = active.length || !rev2 ? active : swapped;
    if (rev2 && candidates.length > 1) {
      throw unspecified(`the blocks are ${tags.join(' / ')}`);
    }
    const block = candidates.at(-1);
    if (block === undefined) return this.formatStore();
    this.active = block;
    if (!active.length) {
      this.markBlock(block, 'ACTIVE', 'the swap had copied everything');
      done.push('finishes the swap');
    }
    done.push(...this.mendRecords(block));
    this.position = writePosition(this.flash, setup, setup.blocks[block]);
    if (setup.swapRestart === 'boot' && tags[ring.next(block)] === 'SWAP') {
      this.swap(block);
      done.push('starts the swap again');
    }
    return accountOf(...done);
  }

  readAll(): Values {
    const values: Values = new Map();
    this.completeRecords().forEach(([first], id) => values.set(String(id), this.format.value(this.flash, first)));
    return values;
  }

  write(key: string, value: Uint8Array): void {
    const { format, setup, flash } = this;
    const id = Number(key);
    const length = format.lengthFor(value.length);
    let block = this.activeBlock();
    if (this.position + length > setup.pageSize) block = this.swap(block);
    if (this.position + length > setup.pageSize) {
      throw new DriverError('EED_ERROR_NO_SPACE', 'Even after a swap the block has no room for the record.');
    }
    const records = this.completeRecords();
    const [old, ...later] = records.get(id) ?? [];
    const at = setup.blocks[block] + this.position;
    const overlaps = !flash.isErased(at, length);

    const bytes = new Uint8Array(length).fill(0xff);
    bytes.set(uintBytes(value.length, 2), format.sizeAt);
    bytes.set(uintBytes(id, 2), format.idAt);
    bytes.set(value, format.valueAt);
    this.markRecord(at, 'START', `a write of id ${id} begins`);
    for (let part = DOUBLEWORD; part < format.valueAt + value.length; part += DOUBLEWORD) {
      const why = part === DOUBLEWORD ? `Write the size and id of id ${id}.` : `Write the value of id ${id}.`;
      flash.program(at + part, bytes.subarray(part, part + DOUBLEWORD), why);
    }
    this.markRecord(at, 'COMPLETE', `id ${id} is written`);
    if (old !== undefined) this.markRecord(old, 'INVALID', `id ${id} has a newer record`);
    this.position += length;
    records.set(id, [...later, at]);
    if (overlaps || (later.at(-1) ?? 0) > at) this.index = undefined;
  }

  remove(key: string): void {
    this.activeBlock();
    const first = this.completeRecords().get(Number(key))?.[0];
    if (first === undefined) throw new DriverError('EED_ERROR_ID_NOT_FOUND', `No record has id ${key}.`);
    this.markRecord(first, 'INVALID', `id ${key} is deleted`);
    this.index = undefined;
  }

  private activeBlock(): number {
    if (this.active === undefined) throw new DriverError('EED_ERROR_NOT_INITIALIZED', 'The driver has not started.');
    return this.active;
  }

  private formatStore(): string {
    for (const block of this.ring.all) this.erase(block, 'no block is ACTIVE');
    this.markBlock(0, 'ACTIVE', 'an empty store starts here');
    this.active = 0;
    return 'formats the store';
  }

  /** Returns what it did. */
  private mendRecords(block: number): string[] {
    const { format, flash, setup } = this;
    const done = new Set<string>();
    let last: number | undefined;
    format.walk(flash, setup.blocks[block], setup.pageSize, (at, tag) => {
      last = tag === 'COMPLETE' ? at : undefined;
      if (tag !== 'START') return;
      this.markRecord(at, 'BAD', 'its write did not finish');
      done.add('marks the unfinished record BAD');
    });
    if (setup.variant === 'rev2' && last !== undefined) {
      const id = format.id(flash, last);
      const records = this.completeRecords().get(id) ?? [];
      for (const old of records.splice(0, Math.min(records.length - 1, 1))) {
        this.markRecord(old, 'INVALID', `id ${id} has a newer record`);
        done.add('cancels the older record');
      }
    }
    return [...done];
  }

  private completeRecords(): Map<number, number[]> {
    if (this.index) return this.index;
    const { format, flash, setup } = this;
    const index = new Map<number, number[]>();
    if (this.active === undefined) return index;
    format.walk(flash, setup.blocks[this.active], setup.pageSize, (at, tag) => {
      const id = format.id(flash, at);
      if (tag === 'COMPLETE' && !index.get(id)?.push(at)) index.set(id, [at]);
    });
    return (this.index = index);
  }

  /** Returns the new active block. */
  private swap(old: number): number {
    const { format, flash, setup } = this;
    const block = this.ring.next(old);
    const start = setup.blocks[block];
    if (!flash.isErased(start, setup.pageSize)) this.erase(block, 'a swap needs a blank block');
    this.markBlock(block, 'SWAP', `block ${old} is full`);
    let position = BLOCK_HEADER;
    format.walk(flash, setup.blocks[old], setup.pageSize, (at, tag, length) => {
      if (tag !== 'COMPLETE') return;
      if (at + length > setup.blocks[old] + setup.pageSize) {
        throw new DriverError('crash', `The size of the record at ${flash.at(at)} takes the copy beyond its block.`);
      }
      const why = `Copy id ${format.id(flash, at)}.`;
      programInUnits(flash, start + position, flash.view(at, length), DOUBLEWORD, why);
      position += length;
    });
    this.markBlock(old, 'INVALID', 'its records have been copied');
    this.markBlock(block, 'ACTIVE', 'the swap is complete');
    this.position = position;
    this.index = undefined;
    return (this.active = block);
  }

  private erase(block: number, why: string): void {
    this.flash.erase(this.setup.blocks[block], this.setup.pageSize, `Erase block ${block}: ${why}.`);
  }

  private markBlock(block: number, tag: BlockTag, why: string): void {
    this.flash.program(
      this.setup.blocks[block],
      this.format.blockTags.bytes[tag],
      `Mark block ${block} ${tag}: ${why}.`,
    );
  }

  private markRecord(at: number, tag: RecordTag, why: string): void {
    this.flash.program(at, this.format.recordTags.bytes[tag], `Mark the record ${tag}: ${why}.`);
  }
}
