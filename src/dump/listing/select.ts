// Tells the rows of a listing from the talk around them: the style of line that holds the most bytes is the listing.
import { commonest } from '../commonest';
import { isMostlyHex, type Line } from '../lines';
import { parseRow, type Row } from './row';

export interface Listing {
  lines: readonly Line[];
  /** By the index of their line; a line that is no row has none. */
  rowAt: readonly (Row | undefined)[];
  rows: readonly Row[];
  /** A row of the usual style and length. */
  model: Row;
  hasAddresses: boolean;
}

const FEWEST_BYTES = 8;
/** The column numbers above a hex editor's rows. */
export const RULER = /\b0?0\s+0?1\s+0?2\s+0?3\s/;

export function findListing(lines: readonly Line[]): Listing | undefined {
  const listing = select(lines, false);
  if (!listing || listing.hasAddresses || !firstWordsRise(listing)) return listing;
  const addressed = select(lines, true);
  return addressed?.hasAddresses && addressesStep(addressed) ? addressed : listing;
}

/** Whether a line that is no row has hex digits where a row has its words, and starts or goes on as that row does. */
export function resemblesRow({ text }: Line, { line, words }: Row): boolean {
  const [start, end] = [words[0].start, words[words.length - 1].end];
  const part = text.slice(start, end);
  const leadOf = (whole: string): string => whole.slice(0, start).replace(/[\da-f]/gi, '0');
  return (
    isMostlyHex(part) && !RULER.test(part) && (leadOf(text) === leadOf(line.text) || part.length >= end - start - 2)
  );
}

function select(lines: readonly Line[], startsWithAddress: boolean): Listing | undefined {
  let previous: Row | undefined;
  const parsed = lines.map((line) => (previous = parseRow(line, previous, startsWithAddress)));
  const all = parsed.filter((row) => row !== undefined);
  const style = commonest(all, styleOf, weightOf);
  const usual = all.filter((row) => styleOf(row) === style);
  const length = commonest(usual, (row) => row.length, weightOf);
  const model = usual.find((row) => row.length === length);
  if (!model || !isConvincing(usual, model)) return undefined;

  // A log's tag or date can look like an address, but it never moves on.
  const isTag = usual.length > 1 && usual.every((row) => row.address === model.address) && model.talk !== '';
  const hasAddresses = model.address !== undefined && !isTag;
  const belongs = (row: Row): boolean =>
    hasAddresses
      ? belongsByAddress(row, model)
      : (styleOf(row) === style || startsMidLine(row, model)) && belongsByWords(row, model);
  const rowAt = parsed.map((row) => (row && belongs(row) ? row : undefined));
  return { lines, rowAt, rows: rowAt.filter((row) => row !== undefined), model, hasAddresses };
}

function styleOf({ talk, address, mark }: Row): string {
  return address === undefined ? talk : `${talk} ${mark}`;
}

/** A hash or a number in a sentence weighs nothing. */
function weightOf({ length, tail, address, talk, words }: Row): number {
  if (tail === 'unread' && (length < FEWEST_BYTES || words.length < 2)) return 0;
  if (address !== undefined) return 2 * length;
  return talk && words.length < 4 && length <= 32 ? 0 : length;
}

function isConvincing(usual: readonly Row[], model: Row): boolean {
  if (!model.talk && model.mark && (model.mark.startsWith('0x') || (model.address?.length ?? 0) >= 6)) return true;
  // Digits before the only row are more likely its own damaged start than a log's prefix.
  const lead = model.line.text.slice(0, model.words[0].start);
  if (usual.length === 1 && model.address === undefined && isMostlyHex(lead)) return false;
  return usual.reduce((sum, row) => sum + (weightOf(row) && row.length), 0) >= FEWEST_BYTES;
}

function belongsByAddress(row: Row, model: Row): boolean {
  if (row.address === undefined) return false;
  const isAsWide = row.mark.startsWith('0x') || Math.abs(row.address.length - (model.address?.length ?? 0)) <= 1;
  // A prompt may share a row's line, and one log may hold the output of two tools.
  if (row.mark === model.mark && isAsWide) return row.talk === model.talk || row.length >= model.length;
  return (
    !row.talk && row.tail !== 'unread' && row.address.length >= 6 && (row.mark !== '' || row.length >= FEWEST_BYTES)
  );
}

/** A selection made with the mouse may start inside the first row's prefix. */
function startsMidLine(row: Row, model: Row): boolean {
  return row.length === model.length && model.talk.endsWith(row.talk);
}

function belongsByWords(row: Row, model: Row): boolean {
  const isEndOfDigits = model.words.length === 1 && row.words.length === 1 && row.tail === 'none';
  return (
    isEndOfDigits ||
    (row.wordSize === model.wordSize && (row.tail !== 'unread' || row.words.length >= Math.min(4, model.words.length)))
  );
}

/** Whether the first words could be addresses of the same width as the data. */
function firstWordsRise({ rows, model }: Listing): boolean {
  const firstOf = ({ line, words }: Row): number => parseInt(line.text.slice(words[0].start, words[0].end), 16);
  const rises = (row: Row, before: Row): boolean => firstOf(row) > firstOf(before);
  return model.wordSize > 1 && model.words.length > 1 && oftenHolds(rows, rises);
}

function addressesStep({ rows }: Listing): boolean {
  const addressOf = ({ address = '' }: Row): number => parseInt(address, 16);
  return oftenHolds(rows, (row, before) => addressOf(row) - addressOf(before) === before.length);
}

function oftenHolds(rows: readonly Row[], test: (row: Row, before: Row) => boolean): boolean {
  return rows.filter((row, i) => i > 0 && test(row, rows[i - 1])).length >= rows.length / 3;
}
