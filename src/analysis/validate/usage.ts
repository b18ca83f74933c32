// The firmware's use of a store as the layout describes it, played on the scheme's own driver.
import { roundUp } from '../../dump/bytes';
import { Flash, type DriverError, type Operation } from '../../flash/flash';
import { keyTableOf, modelOf, type Region } from '../../layout/region';
import { variableOf } from '../../layout/values/describe';
import { flashTypeOf } from '../../layout/values/parse';
import { byteLength } from '../../layout/values/shape';
import type { Driver } from '../../schemes/scheme';
import { attempt } from '../boot';
import { blankCapture } from '../capture';

export interface UsedKey {
  key: string;
  size: number;
  /** Only one that the flash holds. */
  type?: string;
  writesPerDay: number;
}

/** Lets a long simulation give way to other work. It may throw, to end it. */
export type Pause = () => Promise<void> | undefined;

/** The most `work` that one simulation gets: a second or two. */
export const MOST_WORK = 1_500_000;

/** For a key whose type does not settle its size. */
const USUAL_SIZE = 4;

/** The legal keys among the variables and in a key table that was given; an example if there are none. */
export function usedKeys(region: Region): UsedKey[] {
  const { keys } = modelOf(region);
  const table = keyTableOf(region) ?? [];
  const named = [...new Set([...Object.keys(region.variables), ...table.map(String)])];
  const legal = (key: string): boolean => !keys.whyIllegal(key);
  return (named.some(legal) ? named.filter(legal) : keys.examples.filter(legal).slice(0, 1)).map((key) => {
    const variable = variableOf(region, key) ?? {};
    const type = storedType(region, key);
    const { min, max, step = 1 } = keys.valueSize(key, type);
    const size = Math.min(min + roundUp(Math.max((byteLength(variable) ?? USUAL_SIZE) - min, 0), step), max);
    return { key, size, type, writesPerDay: variable.writesPerDay ?? 0 };
  });
}

/** In a scheme that stores types, a key that is given none counts as an integer of the usual size. */
export function storedType(region: Region, key: string): string | undefined {
  const { types } = modelOf(region).keys;
  return flashTypeOf(region, key) ?? [`u${8 * USUAL_SIZE}`, 'blob'].find((type) => types?.includes(type));
}

/** Each differs from the one before, since some drivers skip a write that changes nothing. */
export function fillerValue({ size, type }: UsedKey, nth: number): Uint8Array {
  const value = new Uint8Array(size).map((_, i) => 0x21 + ((nth * 7 + i) % 90));
  if (type === 'string') value[size - 1] = 0;
  return value;
}

/** Counts a driver's effort, so that a simulation can be bounded and still give the same result on every machine. */
class MeteredFlash extends Flash {
  /** An operation counts as 1, and so do 256 bytes that are read or changed. */
  work = 0;

  override u8(offset: number): number {
    this.work += 1 / 256;
    return super.u8(offset);
  }

  override isFilled(offset: number, length: number, byte: number): boolean {
    const isFilled = super.isFilled(offset, length, byte);
    // A test that fails mostly does so at once.
    this.work += (isFilled ? length : 1) / 256;
    return isFilled;
  }

  override perform(operation: Operation): void {
    this.work += 1 + operation.length / 256;
    super.perform(operation);
  }
}

/** A board that runs the driver. Each call gives back the error that ended it, if any. */
export class Board {
  readonly flash: MeteredFlash;
  private driver: Driver;
  private readonly writes = new Map<string, number>();

  constructor(
    private readonly region: Region,
    observe?: (operation: Operation) => void,
    bytes = blankCapture(region).bytes,
  ) {
    const model = modelOf(region);
    this.flash = new MeteredFlash(bytes, region.base, model.physics, observe);
    this.driver = model.driver(this.flash);
  }

  boot(): DriverError | undefined {
    this.flash.work++;
    this.driver = modelOf(this.region).driver(this.flash);
    return attempt(() => this.driver.boot());
  }

  write(used: UsedKey): DriverError | undefined {
    const { key, type } = used;
    this.flash.work++;
    const nth = this.writes.get(key) ?? this.writes.size;
    this.writes.set(key, nth + 1);
    return attempt(() => {
      this.driver.write(key, fillerValue(used, nth), type);
      this.driver.cleanUp?.();
    });
  }

  /** Copies, which later writes do not change. */
  read(): Map<string, Uint8Array> {
    return new Map(Array.from(this.driver.readAll(), ([key, value]) => [key, value.slice()]));
  }
}
