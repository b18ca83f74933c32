// What is fuzzed: how each kind of input is made from a real one, and what must hold of the result.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { ZodError } from 'zod';
import { captureRegion } from '../../../src/analysis/capture';
import { detect } from '../../../src/analysis/detect';
import { checkLayout } from '../../../src/analysis/validate/validate';
import { readWrites } from '../../../src/analysis/writes';
import { concatBytes } from '../../../src/dump/bytes';
import { gaps } from '../../../src/dump/memory';
import { InputError } from '../../../src/dump/problem';
import { readDump } from '../../../src/dump/read';
import { parseNotes } from '../../../src/layout/notes';
import { parseLayout } from '../../../src/layout/parse';
import { modelOf, type Region } from '../../../src/layout/region';
import { configure } from '../../../src/schemes/configure';
import { ParamError } from '../../../src/schemes/params';
import { findScheme } from '../../../src/schemes/registry';
import type { Params } from '../../../src/schemes/scheme';
import { fixture } from '../cli';
import { configurations, recorded } from '../corpus';
import { everyVariant, inspected, regionOf } from '../regions';
import { hostWith } from '../validation';
import { Dice } from './dice';
import { mutateFile, mutateParams, mutateStore } from './mutate';
import { assertInside, assertPlain, assertSurvives, smallVariants, statesOf } from './stores';

/** Plain data, so that it can be saved and replayed. */
export interface Input {
  target: string;
  /** A file's name, or a scheme's id. */
  name: string;
  bytes: Uint8Array;
  params?: Params;
  /** For the choices that the check makes. */
  seed: number;
}

interface Target {
  /** Out of every thousand inputs. The slow ones get fewer. */
  share: number;
  make(dice: Dice): Omit<Input, 'target' | 'seed'>;
  check(input: Input, dice: Dice): unknown;
}

/** Above this, mutated parameters are configured but no store is written. */
const LARGEST_WRITTEN = 32 * 1024;

function once<Value>(make: () => Value) {
  let made: Value | undefined;
  return () => (made ??= make());
}

type Files = Record<string, Uint8Array>;

const filesIn = (folder: string, pattern: RegExp) =>
  once((): Files => {
    const names = fs.readdirSync(fixture(folder)).filter((name) => pattern.test(name));
    return Object.fromEntries(
      names.sort().map((name) => [name, new Uint8Array(fs.readFileSync(fixture(`${folder}/${name}`)))]),
    );
  });

const fromFiles = (files: () => Files) => (dice: Dice) => {
  const [name, other] = [0, 1].map(() => dice.pick(Object.keys(files())));
  return { name, bytes: mutateFile(dice, files()[name], files()[other]) };
};

type Source = { region: Region; states: () => Uint8Array[] };

const writtenBy = (regions: () => Region[], calls: (region: Region) => number) =>
  once((): Source[] =>
    regions().map((region) => ({ region, states: once(() => statesOf(region, calls(region), 60)) })),
  );

const callsToFill = ({ scheme, size }: Region) => (scheme === 'esp-idf-nvs' ? 200 : Math.min(20 + size / 3, 3000));
const smallStores = writtenBy(smallVariants, callsToFill);
const fullStores = writtenBy(() => everyVariant().map(({ region }) => region), callsToFill);
const recordings = once((): Source[] =>
  configurations()
    .map(recorded)
    .map(({ region, cases }) => ({ region, states: () => cases.map(({ image }) => image) })),
);

const fromStores = (sources: () => Source[]) => (dice: Dice) => {
  const { region, states } = dice.pick(sources());
  const { scheme, params } = region;
  const bytes = mutateStore(dice, scheme, modelOf(region).pages, dice.pick(states()), dice.pick(states()));
  return { name: scheme, params, bytes };
};

const regions = new WeakMap<Params, Region>();

function checkStore({ name, params = {}, bytes }: Input, dice: Dice) {
  if (!regions.has(params)) regions.set(params, regionOf(name, params));
  assertSurvives(regions.get(params)!, bytes, dice);
}

function checkParams({ name, params }: Input, dice: Dice) {
  let region: Region;
  try {
    region = regionOf(name, params);
  } catch (error) {
    if (error instanceof ZodError || error instanceof ParamError) return assertPlain([error.message]);
    throw error;
  }
  const model = modelOf(region);
  assertInside(region, model.pages);
  assertPlain([...model.assumptions.map(({ text }) => text), ...(model.cautions ?? []).map(({ message }) => message)]);
  assert.equal(configure(findScheme(name)!, model.params).size, model.size, 'the parameters in force differ');
  assert.ok(model.keys.examples.length && !model.keys.examples.some(model.keys.whyIllegal), 'an example is illegal');
  if (model.size > LARGEST_WRITTEN) return;
  const states = statesOf(region, dice.size(60), 3, dice);
  assertSurvives(region, mutateStore(dice, name, model.pages, dice.pick(states), dice.pick(states)), dice);
}

function checkDump({ name, bytes: file }: Input) {
  try {
    const { memory, lost, problems } = readDump(file, { name });
    memory.forEach(({ address, bytes }, i) => {
      const least = i && memory[i - 1].address + memory[i - 1].bytes.length;
      assert.ok(Number.isSafeInteger(address) && address >= least && bytes.length, 'the memory is out of order');
    });
    for (const range of lost) assert.deepEqual(gaps(memory, range), [range], 'a lost byte is held');
    assertProblems(problems);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

function checkDetection({ bytes }: Input, dice: Dice) {
  const margin = () => new Uint8Array(1024 * dice.below(3)).fill(dice.pick([0, 0xff, 0x5a]));
  const [before, after] = [margin(), margin()];
  const chip = concatBytes([before, bytes, after]).slice(0, dice.oneIn(8) ? dice.size(bytes.length) : undefined);
  const address = 0x40000 - before.length;
  const dump = { ...readDump(new Uint8Array(1), { name: 'chip.bin' }), memory: [{ address, bytes: chip }] };
  const { candidates, regions } = detect(dump);
  for (const { scheme, base, size, detected } of candidates) {
    assertPlain([detected.why]);
    assert.ok(base < address + chip.length && base + size > address, `${scheme} is placed outside the dump`);
  }
  for (const region of regions) inspected(region, captureRegion(dump, region).bytes);
}

function assertProblems(problems: { message: string; line?: number }[]) {
  for (const { message, line = 1 } of problems) {
    assert.ok(Number.isInteger(line) && line > 0, 'a problem has no line');
    assert.doesNotMatch(message, /\[object/);
  }
}

const layouts = filesIn('layouts', /\.yaml$/);
const firmware = filesIn('layouts', /\.(elf|hex)$/);
const seeds = (pattern: RegExp) => filesIn('fuzz', pattern);
const typedLayout = seeds(/\.flash\.yaml$/);
const script = seeds(/\.ld$/);
const typedRegions = once(() => parseLayout(typedLayout()['typed.flash.yaml']).layout!.regions as Region[]);

const TARGETS: Record<string, Target> = {
  'small stores': { share: 770, make: fromStores(smallStores), check: checkStore },
  'full-size stores': { share: 8, make: fromStores(fullStores), check: checkStore },
  recordings: { share: 15, make: fromStores(recordings), check: checkStore },
  parameters: {
    share: 80,
    make(dice) {
      const { scheme, params } = dice.pick(smallStores()).region;
      return { name: scheme, params: mutateParams(dice, findScheme(scheme)!, params), bytes: new Uint8Array() };
    },
    check: checkParams,
  },
  detection: {
    share: 12,
    make: (dice) => fromStores(dice.pick([smallStores, fullStores, recordings]))(dice),
    check: checkDetection,
  },
  dumps: {
    share: 60,
    make: fromFiles(once(() => ({ ...filesIn('dumps', /(?<!\.json|\.md)$/)(), 'fits.elf': firmware()['fits.elf'] }))),
    check: checkDump,
  },
  layouts: {
    share: 20,
    make: (dice) => fromFiles(dice.oneIn(4) ? typedLayout : layouts)(dice),
    async check({ bytes }, dice) {
      const { 'board.ld': sound } = script();
      const host = hostWith({ __proto__: null!, ...firmware(), 'board.ld': mutateFile(dice, sound, sound) });
      assertProblems((await checkLayout(bytes, host)).findings);
    },
  },
  notes: {
    share: 15,
    make: fromFiles(seeds(/\.notes\.yaml$/)),
    check: ({ bytes }) => assertProblems(parseNotes(bytes).problems),
  },
  writes: {
    share: 20,
    make: fromFiles(seeds(/^writes\./)),
    check: ({ name, bytes }, dice) => assertProblems(readWrites(dice.pick(typedRegions()), bytes, name).problems),
  },
};

const DECK = Object.entries(TARGETS).flatMap(([target, { share }]) => Array<string>(share).fill(target));

/** Any thousand inputs in a row hold each target's share, since the step is prime to the deck's size. */
export const targetAt = (index: number) => DECK[(index * 383) % DECK.length];

export function inputAt(seed: number, index: number): Input {
  const dice = new Dice(new Dice(seed).below(2 ** 32) ^ Math.imul(index, 0x2545f491));
  const target = targetAt(index);
  return { target, seed: dice.below(2 ** 32), ...TARGETS[target].make(dice) };
}

/** Rejects if the input shows a fault. */
export async function checkInput(input: Input) {
  await TARGETS[input.target].check(input, new Dice(input.seed));
}
