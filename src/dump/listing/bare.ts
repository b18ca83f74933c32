// Places the rows of a listing that prints no addresses, where one lost digit would shift all that follows.
import type { Endian } from '../bytes';
import type { Collector } from '../collector';
import { isMostlyHex } from '../lines';
import { count, formatRange } from '../words';
import { isStar, tailOf, type Row } from './row';
import { resemblesRow, type Listing } from './select';

export function placeBare(listing: Listing, orderOf: (row: Row) => Endian, out: Collector): void {
  const { lines, rowAt, rows, model } = listing;
  const [first, last] = boundsOf(listing);
  // Rows typed by hand have no usual length, so no length is a sign of damage.
  const isRegular = rows.filter((row) => row.length === model.length).length >= 0.6 * (rows.length - 1);
  const unlike = `The line is not ${count(model.length, 'byte')} of hex like the other rows.`;
  let address = 0;
  const star = lines.findIndex((line, i) => i > first && i <= last + 1 && isStar(line));
  if (star >= 0) {
    const message =
      'With no addresses, nothing tells how many rows this “*” stands for, so the bytes from here on are unknown.';
    out.report('error', 'dump.open-repeat', lines[star].number, `${message} Print the listing again with -v.`);
  }
  for (let i = first; i <= last && i !== star; i++) {
    const [row, line] = [rowAt[i], lines[i].number];
    const isCut = row?.tail === 'unread' && isMostlyHex(tailOf(row));
    const fits = row && (row.length === model.length || !isRegular || (i === last && row.length < model.length));
    if (fits && (!isCut || i === last)) {
      out.putWords(address, row.line, row.words, orderOf(row));
      address += row.length;
      if (isCut)
        out.report(
          'error',
          'dump.bad-line',
          line,
          `The row cannot be read past its first ${count(row.length, 'byte')}.`,
        );
    } else if (i === last) out.report('error', 'dump.bad-line', line, `${unlike} Its bytes are unknown.`);
    else if (row || resemblesRow(lines[i], model)) {
      const range = { address, length: model.length };
      const message =
        `${unlike} It is taken to stand for ${formatRange(address, model.length)}, which is unknown; ` +
        'if it held more or less, the bytes after it are out of place.';
      out.report('error', 'dump.bad-line', line, message, range);
      out.lose(address, model.length);
      address += model.length;
    }
  }
}

/** The indexes of the first and last line of the listing, with any damaged rows at its ends. */
function boundsOf({ lines, rowAt, model }: Listing): [number, number] {
  const isUsual = (row?: Row): boolean => row?.wordSize === model.wordSize;
  // A short number on a line of its own is more likely the output of another command.
  const isDamaged = (i: number): boolean =>
    i in lines && lines[i].text.trim().length >= 8 && resemblesRow(lines[i], model);
  let first = rowAt.findIndex(isUsual);
  let last = rowAt.findLastIndex(isUsual);
  while (isDamaged(first - 1)) first--;
  while (isDamaged(last + 1) || (rowAt[last + 1] && lines[last].text.length >= model.line.text.length - 2)) last++;
  return [first, last];
}
