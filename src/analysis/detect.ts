// Finds the stores in a dump with no layout: every scheme's probe guesses, and the best guesses that agree are kept.
import type { Dump } from '../dump/dump';
import { countBefore, overlap, type Range } from '../dump/memory';
import type { Problem } from '../dump/problem';
import { formatAddress, listOf } from '../dump/words';
import { modelOf } from '../layout/region';
import { SCHEMES } from '../schemes/registry';
import type { Scheme } from '../schemes/scheme';
import { fillingDump, Prober, type Candidate, type Match } from './candidates';
import { rangeOf } from './capture';
import { assumedNames } from './evidence';
import { setApart } from './neighbours';
import { scanWindows } from './scanWindows';

export type { Candidate };

const MOST_RUNNERS_UP = 8;

export interface Detection {
  /** The stores, the likeliest first, and then the runners-up. */
  candidates: Candidate[];
  /** The stores in address order, each with a name of its own. */
  regions: Candidate[];
  problems: Problem[];
}

export function detect(dump: Dump, schemes: readonly Scheme[] = SCHEMES): Detection {
  const prober = new Prober(dump);
  const stores: Match[] = [];
  const others: Match[] = [];
  for (const windows of scanWindows(dump)) {
    if (stores.length && windows[0]?.skew) break;
    for (const match of windows.flatMap((window) => prober.run(schemes, window)).sort(byLikelihood)) {
      if (match.candidate.detected.confidence === 'low' || !admit(match, stores, dump, prober)) others.push(match);
    }
  }
  if (stores.length === 1) stores[0].candidate = fillingDump(dump, stores[0].candidate) ?? stores[0].candidate;
  nameApart(stores.map(({ candidate }) => candidate));
  return {
    candidates: [...stores.toSorted(byLikelihood), ...runnersUp(others, stores)].map(({ candidate }) => candidate),
    regions: stores.map(({ candidate }) => candidate),
    problems: prober.problems,
  };
}

/** Scores count the bits that had to be just so, but a weak match can gather many from a table that repeats itself. */
function byLikelihood(a: Match, b: Match): number {
  const isSure = ({ candidate }: Match): number => Number(candidate.detected.confidence === 'high');
  return isSure(b) - isSure(a) || b.score - a.score;
}

/** `stores` are in address order. */
function indexAfter(stores: readonly Match[], address: number): number {
  return countBefore(stores.length, (i) => stores[i].candidate.base > address);
}

function overlapping(stores: readonly Match[], range: Range): Match[] {
  return stores
    .slice(Math.max(indexAfter(stores, range.address) - 1, 0), indexAfter(stores, range.address + range.length - 1))
    .filter(({ candidate }) => overlap(rangeOf(candidate), range));
}

/** Adds a confident match to the stores, unless it cannot be told apart from one that is there. */
function admit(match: Match, stores: Match[], dump: Dump, prober: Prober): boolean {
  const [rival, ...more] = overlapping(stores, rangeOf(match.candidate));
  const pair = rival && !more.length ? setApart(dump, prober, rival, match) : undefined;
  if (rival && !pair) return false;
  if (pair) Object.assign(rival, pair[0]);
  const admitted = pair?.[1] ?? match;
  stores.splice(indexAfter(stores, admitted.candidate.base), 0, admitted);
  return true;
}

/** The best few, leaving out those that only place the same scheme over the same bytes again. */
function runnersUp(others: readonly Match[], stores: readonly Match[]): Match[] {
  const kept: Match[] = [];
  for (const match of others.toSorted(byLikelihood)) {
    const range = rangeOf(match.candidate);
    const near = [...overlapping(stores, range), ...kept.filter(({ candidate }) => overlap(rangeOf(candidate), range))];
    if (!near.some(({ scheme }) => scheme === match.scheme)) kept.push(match);
    if (kept.length === MOST_RUNNERS_UP) break;
  }
  return kept;
}

function nameApart(regions: readonly Candidate[]): void {
  const taken = new Set<string>();
  const numbers = new Map<string, number>();
  for (const region of regions) {
    const { name } = region;
    while (taken.has(region.name)) {
      numbers.set(name, (numbers.get(name) ?? 1) + 1);
      region.name = `${name}-${numbers.get(name)}`;
    }
    taken.add(region.name);
  }
}

/** Says what was tried. */
export function nothingFound([nearest]: readonly Candidate[]): string {
  const unmarked = SCHEMES.flatMap(({ title, probe }) => (probe ? [] : title));
  const weak = nearest
    ? ` The nearest was a weak match for ${modelOf(nearest).scheme.title} at ${formatAddress(nearest.base)}.`
    : '';
  return (
    `No store was found; Flashlens looked for the marks of ${SCHEMES.length - unmarked.length} schemes.${weak} ` +
    `A blank store leaves none, nor do ${listOf(unmarked, Infinity)}: those need a layout.`
  );
}

export function candidateJson(candidate: Candidate): object {
  const { name, scheme, base, size, params, detected } = candidate;
  return {
    name,
    scheme,
    base,
    size,
    params,
    ...detected,
    assumed: assumedNames(candidate),
    evidence: modelOf(candidate).evidence,
  };
}
