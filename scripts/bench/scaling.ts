// How the work itself grows with ten times the region and the keys.
import { attempt, driverOnCopy } from '../../src/analysis/boot';
import { inspectionJson } from '../../src/analysis/json';
import { modelOf, type Region } from '../../src/layout/region';
import { SCHEMES } from '../../src/schemes/registry';
import type { Params } from '../../src/schemes/scheme';
import { imageWith, inspected, regionOf } from '../../test/support/regions';
import { milliseconds, ratio, report } from './measure';

/** Where neither `pageCount` nor `pageSize` alone makes the region ten times as large. */
const GROWTH: Record<string, (times: number) => Params> = {
  'st-an4894': (times) => ({ variableCount: 250 * times, pageCount: 4 * times }),
  'nxp-an4868': (times) => ({ pageSize: 4096 * times, pageCount: 3 }),
  'nxp-s08lg32': (times) => ({ pageSize: 512 * times }),
  'maxim-an3771': (times) => ({ pageCount: 128 * times }),
};

function sizedPair(id: string): Region[] | undefined {
  const { params } = modelOf(regionOf(id));
  const ways = [
    GROWTH[id],
    ...['pageSize', 'pageCount'].map((name) => (times: number) => ({ [name]: Number(params[name]) * times })),
  ];
  for (const way of ways.filter(Boolean)) {
    try {
      const pair = [regionOf(id, way(1)), regionOf(id, way(10))];
      if (pair[1].size === 10 * pair[0].size) return pair;
    } catch {
      // The scheme does not grow this way.
    }
  }
  return undefined;
}

/** Writes the keys in turn until the region's bytes have been programmed about once. */
function filled(region: Region, keys: string[]) {
  const rules = modelOf(region).keys;
  let programmed = 0;
  const { driver, flash } = driverOnCopy(
    region,
    imageWith(region),
    ({ op, length }) => (programmed += op === 'erase' ? 0 : Math.min(length, 32)),
  );
  driver.boot();
  programmed = 0;
  for (let i = 0, error; !error && (i < keys.length || programmed < 0.45 * region.size); i++) {
    const key = keys[i % keys.length];
    const { min, max } = rules.valueSize(key);
    error = attempt(() => {
      driver.write(key, new Uint8Array(Math.min(Math.max(min, 4), max)).fill(1 + (Math.floor(i / keys.length) % 250)));
      driver.cleanUp?.();
    });
  }
  return flash.bytes;
}

function heapOf(make: () => unknown, copies: number) {
  const used = () => (gc!(), gc!(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
  const before = used();
  const kept = Array.from({ length: copies }, make);
  return (used() - before) / kept.length;
}

function growth(small: [Region, Uint8Array], large: [Region, Uint8Array]) {
  const work = (input: [Region, Uint8Array]) => () => {
    const inspection = inspected(...input);
    return [inspection, JSON.stringify(inspectionJson(inspection))];
  };
  const repeats = Math.ceil(30 / Math.min(...[1, 2, 3, 4, 5].map(() => milliseconds(work(large)))));
  const repeated = (input: [Region, Uint8Array], times: number) => () =>
    Array.from({ length: times }).forEach(work(input));
  return {
    time: 10 * ratio(repeated(large, repeats), repeated(small, 10 * repeats), 7),
    memory: heapOf(work(large), 8) / heapOf(work(small), 80),
  };
}

export function scaling() {
  for (const { id } of SCHEMES) {
    const pair = sizedPair(id);
    if (!pair) {
      console.log(`${id}: its geometry is fixed`);
      continue;
    }
    const [small, large] = pair;
    const { keys } = modelOf(large);
    const some = (amount: number) =>
      Array.from({ length: amount }, (_, i) => (keys.style === 'name' ? `app/key${i}` : String(i + 1)));
    const withKeys = (region: Region, names: string[]): [Region, Uint8Array] => [region, filled(region, names)];
    const cases = { region: growth(withKeys(small, keys.examples), withKeys(large, keys.examples)) } as Record<
      string,
      ReturnType<typeof growth>
    >;
    const many = [2000, 200, 100]
      .map(some)
      .find((names) => !names.some(keys.whyIllegal) && names.length * 64 <= large.size);
    if (many)
      cases['region and keys'] = growth(withKeys(small, many.slice(0, many.length / 10)), withKeys(large, many));
    for (const [what, { time, memory }] of Object.entries(cases)) {
      report(`${id}, ten times the ${what}: time`, time, 12);
      report(`${id}, ten times the ${what}: memory`, memory, 12);
    }
  }
}
