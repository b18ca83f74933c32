import { equalBytes } from '../dump/bytes';
import { DriverError, Flash, type Operation } from '../flash/flash';
import { Journal } from '../flash/journal';
import { modelOf, type Region } from '../layout/region';
import type { Driver, Values } from '../schemes/scheme';

/** What one run of the driver's init did. */
export interface Boot {
  /** `ok`, `hang`, `crash`, or the driver's error. */
  result: string;
  /** If ok, a phrase that follows "The next boot"; otherwise a sentence with the reason. */
  account: string;
  operations: Operation[];
  bytes: Uint8Array;
  /** What the firmware reads afterwards. */
  values: Values;
  /** Runs calls on the booted driver and undoes their effect on `bytes`. Use it once: the driver's RAM is not undone. */
  thenTry<T>(calls: (driver: Driver) => T): T;
}

/** Runs a driver call and gives back the error that ended it, if any. */
export function attempt(call: () => void): DriverError | undefined {
  try {
    call();
    return undefined;
  } catch (error) {
    if (error instanceof DriverError) return error;
    throw error;
  }
}

/** A driver, not yet booted, on a copy of the bytes. */
export function driverOnCopy(
  region: Region,
  bytes: Uint8Array,
  observe?: (operation: Operation) => void,
): { driver: Driver; flash: Flash } {
  const model = modelOf(region);
  const flash = new Flash(new Uint8Array(bytes), region.base, model.physics, observe);
  return { driver: model.driver(flash), flash };
}

export function simulateBoot(region: Region, bytes: Uint8Array): Boot {
  const operations: Operation[] = [];
  let observe = (operation: Operation): unknown => operations.push(operation);
  const { driver, flash } = driverOnCopy(region, bytes, (operation) => observe(operation));
  let account = '';
  const error = attempt(() => (account = driver.boot()));
  const result = error?.result ?? 'ok';
  const values: Values = result === 'hang' || result === 'crash' ? new Map() : driver.readAll();
  const journal = new Journal(flash.bytes);
  observe = journal.save;
  const thenTry = <T>(calls: (booted: Driver) => T): T => journal.trial(() => calls(driver));
  return { result, account: error?.message ?? account, operations, bytes: flash.bytes, values, thenTry };
}

/** Whether the driver gave no answer to go by: the note is silent on this state, or the store is encrypted. */
export function isUnpredictable({ result }: Pick<Boot, 'result'>): boolean {
  return result === 'unspecified';
}

/** The bytes after the given operations. */
export function replay(region: Region, bytes: Uint8Array, operations: readonly Operation[]): Uint8Array {
  const flash = new Flash(new Uint8Array(bytes), region.base, modelOf(region).physics);
  for (const operation of operations) flash.perform(operation);
  return flash.bytes;
}

/** The keys of `before` that are absent or different in `after`. */
export function lostKeys(before: Values, after: Values): string[] {
  const lost: string[] = [];
  before.forEach((value, key) => equalBytes(value, after.get(key)) || lost.push(key));
  return lost;
}
