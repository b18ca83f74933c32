// Two stores that lie side by side may each claim the blank pages between them.
import type { Dump } from '../dump/dump';
import { clip, overlap, type Range } from '../dump/memory';
import { modelOf } from '../layout/region';
import type { Match, Prober } from './candidates';
import { rangeOf } from './capture';

const MOST_BORDERS = 8;

/**
 * Both matches again, on either side of a border that leaves each a store. Undefined if there is none, or if the worse
 * match is only another reading of the better one's bytes.
 */
export function setApart(dump: Dump, prober: Prober, better: Match, worse: Match): [Match, Match] | undefined {
  const [own, other] = [rangeOf(better.candidate), rangeOf(worse.candidate)];
  const shared = overlap(own, other);
  if (!shared || 2 * writtenBytes(dump, worse, shared) >= writtenBytes(dump, worse, other)) return undefined;

  const isBelow = 2 * own.address + own.length < 2 * other.address + other.length;
  const step = Math.min(...[better, worse].map(({ candidate }) => modelOf(candidate).pages[0].length));
  for (let given = 0; given <= Math.min(shared.length, MOST_BORDERS * step); given += step) {
    const border = isBelow ? shared.address + shared.length - given : shared.address + given;
    const [below, above] = [
      { address: 0, length: border },
      { address: border, length: Infinity },
    ];
    const kept = given ? lookAgain(prober, better, isBelow ? below : above) : better;
    const moved = kept && lookAgain(prober, worse, isBelow ? above : below);
    if (kept && moved && kept.score >= better.score) return [kept, moved];
  }
  return undefined;
}

/** It looks only where the match lay, so the store can shrink but cannot run into a third. */
function lookAgain(prober: Prober, { candidate, scheme, window }: Match, side: Range): Match | undefined {
  const room = overlap(rangeOf(candidate), side);
  const matches = room ? prober.run([scheme], { ...room, skew: window.skew }) : [];
  const again = matches.find((one) => one.candidate.detected.confidence === 'high');
  if (!again) return undefined;
  const { detected } = again.candidate;
  detected.assumed = [...new Set(['base', 'size', ...detected.assumed])];
  return again;
}

function writtenBytes({ memory }: Dump, { candidate }: Match, range: Range): number {
  const { erased } = modelOf(candidate).physics;
  let written = 0;
  for (const { address, bytes } of clip(memory, range)) {
    for (let i = 0; i < bytes.length; i++) if (bytes[i] !== erased[(address + i) % erased.length]) written++;
  }
  return written;
}
