import type { Span } from '../../flash/image';
import type { Finding, FindingCatalog } from '../findings';

/** One finding for all the places of a kind in a page: it describes the first and counts the rest. */
export function fold<Name extends string, Place extends Span>(
  catalog: FindingCatalog<Name>,
  name: Name,
  places: readonly Place[],
  describe: (first: Place) => string,
): Finding[] {
  if (!places.length) return [];
  const rest = places.length > 1 ? ` The page has ${places.length - 1} more like it.` : '';
  return [catalog.report(name, describe(places[0]) + rest, places[0])];
}
