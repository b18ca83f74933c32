// What the models of the drivers share.
import { listOf } from '../../dump/words';
import { DriverError, type Flash } from '../../flash/flash';

/** The phrase that `boot` returns, from the steps that it may have taken. */
export function accountOf(...steps: (string | false | undefined)[]): string {
  return listOf(steps.filter((step) => typeof step === 'string')) || 'changes nothing';
}

/** One operation for each `unit` bytes, so that power can fail between any two. */
export function programInUnits(flash: Flash, offset: number, bytes: Uint8Array, unit: number, why: string): void {
  for (let at = 0; at < bytes.length; at += unit) flash.program(offset + at, bytes.subarray(at, at + unit), why);
}

/** Ends a call in a state for which the application note gives no steps. */
export function unspecified(when: string): DriverError {
  return new DriverError('unspecified', `The note does not say what the driver does when ${when}.`);
}

/** Ends a call after a failed boot, for a driver that has no name for this. */
export function notStarted(): DriverError {
  return new DriverError('not-initialised', 'The driver’s init has not succeeded.');
}
