// The byte order of a listing's words, which their grouping does not show: xxd and U-Boot print opposite ones alike.
import type { Endian } from '../bytes';
import type { Collector } from '../collector';
import { commonest } from '../commonest';
import { byteAt, pairStarts } from '../digits';
import { tailOf, type Row } from './row';
import type { Listing } from './select';

/** Longer runs of digits are not numbers, just bytes with no spaces between them. */
const WIDEST_WORD = 8;

export function orderOfRows(listing: Listing, out: Collector): (row: Row) => Endian {
  const { rows, model } = listing;
  const chosen = out.options.byteOrder;
  const showing = isPyOcd(listing) ? [] : rows.filter((row) => row.order);
  const shown = commonest(showing, (row) => row.order);
  if (shown && !chosen) return (row) => row.order ?? shown;
  if (!shown && (model.wordSize > WIDEST_WORD || rows.every(readsTheSameBothWays))) return () => 'big';
  if (shown && shown !== chosen) {
    const message = `The text column shows that the words are ${shown}-endian, but they are read as ${chosen}-endian as asked.`;
    out.report('warning', 'dump.byte-order', showing[0].line.number, message);
  }
  const order = shown && shown === chosen ? shown : out.assumeOrder(likelyOrder(listing));
  return () => order;
}

/** pyOCD prints little-endian values, yet its text column follows their digits. */
export function isPyOcd(listing: Listing): boolean {
  const { model } = listing;
  const hasTwoSpaces = model.line.text.slice(0, model.words[0].start).endsWith(':  ');
  return /^\s+\|/.test(tailOf(model)) && model.mark === ':' && (hasTwoSpaces || mentions(listing, /pyocd/i));
}

/** Of the tools, only xxd prints groups in memory order. */
function likelyOrder(listing: Listing): Endian {
  const { mark, tail, wordSize, words, line } = listing.model;
  const isPlainDigits =
    !listing.hasAddresses && words.length === 1 && wordSize === WIDEST_WORD && !/0x/i.test(line.text);
  const isLikeXxd = mark === ':' && tail === 'text' && wordSize !== 4 && wordSize !== 8 && !isPyOcd(listing);
  const isXxd = mentions(listing, /\bxxd\b/)
    ? !mentions(listing, /\bxxd\b.* -e/)
    : isLikeXxd && !mentions(listing, /\bmd\.w\b/);
  return isXxd || isPlainDigits ? 'big' : 'little';
}

function mentions({ lines, rowAt }: Listing, pattern: RegExp): boolean {
  return lines.some((line, i) => !rowAt[i] && pattern.test(line.text.slice(0, 200)));
}

function readsTheSameBothWays({ line, words, length }: Row): boolean {
  if (length === words.length) return true;
  const swapped = pairStarts(words, 'little');
  return pairStarts(words, 'big').every((start, i) => byteAt(line.text, start) === byteAt(line.text, swapped[i]));
}
