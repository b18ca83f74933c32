// How Intel HEX and S-record differ, and what counts as one of their records in a line that is damaged.
import { isMostlyHex } from '../lines';
import type { Range } from '../memory';

/** Where a dialect sends what it finds in a record. */
export interface RecordSink {
  /** False once a record is missing whose place is not known, since any gap could be its. */
  gapsAreErased: boolean;
  /** Takes pairs `start` to `end` of the record as data. */
  put(address: number, start: number, end: number): void;
  fail(code: string, message: string): void;
}

export interface Dialect {
  /** The character that starts a record. */
  mark: string;
  /** Characters before the first pair: the mark, and the type of an S-record. */
  lead: number;
  /** Pairs that the length byte does not count. */
  overhead: number;
  /** The low byte of the sum of all pairs. */
  sum: number;
  /** Finds the records of a line that has more on it, or is damaged. */
  pattern: RegExp;
  /** Takes a sound record; `kind` is the digit before its pairs, if there is one. */
  take(record: Uint8Array, kind: number, reader: RecordSink): void;
  /** What a damaged record claims to hold, judged by the `pairs` that could be read. */
  damaged(record: Uint8Array, pairs: number, kind: number, characters: number): Range | undefined;
}

/** In characters. */
const SHORTEST = 10;

/** Tells a damaged record from a time of day or a `sha256:…` in the talk around the records. */
export function isMeantAsRecord(text: string, lineWidth: number, before = ''): boolean {
  if (text.length < SHORTEST) return text.length === lineWidth && /^.[\da-f]*$/i.test(text);
  return isMostlyHex(text.slice(1)) && !/\w/.test(before);
}

/** Whether a line is digits that begin, after a wrong or missing mark, with about the length byte that they call for. */
export function isNearlyRecord(line: string, { mark, lead, overhead }: Dialect): boolean {
  const text = line.replace(/\s/g, '');
  if (text.length < SHORTEST - 1 || line.trim().length > text.length + 1 || text.replace(/[\da-f]/gi, '').length > 2)
    return false;
  const fits = (at: number): boolean =>
    Math.abs(text.length - at - 2 * (parseInt(text.slice(at, at + 2), 16) + overhead)) <= 1;
  return [lead - 1, lead, lead + 1].some(fits) || text[0] === mark;
}
