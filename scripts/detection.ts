// Measures detection, and prints the tables of docs/detection.md.
//   tsx scripts/detection.ts [CORPUS] [--scheme PREFIX] [--written] [--foreign FOLDER]...
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { lostKeys } from '../src/analysis/boot';
import { detect } from '../src/analysis/detect';
import { inspect, type Inspection } from '../src/analysis/inspect';
import { survey } from '../src/analysis/survey';
import { count } from '../src/dump/words';
import { modelOf, type Region } from '../src/layout/region';
import { inspected } from '../test/support/regions';
import { dumpOf, scenes } from '../test/support/scenes';
import { filesIn, piecesOf, withErasedTail } from './lib/foreignData';
import { writtenStores } from './lib/writtenStores';

interface Store {
  region: Region;
  cases: { kind: string; image: Uint8Array }[];
}

interface Trial {
  scheme: string;
  kind: string;
  scene: string;
  outcome: 'right' | 'wrong' | 'none';
  isPlaced: boolean;
  /** Whether a wrong place or size was listed as assumed. */
  isOwnedUp: boolean;
  verdict: 'same' | 'calmer' | 'alarmed';
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { scheme: { type: 'string' }, written: { type: 'boolean' }, foreign: { type: 'string', multiple: true } },
});
const isWanted = (id: string) => id.startsWith(options.scheme ?? '');

async function recordedStores(): Promise<Store[]> {
  if (positionals[0]) process.env.FLASHLENS_CORPUS = positionals[0];
  const { configurations, recorded } = await import('../test/support/corpus');
  return configurations().filter(isWanted).map(recorded);
}

function* trials(stores: Iterable<Store>): Generator<Trial> {
  const program = fs.readFileSync(process.execPath);
  let slices = 0;
  const code = (length: number) =>
    program.subarray((++slices * 0x2f1000) % (program.length - length)).subarray(0, length);
  for (const { region, cases } of stores) {
    for (const { kind, image } of cases) {
      const truth = inspected(region, image);
      for (const [scene, dump] of truth.values.size ? Object.entries(scenes(region, image, code)) : []) {
        const found = survey(dump()).captures.map(inspect);
        yield { scheme: region.scheme, kind, scene, ...judge(truth, found, scene === 'alone' ? 0 : region.base) };
      }
    }
  }
}

function judge(truth: Inspection, found: Inspection[], base: number): Omit<Trial, 'scheme' | 'kind' | 'scene'> {
  const right = found.find(({ values }) => values.size === truth.values.size && !lostKeys(truth.values, values).length);
  const { region, verdict } = right ?? truth;
  const isPlaced = region.base === base && pagesOf(region) === pagesOf(truth.region);
  const [isCalm, wasCalm] = [verdict, truth.verdict].map(({ level }) => level === 'ok');
  return {
    outcome: right ? 'right' : found.length ? 'wrong' : 'none',
    isPlaced: Boolean(right) && isPlaced,
    isOwnedUp: Boolean(region.detected?.assumed.some((name) => /^(base|size|pageSizes?)$/.test(name))),
    verdict: isCalm === wasCalm ? 'same' : isCalm ? 'calmer' : 'alarmed',
  };
}

const pagesOf = (region: Region) => JSON.stringify(modelOf(region).pages);

const COLUMNS: Record<string, (trial: Trial) => boolean> = {
  'Right values': ({ outcome }) => outcome === 'right',
  'Wrong values': ({ outcome }) => outcome === 'wrong',
  'Not found': ({ outcome }) => outcome === 'none',
  'Right pages': ({ isPlaced }) => isPlaced,
  'Misplaced, unsaid': ({ outcome, isPlaced, isOwnedUp }) => outcome === 'right' && !isPlaced && !isOwnedUp,
  'Fault missed': ({ verdict }) => verdict === 'calmer',
  'False alarm': ({ verdict }) => verdict === 'alarmed',
};

function printTable(all: Trial[], by: 'scheme' | 'kind' | 'scene'): void {
  const row = (cells: unknown[]) => console.log(`| ${cells.join(' | ')} |`);
  const share = (some: Trial[], test: (trial: Trial) => boolean) =>
    `${((100 * some.filter(test).length) / some.length).toFixed(1)}%`;
  const heading = [by[0].toUpperCase() + by.slice(1), 'Dumps', ...Object.keys(COLUMNS)];
  row(heading);
  row(heading.map((_, i) => (i ? '--:' : '---')));
  for (const name of [...new Set(all.map((trial) => trial[by])), 'all']) {
    const some = all.filter((trial) => name === 'all' || trial[by] === name);
    row([name, some.length, ...Object.values(COLUMNS).map((test) => share(some, test))]);
  }
  console.log();
}

function printInventions(folders: string[]): void {
  let [files, size, dumps, invented] = [0, 0, 0, 0];
  for (const folder of folders) {
    for (const { name, bytes } of filesIn(folder)) {
      [files, size] = [files + 1, size + bytes.length];
      for (const [i, dump] of [bytes, withErasedTail(bytes), ...piecesOf(bytes)].entries()) {
        const [region] = detect(dumpOf(dump, 0x08000000)).regions;
        dumps++;
        if (!region) continue;
        invented++;
        console.log(`${name}, ${i < 2 ? 'whole' : 'a piece'}: ${region.scheme}. ${region.detected.why}`);
      }
    }
  }
  console.log(
    `${count(files, 'file')}, ${Math.round(size / 2 ** 20)} MiB: a store in ${invented} of ${count(dumps, 'dump')}`,
  );
}

async function main(): Promise<void> {
  if (options.foreign) return printInventions(options.foreign);
  const all = [...trials(options.written ? writtenStores(isWanted) : await recordedStores())];
  for (const by of ['scheme', 'kind', 'scene'] as const) printTable(all, by);
}

void main();
