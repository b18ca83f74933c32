// How fast a store wears, measured by running its own driver at the layout's rates.
import type { DriverError, Operation } from '../flash/flash';
import { modelOf, type Region } from '../layout/region';
import { Board, MOST_WORK, usedKeys, type Pause, type UsedKey } from './validate/usage';

export const DAYS_PER_YEAR = 365.25;

/** A run goes on at least this long, so that rare writes get their turn. */
const LEAST_WORK = 40_000;
/** With fewer erases of any one page than this, a run that made no full lap says too little. */
const ENOUGH_ERASES = 8;
const FAIR_SAMPLE = 100;

export interface Wear {
  /** Of the page that wears fastest; in a true EEPROM, writes of the cell that does. */
  erasesPerDay: number;
  /** How much of that the boots cause, from 0 to 1. */
  bootShare: number;
  /** The store is too large to run in full, so the figure assumes even wear. */
  rough: boolean;
  /** Set if the driver gave up. */
  failure?: { day: number; result: string; message: string };
}

interface Tally {
  day: number;
  erases: Map<number, number>;
  byBoots: Map<number, number>;
}

/** Undefined if the layout gives no rate of writes or boots. */
export async function measureWear(region: Region, pause?: Pause): Promise<Wear | undefined> {
  const keys = usedKeys(region);
  const rates = [...keys.map((key) => key.writesPerDay), region.bootsPerDay ?? 0];
  if (!rates.some(Boolean)) return undefined;
  const meter = new Meter(region);
  const board = new Board(region, (operation) => meter.observe(operation));
  let error = fill(board, keys);
  meter.start();
  const filling = board.flash.work;
  // A run that is over in a few boots cannot tell their share, unless the writes erase far more.
  const missesBoots = (day: number): boolean =>
    Boolean(region.bootsPerDay) && Math.max(day * (region.bootsPerDay ?? 0), meter.laps) < FAIR_SAMPLE;
  for (const { day, index } of schedule(rates)) {
    const work = board.flash.work - filling;
    if (error || work > MOST_WORK || (work > LEAST_WORK && meter.hasLap() && !missesBoots(day))) break;
    const key = keys.at(index);
    meter.next(day, !key);
    error = key ? board.write(key) : board.boot();

    const waiting = pause?.();
    if (waiting) await waiting;
  }
  return meter.result(error);
}

function fill(board: Board, keys: UsedKey[]): DriverError | undefined {
  return keys.reduce((error, key) => error ?? board.write(key), board.boot());
}

/** Events in time order without end, each index evenly spaced at its rate per day, and out of step with the others. */
function* schedule(rates: number[]): Generator<{ day: number; index: number }> {
  const active = rates.flatMap((rate, index) => (rate > 0 ? { rate, index, due: (index + 1) / rates.length } : []));
  // A slice of time holds about as many events as there are indexes, so sorting one stays cheap.
  const slice = active.length / active.reduce((sum, { rate }) => Math.min(sum + rate, Number.MAX_VALUE), 0);
  for (let slices = 1; Number.isFinite(slices * slice); slices++) {
    const events = [];
    for (const one of active) {
      while (one.due / one.rate <= slices * slice) events.push({ day: one.due++ / one.rate, index: one.index });
    }
    yield* events.sort((a, b) => a.day - b.day);
  }
}

/**
 * Counts erases by page. A lap runs from one erase of a page by a write to that page's next, so that a figure taken
 * over whole laps holds neither the first filling of blank flash nor part of a lap.
 */
class Meter {
  laps = 0;
  private now: Tally = { day: 0, erases: new Map(), byBoots: new Map() };
  private booting = false;
  private bytesUsed = 0;
  private lapPage?: number;
  private lapEnded = false;
  private firstLap?: Tally;
  private lastLap?: Tally;
  /** The unit that wears by being written, in a true EEPROM. */
  private readonly cellSize?: number;

  constructor(private readonly region: Region) {
    const { rewrite, programSize } = modelOf(region).physics;
    this.cellSize = rewrite === 'free' ? programSize : undefined;
  }

  start(): void {
    this.now = { day: 0, erases: new Map(), byBoots: new Map() };
    [this.bytesUsed, this.lapPage, this.lapEnded] = [0, undefined, false];
  }

  observe({ op, offset, length }: Operation): void {
    const { cellSize } = this;
    if (op === 'program') this.bytesUsed += length;
    if (!cellSize && op === 'erase') this.wear(offset);
    if (cellSize) for (let at = offset - (offset % cellSize); at < offset + length; at += cellSize) this.wear(at);
  }

  /** Comes before each event. */
  next(day: number, booting: boolean): void {
    if (this.lapEnded) {
      const tally = { day: this.now.day, erases: new Map(this.now.erases), byBoots: new Map(this.now.byBoots) };
      this.laps++;
      if (this.firstLap) this.lastLap = tally;
      else this.firstLap = tally;
    }
    [this.now.day, this.booting, this.lapEnded] = [day, booting, false];
  }

  hasLap(): boolean {
    return this.lastLap !== undefined && this.lastLap.day > (this.firstLap?.day ?? 0);
  }

  result(error?: DriverError): Wear {
    const [from, to] = this.hasLap() ? [this.firstLap, this.lastLap ?? this.now] : [undefined, this.now];
    const since = (counts: 'erases' | 'byBoots', page: number): number =>
      (to[counts].get(page) ?? 0) - (from?.[counts].get(page) ?? 0);
    const [worst] = [...to.erases.keys()].sort((a, b) => since('erases', b) - since('erases', a));
    const seen = since('erases', worst);
    const rough = !from && seen < ENOUGH_ERASES && this.bytesUsed > 0;
    const erases = rough ? this.bytesUsed / this.region.size : seen;
    return {
      erasesPerDay: erases && erases / (to.day - (from?.day ?? 0)),
      bootShare: seen && since('byBoots', worst) / seen,
      rough,
      failure: error && { day: this.now.day, result: error.result, message: error.message },
    };
  }

  private wear(page: number): void {
    const { erases, byBoots } = this.now;
    erases.set(page, (erases.get(page) ?? 0) + 1);
    if (this.booting) byBoots.set(page, (byBoots.get(page) ?? 0) + 1);
    // Cells of a true EEPROM wear from the first write on, and need no laps.
    else if (!this.cellSize && (this.lapPage ??= page) === page) this.lapEnded = true;
  }
}
