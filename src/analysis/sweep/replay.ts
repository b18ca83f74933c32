import type { Flash } from '../../flash/flash';
import { tear } from '../../flash/tear';
import type { Driver } from '../../schemes/scheme';
import { driverOnCopy } from '../boot';
import { bootForCalls, makeEntry } from '../calls';
import { tearSeed, type Cut, type SweepPlan } from './plan';
import { describeCuts } from './windows';

type CutPoint = Omit<Cut, 'operation'>;

export interface CutPoints {
  first: CutPoint;
  second?: CutPoint;
}

class PowerFailure extends Error {}

/** The flash as the cuts of a sweep leave it, and a sentence that says where they fell. */
export function stateAfter(
  plan: SweepPlan,
  { first: firstPoint, second: secondPoint }: CutPoints,
): { bytes: Uint8Array; story: string } {
  const { region, calls, seed } = plan;
  let entry = 0;
  const runUntil = (
    bytes: Uint8Array,
    point: CutPoint,
    work: (driver: Driver, arm: () => void) => void,
  ): { flash: Flash; cut: Cut } => {
    let [left, cut]: [number, Cut | undefined] = [Infinity, undefined];
    const { driver, flash } = driverOnCopy(region, bytes, (operation) => {
      if (left-- > 0) return;
      cut = { ...point, operation };
      throw new PowerFailure();
    });
    try {
      work(driver, () => (left = point.index));
    } catch (error) {
      if (!(error instanceof PowerFailure)) throw error;
    }
    if (!cut) throw new RangeError(`There is no operation ${point.index} to cut.`);
    return { flash, cut };
  };

  const first = runUntil(plan.start, firstPoint, (driver, arm) => {
    bootForCalls(driver);
    arm();
    for (; entry < calls.length; entry++) makeEntry(region, driver, calls[entry], entry);
  });
  if (first.cut.tear) tear(first.flash, first.cut.operation, first.cut.tear, tearSeed(seed, first.cut));
  const second =
    secondPoint &&
    runUntil(first.flash.bytes, secondPoint, (driver, arm) => {
      arm();
      driver.boot();
    });
  if (second?.cut.tear)
    tear(second.flash, second.cut.operation, second.cut.tear, tearSeed(seed, first.cut, second.cut));
  return {
    bytes: (second ?? first).flash.bytes,
    story: `${describeCuts({ entry, first: first.cut, second: second?.cut })}.`,
  };
}
