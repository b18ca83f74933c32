import { DriverError } from '../../flash/flash';

/** Ends a call in a state for which the application note gives no steps. */
export function unspecified(when: string): DriverError {
  return new DriverError('unspecified', `The note does not say what the driver does when ${when}.`);
}
