// The search behind `fit`. Parameters such as a CRC and its byte order score only together, so it changes whole sets.
import { ZodError } from 'zod';
import { modelOf, type Region } from '../layout/region';
import { ParamError } from '../schemes/params';
import type { Params } from '../schemes/scheme';
import type { Capture } from './capture';
import { explain, type Explanation } from './explained';

export interface Trial extends Explanation {
  /** What it adds to the layout's parameters. */
  changes: Params;
  /** Every parameter in force. */
  params: Params;
}

export interface Search {
  present: Trial;
  /** The best first; of equals, the one with the fewest changes. */
  trials: Trial[];
  /** The parameters that were varied. */
  names: string[];
  /** False if the bound on work cut the search short. */
  complete: boolean;
}

export type Progress = (done: number, total: number) => void;

const BYTES_TO_DECODE = 2 ** 26;
const [LEAST_TRIALS, MOST_TRIALS] = [300, 12_000];
/** Once checksums vouch for nearly everything, only ties are left to find. */
const TRIALS_FOR_TIES = 1000;
const NEARLY_ALL = 0.9;

/**
 * A checked byte counts twice, so that doing without a checksum does not win by accepting a damaged record.
 * The layout's variables tell apart what the bytes alone cannot, such as the byte order of a key.
 */
export function meritOf({ explained, checked, named }: Explanation): number {
  return explained * (1 + named) + checked;
}

export function changeCount({ changes }: Trial): number {
  return Object.keys(changes).length;
}

export function search(capture: Capture, onProgress?: Progress): Search {
  const present = { changes: {}, params: modelOf(capture.region).params, ...explain(capture) };
  const trials = [present];
  const seen = new Set([identify({})]);
  const names = new Set<string>();
  let best: Trial = present;
  let limit = present.written ? boundFor(capture.bytes.length) : 0;

  const attempt = (changes: Params): void => {
    const id = identify(changes);
    if (seen.has(id)) return;
    seen.add(id);
    if (seen.size % 50 === 0) onProgress?.(seen.size, Math.max(seen.size, limit));
    const region = changed(capture.region, changes);
    if (!region) return;
    const trial = { changes, params: modelOf(region).params, ...explain({ ...capture, region }) };
    trials.push(trial);
    if (meritOf(trial) > meritOf(best)) best = trial;
  };

  // Moves outwards from the best so far, and starts again from any better one.
  for (let centre: Trial | undefined; centre !== best;) {
    centre = best;
    if (centre.checked >= NEARLY_ALL) limit = Math.min(limit, seen.size + TRIALS_FOR_TIES);
    const widths = openAt(capture.region, centre.changes);
    for (const name of widths.keys()) names.add(name);
    // Single changes are always tried: they show which parameters the dump leaves open.
    for (const name of widths.keys())
      for (const changes of vary(capture.region, centre.changes, [name])) attempt(changes);
    for (const set of likeliestSets(widths)) {
      if (best !== centre || seen.size >= limit) break;
      for (const changes of vary(capture.region, centre.changes, set)) {
        if (seen.size >= limit) break;
        attempt(changes);
      }
    }
  }
  onProgress?.(seen.size, seen.size);
  trials.sort((a, b) => meritOf(b) - meritOf(a) || changeCount(a) - changeCount(b));
  return { present, trials, names: [...names], complete: seen.size < limit };
}

function boundFor(regionSize: number): number {
  return Math.max(LEAST_TRIALS, Math.min(MOST_TRIALS, Math.floor(BYTES_TO_DECODE / regionSize)));
}

function identify(changes: Params): string {
  return JSON.stringify(Object.entries(changes).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function withValue(changes: Params, name: string, value: unknown): Params {
  return Object.fromEntries(Object.entries({ ...changes, [name]: value }).filter(([, one]) => one !== undefined));
}

/** Undefined if the parameters do not work together, or make a region of another size. */
function changed(region: Region, changes: Params): Region | undefined {
  const other = { ...region, params: { ...region.params, ...changes } };
  try {
    return modelOf(other).size === region.size ? other : undefined;
  } catch (error) {
    if (error instanceof ParamError || error instanceof ZodError) return undefined;
    throw error;
  }
}

/** The plausible values of a parameter besides its default. They can depend on other parameters. */
function alternativesOf(region: Region, changes: Params, name: string): unknown[] {
  const { assumptions, params } = modelOf(changed(region, withValue(changes, name, undefined)) ?? region);
  const offered = assumptions.flatMap(({ param, alternatives = [] }) => (param === name ? alternatives : []));
  return offered.filter((value) => !sameValue(value, params[name]));
}

/** The parameters that can be varied, with the number of values of each. */
function openAt(region: Region, changes: Params): Map<string, number> {
  const assumed = [region, changed(region, changes) ?? region].flatMap((one) => modelOf(one).assumptions);
  const widths = new Map<string, number>();
  for (const { param } of assumed) {
    const others = param ? alternativesOf(region, changes, param).length : 0;
    if (param && others) widths.set(param, others + 1);
  }
  return widths;
}

/** Sets of two or more parameters, those with the fewest combinations first. */
function likeliestSets(widths: Map<string, number>): string[][] {
  let sets = [{ members: [] as string[], cost: 1 }];
  for (const [name, width] of widths) {
    const grown = sets.map(({ members, cost }) => ({ members: [...members, name], cost: cost * (width + 1) }));
    sets = [...sets, ...grown].sort((a, b) => a.cost - b.cost).slice(0, MOST_TRIALS);
  }
  return sets.map(({ members }) => members).filter(({ length }) => length > 1);
}

/** Every way to give each parameter of the set another value than it has at the centre. */
function vary(region: Region, centre: Params, set: string[]): Generator<Params> {
  function* assign(changes: Params, [name, ...rest]: string[]): Generator<Params> {
    if (name === undefined) return yield changes;
    for (const value of [undefined, ...alternativesOf(region, changes, name)]) {
      if (!sameValue(value, centre[name])) yield* assign(withValue(changes, name, value), rest);
    }
  }
  return assign(Object.fromEntries(Object.entries(centre).filter(([name]) => !set.includes(name))), set);
}

export function sameValue(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
