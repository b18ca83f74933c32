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

/** A parameter, and the values that it could take instead; `undefined` leaves it to its default. */
interface Axis {
  name: string;
  others: unknown[];
}

const BYTES_TO_DECODE = 2 ** 26;
const [LEAST_TRIALS, MOST_TRIALS] = [300, 12_000];
/** Once checksums vouch for nearly everything, only ties are left to find. */
const TRIALS_FOR_TIES = 1000;
const NEARLY_ALL = 0.9;

/** A checked byte counts twice, so that doing without a checksum does not win by accepting a damaged record. */
export function meritOf({ explained, checked }: Explanation): number {
  return explained + checked;
}

export function search(capture: Capture, onProgress?: Progress): Search {
  const present = { changes: {}, params: modelOf(capture.region).params, ...explain(capture) };
  const trials = [present];
  const seen = new Set([identify({})]);
  const names = new Set<string>();
  let best: Trial = present;
  let limit = Math.max(LEAST_TRIALS, Math.min(MOST_TRIALS, Math.floor(BYTES_TO_DECODE / capture.bytes.length)));
  let complete = true;

  const attempt = (changes: Params): void => {
    const id = identify(changes);
    if (seen.has(id)) return;
    seen.add(id);
    if (seen.size % 50 === 0) onProgress?.(Math.min(seen.size, limit), limit);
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
    const axes = axesAt(capture.region, centre.changes);
    for (const { name } of axes) names.add(name);
    complete = 2 ** axes.length <= MOST_TRIALS;
    for (const set of likeliestSets(axes)) {
      for (const changes of assignments(centre.changes, set)) {
        // Single changes are always tried: they show which parameters the dump leaves open.
        if (set.length > 1 && seen.size >= limit) {
          complete = false;
          break;
        }
        attempt(changes);
      }
      if (best !== centre) break;
    }
  }
  onProgress?.(limit, limit);
  const size = ({ changes }: Trial): number => Object.keys(changes).length;
  trials.sort((a, b) => meritOf(b) - meritOf(a) || size(a) - size(b));
  return { present, trials, names: [...names], complete };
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

/** Read anew at each centre, because one parameter's plausible values can depend on another's. */
function axesAt(region: Region, changes: Params): Axis[] {
  const open = modelOf(changed(region, changes) ?? region).assumptions.flatMap(({ param }) => param ?? []);
  return [...new Set([...open, ...Object.keys(changes)])].flatMap((name) => {
    const { assumptions, params } = modelOf(changed(region, withValue(changes, name, undefined)) ?? region);
    const offered = assumptions.flatMap(({ param, alternatives = [] }) => (param === name ? alternatives : []));
    const taken = [params[name], changes[name]].map((value) => JSON.stringify(value));
    const others = offered.filter((value) => !taken.includes(JSON.stringify(value)));
    if (name in changes) others.unshift(undefined);
    return others.length ? { name, others } : [];
  });
}

/** Sets of parameters to change together: each alone, then those with the fewest combinations. */
function likeliestSets(axes: Axis[]): Axis[][] {
  let sets = [{ members: [] as Axis[], cost: 1 }];
  for (const axis of axes) {
    const grown = sets.map(({ members, cost }) => ({
      members: [...members, axis],
      cost: cost * (axis.others.length + 2),
    }));
    sets = [...sets, ...grown].sort((a, b) => a.cost - b.cost).slice(0, MOST_TRIALS);
  }
  return [...axes.map((axis) => [axis]), ...sets.map(({ members }) => members).filter(({ length }) => length > 1)];
}

function* assignments(changes: Params, [axis, ...rest]: Axis[]): Generator<Params> {
  if (!axis) yield changes;
  else for (const value of axis.others) yield* assignments(withValue(changes, axis.name, value), rest);
}
