// One reader for the listings of every tool: it knows what rows look like, not who printed them.
import type { Collector } from '../collector';
import type { Dump } from '../dump';
import { linesOf } from '../lines';
import { InputError } from '../problem';
import { placeAddressed } from './addressed';
import { placeBare } from './bare';
import { isPyOcd, orderOfRows } from './order';
import { tailOf } from './row';
import { findListing, type Listing } from './select';

/** Undefined if the text has no rows of hex. */
export function readListing(text: string, out: Collector): Dump | undefined {
  const listing = findListing(Array.from(linesOf(text)));
  if (!listing) return undefined;
  if (looksDecimal(listing)) throw new InputError('The rows seem to hold decimal numbers. Print the memory as hex.');
  const place = listing.hasAddresses ? placeAddressed : placeBare;
  place(listing, orderOfRows(listing, out), out);
  return out.finish({ format: 'hex listing', addresses: kindOfAddresses(listing), gapsAreErased: false });
}

/** Debuggers print the target's addresses, with marks that file tools do not use. A log prints those of a buffer. */
function kindOfAddresses(listing: Listing): Dump['addresses'] {
  const { talk, mark } = listing.model;
  if (!listing.hasAddresses) return 'none';
  return !talk && (mark === '0x:' || mark === '=' || isPyOcd(listing)) ? 'flash' : 'printed';
}

/** Decimal numbers vary in width, so rows of them break off early. */
function looksDecimal({ rows }: Listing): boolean {
  const broken = rows.filter((row) => row.tail === 'unread' && /^[\d\s,-]+$/.test(tailOf(row)));
  return broken.length > Math.max(rows.length / 3, 2);
}
