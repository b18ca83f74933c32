// Lines of a terminal capture, without what the terminal would not have shown.
import { checkCount, checkSize, LONGEST_LINE, MOST_LINES } from './limits';

export interface Line {
  /** From 1. */
  number: number;
  text: string;
  /** As the file has it. */
  raw: string;
}

/** Colour and cursor codes, window titles, controls other than the tab, and characters of no width. */
// eslint-disable-next-line no-control-regex
const UNSEEN = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*\x07|\x1b\(B|[\0-\x08\x0b-\x1f\u200b-\u200f\ufeff]/g;

/** Also turns the no-break spaces of a web page back into spaces. */
export function withoutCodes(text: string): string {
  return text.replace(UNSEEN, '').replaceAll('\xa0', ' ');
}

export function cleanLine(number: number, raw: string): Line {
  return { number, text: withoutCodes(raw), raw };
}

/** The lines that hold more than space and the marks of a quoted reply, of text whose lines end in `\n`. */
export function* linesOf(text: string): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = text.indexOf('\n', start) + 1 || text.length + 1;
    checkSize('One line of the file', end - start, LONGEST_LINE);
    checkCount('line', number, MOST_LINES);
    const line = cleanLine(number, text.slice(start, end - 1));
    if (/[^\s>]/.test(line.text)) yield line;
    start = end;
  }
}

/** The columns in the file, from 1, of characters of the cleaned line. */
export function columnsOf({ text, raw }: Line, indexes: readonly number[]): number[] {
  if (text.length === raw.length) return indexes.map((index) => index + 1);
  const columns: number[] = [];
  let at = 0;
  for (const code of raw.matchAll(UNSEEN)) {
    while (at < code.index) columns.push(++at);
    at += code[0].length;
  }
  while (at < raw.length) columns.push(++at);
  return indexes.map((index) => columns[index]);
}

/** Whether a line that could not be read was meant as data, and is not talk around it. */
export function isMostlyHex(text: string): boolean {
  const marks = text.replace(/\s|0x/gi, '');
  return marks.length > 0 && marks.replace(/[\da-f]/gi, '').length <= marks.length / 5;
}

/** Turns the comments of C and Verilog to spaces, so that all else keeps its place. */
export function blankComments(text: string): string {
  return text.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (comment) => comment.replace(/./g, ' '));
}
