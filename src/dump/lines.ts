// Lines of a terminal capture, without what the terminal would not have shown.

export interface Line {
  /** From 1. */
  number: number;
  text: string;
  /** Where each character stood in the file's line, if any were taken out. */
  origins?: number[];
}

/** Colour and cursor codes, window titles, controls other than the tab, and characters of no width. */
// eslint-disable-next-line no-control-regex
const UNSEEN = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*\x07|\x1b\(B|[\0-\x08\x0b-\x1f\u200b-\u200f\ufeff]/g;

export function withoutCodes(text: string): string {
  return text.replace(UNSEEN, '');
}

export function cleanLine(number: number, raw: string): Line {
  const text = withoutCodes(raw);
  if (text.length === raw.length) return { number, text };
  const origins: number[] = [];
  let at = 0;
  for (const code of raw.matchAll(UNSEEN)) {
    while (at < code.index) origins.push(at++);
    at += code[0].length;
  }
  while (at < raw.length) origins.push(at++);
  return { number, text, origins };
}

/** The lines that are not blank, of text whose lines end in `\n`. */
export function* linesOf(text: string): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = text.indexOf('\n', start) + 1 || text.length + 1;
    const line = cleanLine(number, text.slice(start, end - 1));
    if (/\S/.test(line.text)) yield line;
    start = end;
  }
}

/** The column in the file, from 1, of a character of the cleaned line. */
export function columnOf(line: Line, index: number): number {
  return (line.origins?.[index] ?? index) + 1;
}

/** Whether a line that could not be read was meant as data, and is not talk around it. */
export function isMostlyHex(text: string): boolean {
  const marks = text.replace(/\s|0x/gi, '');
  return marks.length > 0 && marks.replace(/[\da-f]/gi, '').length <= marks.length / 5;
}
