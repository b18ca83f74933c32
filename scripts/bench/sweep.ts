// The sweep against a plain one, and against itself on ten times the writes.
import { attempt, driverOnCopy } from '../../src/analysis/boot';
import { makeEntry } from '../../src/analysis/calls';
import { Ledger } from '../../src/analysis/sweep/ledger';
import type { SweepPlan } from '../../src/analysis/sweep/plan';
import { sweep as runSweep } from '../../src/analysis/sweep/sweep';
import { deriveWorkload } from '../../src/analysis/sweep/workload';
import { imageWith, regionOf } from '../../test/support/regions';
import { median, milliseconds, ratio, report } from './measure';

const SCHEMES = [
  ...['st-an2594', 'st-an3969', 'st-an4894', 'ti-mspm0-b'],
  ...['nxp-an11008', 'microchip-an1095', 'esp-idf-nvs', 'zephyr-nvs'],
];

/** The same checks in the obvious way: each of the two boots that follow a cut gets a copy of the region. */
function plainSweep({ region, start, calls }: SweepPlan) {
  let onOperation = () => {};
  const live = driverOnCopy(region, start, () => onOperation());
  live.driver.boot();
  const ledger = new Ledger(region, calls, live.driver.readAll());
  const booted = (bytes: Uint8Array) => {
    const { driver, flash } = driverOnCopy(region, bytes);
    return attempt(() => driver.boot()) || ledger.wrongKey(driver.readAll()) ? undefined : { driver, flash };
  };
  onOperation = () => {
    const first = booted(live.flash.bytes);
    if (!first || !booted(first.flash.bytes)) return;
    const { key, value, type } = ledger.furtherWrite()!;
    attempt(() => (first.driver.write(key, value, type), first.driver.cleanUp?.()));
    ledger.wrongKey(first.driver.readAll(), key);
  };
  calls.forEach((call, i) => {
    ledger.begin(call, () => new Map());
    makeEntry(region, live.driver, call, i, () => ledger.acknowledge());
  });
}

function planOf(scheme: string, laps = 1): SweepPlan {
  const region = regionOf(scheme);
  const start = imageWith(region);
  return {
    region,
    start,
    calls: Array(laps).fill(deriveWorkload(region, start)).flat(),
    torn: false,
    depth: 1,
    seed: 1,
  };
}

export function sweep() {
  for (const scheme of SCHEMES) {
    const plan = planOf(scheme);
    const [ours, plain] = [() => runSweep(plan), () => plainSweep(plan)];
    const { cuts } = ours();
    const rate = cuts / median([1, 2, 3].map(() => milliseconds(ours)));
    report(`${scheme}, sweep (${Math.round(rate)},000 cuts a second): time / a plain sweep`, ratio(ours, plain), 1);
  }
  const [short, long] = [planOf('st-an2594', 4), planOf('st-an2594', 40)];
  report(
    'st-an2594, sweep of ten times the writes: time',
    ratio(
      () => runSweep(long),
      () => runSweep(short),
      5,
    ),
    12,
  );
}
