// Stores made by our own models of the drivers, with other parameters and keys than the recordings have.
import { attempt, driverOnCopy, replay } from '../../src/analysis/boot';
import { blankCapture } from '../../src/analysis/capture';
import { totalLength } from '../../src/analysis/decode';
import type { Operation } from '../../src/flash/flash';
import { seededRandom } from '../../src/flash/tear';
import { modelOf, type Region } from '../../src/layout/region';
import type { Params } from '../../src/schemes/scheme';
import { regionOf } from '../../test/support/regions';

const K = 1024;

/** Each combination of these is written. */
const GEOMETRIES: [string, Record<string, unknown[]>][] = [
  ['st-an2594', { pageSize: [512, K, 2 * K, 4 * K], variant: ['stdperiph', 'cube'] }],
  ['st-an3969', { pageSize: [16 * K, 32 * K, 128 * K] }],
  ['st-an4894', { pageSize: [2 * K, 4 * K, 8 * K], pageCount: [2, 4, 8], lineSize: [8, 16], variableCount: [60] }],
  ['st-an5991', { pageSize: [4 * K, 16 * K, 32 * K], variant: ['rev1', 'rev2'] }],
  ['st-an2077', { pageSize: [4 * K, 8 * K] }],
  ['ti-mspm0-a', { pageCount: [2, 3, 6], recordSize: [64, 128, 256] }],
  ['ti-mspm0-b', { pageSize: [K, 2 * K, 3 * K, 4 * K], pageCount: [2, 3, 5] }],
  ['ti-stellaris', { pageSize: [K, 2 * K, 4 * K], pageCount: [2, 3, 6], variant: ['id8', 'id16'] }],
  [
    'microchip-an1095',
    { variant: ['pic24', 'dspic33c', 'dspic33a'], pageCount: [2, 4], bankCount: [1], cycleLimit: [9000] },
  ],
  [
    'microchip-an1095',
    {
      variant: ['pic24', 'pic18'],
      pageSize: [K, 4 * K],
      pageCount: [2, 3],
      bankCount: [1],
      addressesPerBank: [100],
      cycleLimit: [900],
    },
  ],
  ['microchip-an1095', { variant: ['pic32'] }],
  ['microchip-flash-only', { pageSize: [256, 512], pageCount: [2, 4] }],
  ['nxp-an11008', { pageSize: [K, 2 * K, 4 * K, 32 * K], maxVariables: [50] }],
  ['nxp-an4868', { pageSize: [2 * K, 16 * K], pageCount: [2, 3, 4], activePages: [1], eccSize: [4, 8, 16, 32] }],
  ['nxp-an4868', { pageSize: [4 * K], pageCount: [3, 5], activePages: [2], eccSize: [8, 16] }],
  ['esp-idf-nvs', { pageCount: [3, 5, 16], variant: ['v5', 'v6'] }],
  ['zephyr-nvs', { pageSize: [K, 4 * K, 8 * K], pageCount: [2, 3, 6], writeBlockSize: [1, 4, 16] }],
  ['zephyr-nvs', { pageSize: [2 * K, 32 * K], pageCount: [2, 4], writeBlockSize: [8], dataCrc: [true] }],
];
const KEY_COUNTS = [3, 8, 30];
const STATES = 4;

export function* writtenStores(wanted: (id: string) => boolean) {
  for (const [scheme, choices] of GEOMETRIES.filter(([id]) => wanted(id))) {
    const combinations = Object.entries(choices).reduce<Params[]>(
      (some, [name, values]) => some.flatMap((params) => values.map((value) => ({ ...params, [name]: value }))),
      [{}],
    );
    for (const [i, params] of combinations.entries()) {
      const random = seeded(i + 1);
      const keys = keysFor(regionOf(scheme, params), KEY_COUNTS[i % KEY_COUNTS.length], random);
      const table = /an2594|an3969/.test(scheme) && { keys: keys.map(Number) };
      const region = regionOf(scheme, { ...params, ...table }, 0x80000);
      yield { id: `${scheme}/${Object.values(params).join()}`, region, cases: statesOf(region, keys, random) };
    }
  }
}

/** Whole numbers below a limit, the same on every run. */
export function seeded(seed: number) {
  const next = seededRandom(seed);
  return (limit: number) => next() % limit;
}

type Random = ReturnType<typeof seeded>;

function keysFor(region: Region, most: number, random: Random): string[] {
  const { keys } = modelOf(region);
  const step = [1, 1, 3, 0x111][random(4)];
  const legal = (key: string) => !keys.whyIllegal(key) && !keys.whyDropped?.(key);
  const numbered = (stride: number) => Array.from({ length: most }, (_, i) => String(1 + i * stride));
  if (keys.style === 'name') return numbered(1).map((key) => `app/key${key}`);
  if (keys.examples.length === 1) return keys.examples;
  return keys.style === 'hex' && /an2594|an3969/.test(region.scheme) ? numbered(step) : numbered(1).filter(legal);
}

/** Writes until the ring has wrapped twice; gives some states between writes, and some inside those that erase. */
function statesOf(region: Region, keys: string[], random: Random) {
  const { pages, keys: rules } = modelOf(region);
  const blank = blankCapture(region).bytes;
  const operations: Operation[] = [];
  const { driver } = driverOnCopy(region, blank, (operation) => operations.push(operation));
  driver.boot();
  const counters = random(2) === 0;
  const [between, inside]: number[][] = [[], []];
  for (let erased = 0; erased < 2 * totalLength(pages) && between.length < 100_000;) {
    const key = keys[random(keys.length)];
    const { min, max } = rules.valueSize(key);
    const length = Math.min(Math.max(min, 1 + ((keys.indexOf(key) * 7) % 24)), max);
    const value = new Uint8Array(length).map((_, i) => (counters && i ? 0 : random(256)));
    const from = operations.length;
    if (attempt(() => (driver.write(key, value), driver.cleanUp?.()))) break;
    const erases = operations.slice(from).filter(({ op }) => op === 'erase');
    erased += totalLength(erases);
    between.push(operations.length);
    if (erases.length) inside.push(from + 1 + random(operations.length - from - 1));
  }
  const some = (kind: string, ends: number[]) =>
    Array.from({ length: ends.length && STATES }, () => ends[random(ends.length)]).map((end) => ({ kind, end }));
  return [
    { kind: 'young', end: between[Math.min(20, between.length - 1)] },
    ...some('clean', between),
    ...some('cut', inside),
  ].map(({ kind, end }) => ({ name: `${kind}-${end}`, kind, image: replay(region, blank, operations.slice(0, end)) }));
}
