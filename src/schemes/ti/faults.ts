import type { Image, Span } from '../../flash/image';
import type { Finding, FindingCatalog } from '../findings';

/** One finding for all the places on a page that share a fault, so that garbage does not give thousands. */
export function reportFirst<Name extends string, Place extends Span>(
  catalog: FindingCatalog<Name>,
  name: NoInfer<Name>,
  places: readonly Place[],
  describe: (first: Place) => string,
): Finding[] {
  if (!places.length) return [];
  const others = places.length > 1 ? ` There are ${places.length} such places, and this is the first.` : '';
  return [catalog.report(name, describe(places[0]) + others, places[0])];
}

/** As in "Group 1 at 0x2800". */
export function placeOf(image: Image, { name, offset }: { name: string; offset: number }): string {
  return `${name} at ${image.at(offset)}`;
}
