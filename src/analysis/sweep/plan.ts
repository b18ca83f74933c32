import type { Operation } from '../../flash/flash';
import type { Tear } from '../../flash/tear';
import type { Region } from '../../layout/region';
import type { Call } from '../calls';

/** Everything that decides a sweep's result. Plain data, so it can go to a worker. */
export interface SweepPlan {
  region: Region;
  /** The flash before the first boot. */
  start: Uint8Array;
  calls: Call[];
  torn: boolean;
  depth: 1 | 2;
  seed: number;
}

/** One power failure: before the operation, or inside it if there is a tear. */
export interface Cut {
  /** Among the operations of the calls or, for a second cut, of the boot. From 0. */
  index: number;
  operation: Operation;
  tear?: Tear;
}

/** A cut during the calls, and perhaps another in the boot that follows. */
export interface Outage {
  /** The index of the call under way. */
  entry: number;
  first: Cut;
  second?: Cut;
}

export interface Harm {
  kind: 'boot' | 'value' | 'second-boot' | 'write';
  key?: string;
  /** What the boot did, to follow "the next boot". */
  account: string;
  /** What went wrong, as a clause. */
  effect: string;
  /** The same without naming a key or a value, for a whole window. */
  generally: string;
}

export function tearSeed(seed: number, first: Cut, second?: Cut): number {
  return (
    Math.imul(seed, 0x01000193) ^
    Math.imul(first.index + 1, 0x2c1b3c6d) ^
    Math.imul((second?.index ?? -1) + 1, 0x297a2d39)
  );
}
