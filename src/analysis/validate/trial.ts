// Runs a store's writer once round its pages, to learn whether the data fits and what the driver asks of the flash.
import type { Operation } from '../../flash/flash';
import type { Part } from '../../layout/devices/part';
import { modelOf, type Region } from '../../layout/region';
import { Board, MOST_WORK, usedKeys, type Pause } from './usage';

const LAPS = 1.25;

/** What the trial needs to know of the part. */
export type Rules = Pick<Part, 'programSize' | 'skipsBlankUnits' | 'writeLimit'>;

export interface Trial {
  failure?: { during: 'boot' | 'write'; result: string; message: string };
  /** Keys that were written, should be kept, and did not read back. */
  missing: string[];
  /** The first operation of each kind that not every flash allows. */
  demands: Partial<Record<Demand, Operation>>;
  /** The most programs of one block of `writeLimit` between two erases. */
  mostWrites: number;
}

/** Less than whole units; or over a programmed unit: zeros, other data, or data that needs erased bits back. */
type Demand = 'partial' | 'zeros' | 'bits' | 'any';

export async function runTrial(region: Region, rules: Rules, pause?: Pause): Promise<Trial> {
  const watcher = new Watcher(region, rules);
  const board: Board = new Board(region, (operation) => watcher.observe(operation, board.flash.bytes));
  const keys = usedKeys(region);
  let during: 'boot' | 'write' = 'boot';
  let error = board.boot();
  const isDone = (writes: number): boolean =>
    writes >= 2 * keys.length && (watcher.programmed >= LAPS * region.size || board.flash.work >= MOST_WORK);
  for (let writes = 0; keys.length && !error && !isDone(writes); writes++) {
    during = 'write';
    error = board.write(keys[writes % keys.length]);
    const waiting = pause?.();
    if (waiting) await waiting;
  }
  error ??= board.boot();
  const values = board.read();
  const kept = error ? [] : keys.filter(({ key }) => !modelOf(region).keys.whyDropped?.(key));
  return {
    failure: error && { during, result: error.result, message: error.message },
    missing: kept.map(({ key }) => key).filter((key) => !values.has(key)),
    demands: watcher.demands,
    mostWrites: watcher.mostWrites,
  };
}

/** Follows the operations as the part would see them, unit by unit. */
class Watcher {
  readonly demands: Trial['demands'] = {};
  programmed = 0;
  mostWrites = 0;
  private readonly unit: number;
  private readonly block: number;
  /** A driver whose own unit is a multiple of the part's pads its short writes. */
  private readonly hasFinerUnit: boolean;
  private readonly isUsed: Uint8Array;
  private readonly writes: Uint16Array;
  private readonly erased: readonly number[];
  /** Whether the driver counts on a write replacing the bytes, as in a true EEPROM. */
  private readonly replaces: boolean;

  constructor(
    region: Region,
    private readonly rules: Rules,
  ) {
    const { physics } = modelOf(region);
    this.erased = physics.erased;
    this.replaces = physics.rewrite === 'free';
    this.unit = rules.programSize ?? physics.programSize;
    this.hasFinerUnit = physics.programSize % this.unit !== 0;
    this.block = rules.writeLimit?.bytes ?? region.size;
    this.isUsed = new Uint8Array(Math.ceil(region.size / this.unit));
    this.writes = new Uint16Array(Math.ceil(region.size / this.block));
  }

  observe(operation: Operation, before: Uint8Array): void {
    const { offset, length } = operation;
    const { unit, block } = this;
    if (operation.op === 'erase') {
      this.isUsed.fill(0, Math.floor(offset / unit), Math.ceil((offset + length) / unit));
      this.writes.fill(0, Math.floor(offset / block), Math.ceil((offset + length) / block));
      return;
    }
    this.programmed += length;
    if (this.hasFinerUnit && (offset % unit || length % unit)) this.demands.partial ??= operation;
    for (let index = Math.floor(offset / block); index * block < offset + length; index++) {
      this.mostWrites = Math.max(this.mostWrites, ++this.writes[index]);
    }
    for (let index = Math.floor(offset / unit); index * unit < offset + length; index++) {
      const start = Math.max(index * unit, offset);
      const data = operation.data.subarray(start - offset, (index + 1) * unit - offset);
      const erasedAt = (i: number): number => this.erased[(start + i) % this.erased.length];
      if (this.rules.skipsBlankUnits && data.every((byte, i) => byte === erasedAt(i))) continue;
      if (this.isUsed[index]) this.demands[this.kindOfRewrite(data, before.subarray(start))] ??= operation;
      this.isUsed[index] = 1;
    }
  }

  private kindOfRewrite(data: Uint8Array, before: Uint8Array): Demand {
    if (data.length === this.unit && data.every((byte) => byte === 0)) return 'zeros';
    return this.replaces && data.some((byte, i) => byte & ~before[i]) ? 'any' : 'bits';
  }
}
