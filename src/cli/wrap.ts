// Text and tables that fit the terminal. Output to a file or a pipe keeps whole lines, unless COLUMNS is set.
import { printable } from '../dump/words';
import { print, type Style } from './terminal';

const WIDEST = 120;
/** A last column narrower than this goes below its row. */
const NARROWEST = 30;

export interface Row {
  cells: readonly string[];
  style?: Style;
}

function terminalWidth(): number {
  const columns = process.stdout.columns || Number(process.env.COLUMNS);
  return columns > 0 ? Math.min(columns, WIDEST) : Infinity;
}

/** A word longer than the width stays whole, so that a path or a value can be copied. */
function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(' ')) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** `lead` starts the first line, and the others are indented as far. */
export function printText(text: string, style?: Style, lead = ''): void {
  wrap(text, terminalWidth() - lead.length).forEach((line, i) => {
    print(((i ? ' '.repeat(lead.length) : lead) + line).trimEnd(), style);
  });
}

/** Only the last column wraps. */
export function printRows(rows: readonly Row[], indent = '  '): void {
  const leads = rows.map(({ cells }) => cells.slice(0, -1).map(printable));
  const widths: number[] = [];
  for (const lead of leads) lead.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  rows.forEach(({ cells, style }, row) => {
    const lead = indent + leads[row].map((cell, i) => (widths[i] ? cell.padEnd(widths[i] + 2) : '')).join('');
    const last = cells.at(-1) ?? '';
    if (terminalWidth() - lead.length >= Math.min(last.length, NARROWEST)) return printText(last, style, lead);
    print(lead.trimEnd(), style);
    printText(last, style, `${indent}    `);
  });
}
