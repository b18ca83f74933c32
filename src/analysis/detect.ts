import type { Dump } from '../dump/dump';
import { overlap } from '../dump/memory';
import { formatAddress, listOf } from '../dump/words';
import { Image } from '../flash/image';
import type { Region } from '../layout/region';
import { configure } from '../schemes/configure';
import { SCHEMES } from '../schemes/registry';
import { rangeOf } from './capture';

export type Candidate = Region & Required<Pick<Region, 'detected'>>;

export interface Detection {
  /** The likeliest first. */
  candidates: Candidate[];
  /** The confident candidates that no better one overlaps. */
  regions: Candidate[];
}

export function detect(dump: Dump): Detection {
  const scored = dump.memory.flatMap(({ address, bytes }) =>
    SCHEMES.flatMap((scheme) =>
      (scheme.probe?.(new Image(bytes, address)) ?? []).map(({ offset, params, score, ...detected }) => {
        const { size } = configure(scheme, params);
        const region = { name: scheme.id, scheme: scheme.id, base: address + offset, size, params, variables: {} };
        return { score, candidate: { ...region, detected } };
      }),
    ),
  );
  const candidates = scored.sort((a, b) => b.score - a.score).map(({ candidate }) => candidate);
  const regions: Candidate[] = [];
  for (const candidate of candidates.filter(({ detected }) => detected.confidence === 'high')) {
    if (!regions.some((better) => overlap(rangeOf(better), rangeOf(candidate)))) regions.push(candidate);
  }
  return { candidates, regions };
}

/** Says what was tried. */
export function nothingFound([nearest]: readonly Candidate[]): string {
  const titles = (canProbe: boolean): string[] =>
    SCHEMES.flatMap(({ title, probe }) => (Boolean(probe) === canProbe ? title : []));
  const weak = nearest ? ` The nearest was a weak match for ${nearest.scheme} at ${formatAddress(nearest.base)}.` : '';
  const unmarked = `${listOf(titles(false), Infinity)} leave too few marks to be found, as does a blank store; those need a layout.`;
  return `No store was found. Flashlens looked for ${listOf(titles(true), Infinity)}.${weak} ${unmarked}`;
}

export function candidateJson({ scheme, base, size, params, detected }: Candidate): object {
  return { scheme, base, size, params, ...detected };
}
