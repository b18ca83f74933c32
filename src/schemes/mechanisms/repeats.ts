// One finding stands for all of its kind, so that garbage does not give thousands.
import { count } from '../../dump/words';
import type { Span } from '../../flash/image';
import type { Finding, FindingCatalog } from '../findings';

/** Describes the first of the places that share a fault, and counts the rest. */
export function reportFirst<Name extends string, Place extends Span>(
  catalog: FindingCatalog<Name>,
  name: NoInfer<Name>,
  places: readonly Place[],
  describe: (first: Place) => string,
): Finding[] {
  return places.length ? [catalog.report(name, describe(places[0]) + andMore(places.length - 1), places[0])] : [];
}

/** The same for findings that are already made: keeps the first of each code. */
export function foldRepeats(findings: readonly Finding[]): Finding[] {
  const kinds = new Map<string, { first: Finding; more: number }>();
  for (const finding of findings) {
    const kind = kinds.get(finding.code);
    if (kind) kind.more++;
    else kinds.set(finding.code, { first: finding, more: 0 });
  }
  return Array.from(kinds.values(), ({ first, more }) => ({ ...first, message: first.message + andMore(more) }));
}

/** A sentence to append, or nothing. */
export function andMore(more: number): string {
  return more ? ` There ${more === 1 ? 'is' : 'are'} ${count(more, 'more', 'more')} like it.` : '';
}
