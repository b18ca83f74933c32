// Phrases that the findings of every scheme share.
import { listOf } from '../../dump/words';
import type { Image, Span } from '../../flash/image';

export const RESCUE_FIRST = 'Rescue the values before the board boots.';
export const REFLASH = 'Rescue the values into a clean image, and flash that.';

const MOST_LISTED = 3;

/** As in "Group 1 at 0x2800". */
export function placeOf(image: Image, { name, offset }: { name: string; offset: number }): string {
  return `${name} at ${image.at(offset)}`;
}

/** The addresses of the first few. */
export function addressesOf(image: Image, spans: readonly Span[]): string {
  return listOf(
    spans.map(({ offset }) => image.at(offset)),
    MOST_LISTED,
  );
}

/** The first few, as in "7 (at 0x2808) and 9 (at 0x2810)". */
export function keysAt(image: Image, records: readonly [string, Span][], show = (key: string): string => key): string {
  return listOf(
    records.map(([key, { offset }]) => `${show(key)} (at ${image.at(offset)})`),
    MOST_LISTED,
  );
}
