// Finds the stores in a dump with no layout: every scheme's probe guesses, and the best guesses that agree are kept.
import type { Dump } from '../dump/dump';
import { clip, countBefore, overlap, type Range } from '../dump/memory';
import type { Problem } from '../dump/problem';
import { formatAddress, listOf } from '../dump/words';
import { modelOf } from '../layout/region';
import { SCHEMES } from '../schemes/registry';
import type { Scheme } from '../schemes/scheme';
import { fillingDump, Prober, type Candidate, type Match } from './candidates';
import { rangeOf } from './capture';
import { assumedNames } from './evidence';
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
      const kept = match.candidate.detected.confidence === 'high' && besideOthers(match, stores, dump, prober);
      if (kept) stores.splice(indexAfter(stores, kept.candidate.base), 0, kept);
      else others.push(match);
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

/**
 * A match that a better one overlaps is another reading of the same bytes, and loses. But two neighbours may each claim
 * the blank pages between them; then the second looks again beside the first, or failing that the first beside it.
 */
function besideOthers(match: Match, stores: Match[], dump: Dump, prober: Prober): Match | undefined {
  const range = rangeOf(match.candidate);
  const [rival, ...more] = overlapping(stores, range);
  const shared = rival && overlap(rangeOf(rival.candidate), range);
  if (!shared) return match;
  if (more.length || 2 * writtenBytes(dump, match, shared) >= writtenBytes(dump, match, range)) return undefined;

  const apartFrom = (one: Match, other: Match): Match | undefined => {
    const [{ window, scheme, candidate }, { base, size }] = [one, other.candidate];
    const reach = { address: candidate.base - 4 * candidate.size, length: 9 * candidate.size };
    const side = candidate.base < base ? { address: 0, length: base } : { address: base + size, length: Infinity };
    const near = overlap(window, reach);
    const free = near && overlap(near, side);
    const isFree = (again: Match): boolean =>
      again.candidate.detected.confidence === 'high' &&
      overlap(rangeOf(again.candidate), rangeOf(candidate)) !== undefined &&
      overlapping(stores, rangeOf(again.candidate)).every((store) => store === one);
    const again = free && prober.run([scheme], { ...free, skew: window.skew }).find(isFree);
    if (again) again.candidate.detected.assumed = [...new Set(['base', 'size', ...again.candidate.detected.assumed])];
    return again;
  };
  const moved = apartFrom(match, rival);
  if (moved) return moved;
  const yielded = apartFrom(rival, match);
  if (!yielded || yielded.score < rival.score) return undefined;
  Object.assign(rival, yielded);
  return match;
}

function writtenBytes({ memory }: Dump, { candidate }: Match, range: Range): number {
  const { erased } = modelOf(candidate).physics;
  let written = 0;
  for (const { address, bytes } of clip(memory, range)) {
    for (let i = 0; i < bytes.length; i++) if (bytes[i] !== erased[(address + i) % erased.length]) written++;
  }
  return written;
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
