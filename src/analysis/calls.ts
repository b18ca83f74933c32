// The firmware's side: calls made on a driver, one after another.
import { equalBytes } from '../dump/bytes';
import { InputError } from '../dump/problem';
import { count } from '../dump/words';
import { DriverError } from '../flash/flash';
import { modelOf, type Region } from '../layout/region';
import type { Driver } from '../schemes/scheme';
import { attempt, driverOnCopy } from './boot';

/** A write, a delete (`value` is null), or one of the driver's further calls by name. */
export type Call =
  | { key: string; value: Uint8Array | null; type?: string; call?: undefined }
  | { call: string; key?: string; value?: Uint8Array | null; type?: undefined };

/** Why the driver's interface does not take this key or value, as a sentence. */
export function whyRefused(region: Region, { key, value, type }: Call): string | undefined {
  if (key === undefined) return undefined;
  const { keys } = modelOf(region);
  const illegal = keys.whyIllegal(key);
  if (illegal || !value) return illegal;
  const { min, max, step = 1 } = keys.valueSize(key, type);
  if (value.length >= min && value.length <= max && (value.length - min) % step === 0) return undefined;
  const sizes = min === max ? count(min, 'byte') : `${min} to ${max} bytes${step > 1 ? `, in steps of ${step}` : ''}`;
  return `The value has ${count(value.length, 'byte')}; the driver stores ${sizes}.`;
}

/** Makes one call, up to the moment that it is acknowledged; the clean-up is the caller's. */
function makeCall(driver: Driver, call: Call): void {
  if (call.call !== undefined) {
    const named = Object.entries(driver.calls ?? {}).find(([name]) => name === call.call)?.[1];
    if (!named) throw new DriverError('unsupported', `This driver has no call named ${call.call}.`);
    named(call.key, call.value ?? undefined);
  } else if (call.value) driver.write(call.key, call.value, call.type);
  else if (driver.remove) driver.remove(call.key);
  else throw new DriverError('unsupported', 'This driver cannot delete a key.');
}

/** Makes the call, then the clean-up that it may ask for. A refusal is an `InputError` that names the entry. */
export function makeEntry(
  region: Region,
  driver: Driver,
  call: Call,
  index: number,
  onAcknowledged?: () => void,
): void {
  const refusal = whyRefused(region, call);
  if (refusal) throw new InputError(`Entry ${index}: ${refusal}`);
  const error = attempt(() => {
    makeCall(driver, call);
    onAcknowledged?.();
    driver.cleanUp?.();
  });
  if (error) throw new InputError(`Entry ${index}: the driver returns ${error.result}. ${error.message}`);
}

export function bootForCalls(driver: Driver): void {
  const failed = attempt(() => driver.boot());
  if (failed) throw new InputError(`The driver’s boot ends in ${failed.result}. ${failed.message}`);
}

/** Boots once on a copy of the bytes, makes the calls, and gives the image that they leave. */
export function runCalls(region: Region, bytes: Uint8Array, calls: readonly Call[]): Uint8Array {
  const { driver, flash } = driverOnCopy(region, bytes);
  bootForCalls(driver);
  calls.forEach((call, index) => makeEntry(region, driver, call, index));
  return flash.bytes;
}

/** A value of the same size and kind that differs from all of `avoided`, since drivers may skip a write that changes nothing. */
export function anotherValue(like: Uint8Array, ...avoided: (Uint8Array | null | undefined)[]): Uint8Array {
  const value = like.length ? like.slice() : new Uint8Array(1);
  for (value[0] = 0x41; [like, ...avoided].some((one) => one?.[0] === value[0]);) value[0]++;
  return value;
}

/** Whether a driver that was given `written` reads it back. One that stores no length hands back its padding too. */
export function readsAs(
  region: Region,
  key: string,
  read: Uint8Array | undefined,
  written: Uint8Array | undefined,
): boolean {
  if (!read || !written || read.length <= written.length) return equalBytes(read, written);
  return modelOf(region).keys.valueSize(key).padded === true && equalBytes(read.subarray(0, written.length), written);
}
