// One line of any tool's listing: [talk] [address] words [text column].
import type { Endian } from '../bytes';
import { DIGIT_VALUES, type Word } from '../digits';
import type { Line } from '../lines';
import { findTextColumn } from './textColumn';

export interface Row {
  line: Line;
  /** Rows of one shape share the array. */
  words: readonly Word[];
  /** Of the first word, in bytes. */
  wordSize: number;
  length: number;
  /** What stands before the address or the words, without the digits of its time stamps and counters. */
  talk: string;
  /** Its digits, whose radix only the other rows can tell. */
  address?: string;
  /** How the address is set off, as in `0x:`, `=`, or nothing but space. */
  mark: string;
  /** What follows the words: a text column that agrees with them, or something that could not be read. */
  tail: 'none' | 'text' | 'unread';
  /** The order that the text column shows, if it shows one. */
  order?: Endian;
}

/** A colon starts a word after a name or an address, but not inside a time of day. */
const WORD_START = /(?<=^|[\s>\]=|]|\w{4}:)[\da-f]{2}|(?<=^|[\s>\]=|:])0x/gi;
const ADDRESS_AT_END = /(?<![\w$.:])(0x)?([\da-f]{1,16})h?(?: <.*>)?(?:\s*([:=|])\s*|\s+)$/i;
const WORD_END = /[\s,|]/;
const LONGEST_LEAD = 300;
const LONG_RUN = 4;

/**
 * The likeliest run of words on the line. With `startsWithAddress`, a run's first word is its address, which one line
 * cannot show when both have the same width.
 */
export function parseRow(line: Line, previous: Row | undefined, startsWithAddress: boolean): Row | undefined {
  const { text } = line;
  let best: { words: Word[]; lead: Lead } | undefined;
  let runEnd = 0;
  WORD_START.lastIndex = 0;
  for (let found; (found = WORD_START.exec(text)) && found.index < LONGEST_LEAD;) {
    const words = runAt(text, found.index);
    if (!words.length) continue;
    let lead = parseLead(text.slice(0, found.index), runEnd);
    if (startsWithAddress && !lead.address && words.length > 1) {
      lead = parseLead(`${text.slice(0, words.shift()?.end)} `, 0);
    }
    const isBetter =
      !best || (!lead.address === !best.lead.address ? digitsIn(words) > digitsIn(best.words) : lead.address);
    if (isBetter) best = { words, lead };
    if (words.length >= LONG_RUN || (words.length > 1 && lead.address && lead.mark)) break;
    WORD_START.lastIndex = words[words.length - 1].end;
    if (words.length > 1) runEnd = WORD_START.lastIndex;
  }
  if (!best) return undefined;

  const column = findTextColumn(text, withShortWord(text, best.words), previous?.tail === 'text');
  const words = column?.words ?? best.words;
  const isSameShape = (one: Word, i: number): boolean => one.start === words[i].start && one.end === words[i].end;
  return {
    line,
    words: previous?.words.length === words.length && previous.words.every(isSameShape) ? previous.words : words,
    wordSize: (words[0].end - words[0].start) / 2,
    length: digitsIn(words) / 2,
    talk: best.lead.talk,
    address: best.lead.address,
    mark: best.lead.mark,
    tail: column ? 'text' : /[^\s,|]/.test(text.slice(words[words.length - 1].end)) ? 'unread' : 'none',
    order: column?.order,
  };
}

/** The line from the end of its words on. */
export function tailOf({ line, words }: Row): string {
  return line.text.slice(words[words.length - 1].end);
}

/** The line that stands for repeats of the row above. */
export function isStar(line: Line | undefined): boolean {
  return /^[\s>]*\*\s*$/.test(line?.text ?? '');
}

type Lead = Pick<Row, 'talk' | 'address' | 'mark'>;

/** A word of an earlier run, which ends at `runEnd`, is no address. */
function parseLead(lead: string, runEnd: number): Lead {
  const match = ADDRESS_AT_END.exec(lead);
  const talkOf = (text: string): string => text.replace(/[\da-f\s>]/gi, '');
  if (match && match.index >= runEnd) {
    const [, prefix = '', address, sign = ''] = match;
    const talk = talkOf(lead.slice(0, match.index));
    const isAddress = prefix || (sign ? !talk || /\d/.test(address) : address.length >= 4);
    if (isAddress) return { talk, address, mark: prefix.toLowerCase() + sign };
  }
  return { talk: talkOf(lead), mark: '' };
}

function digitsIn(words: readonly Word[]): number {
  return words.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** The next word at or after `from`, if only spaces and commas come before it. */
function wordAt(text: string, from: number): Word | undefined {
  let start = from;
  while (text[start] === ' ' || (text[start] !== '|' && WORD_END.test(text[start] ?? ''))) start++;
  if (text[start] === '0' && text[start + 1]?.toLowerCase() === 'x') start += 2;
  let end = start;
  while (end < text.length && DIGIT_VALUES[text.charCodeAt(end)] >= 0) end++;
  const isWhole = end === text.length || text[end] === ' ' || WORD_END.test(text[end]);
  return isWhole && end > start && (end - start) % 2 === 0 ? { start, end } : undefined;
}

/** Words of one width. */
function runAt(text: string, from: number): Word[] {
  const words: Word[] = [];
  for (let word = wordAt(text, from); word; word = wordAt(text, word.end)) {
    if (words.length && word.end - word.start !== words[0].end - words[0].start) break;
    words.push(word);
  }
  return words;
}

/** xxd ends a row on a short word when the bytes run out. Only a text column can tell that from a cut line. */
function withShortWord(text: string, words: Word[]): Word[] {
  const next = wordAt(text, words[words.length - 1].end);
  return next && next.end - next.start < words[0].end - words[0].start ? [...words, next] : words;
}
