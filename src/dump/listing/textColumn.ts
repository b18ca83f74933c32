// The text column can look like data, so it is found by what it must say. It is also the only sign of byte order.
import type { Endian } from '../bytes';
import { byteAt, pairStarts, type Word } from '../digits';

/** Spaces and bars are left out of the comparison: tools add their own, and editors and tickets drop them. */
const UNCOMPARED = /[\s|<>]/g;
/** Bars, and a space in the middle. */
const MOST_EXTRA = 4;
const SHOWN = Array.from({ length: 256 }, (_, byte) =>
  byte < 32 || byte > 126 ? '.' : String.fromCharCode(byte).toLowerCase().replace(UNCOMPARED, ''),
);

/** The fewest of the words that the rest of the line spells. `isExpected` lets a single space set the column off. */
export function findTextColumn(
  text: string,
  words: readonly Word[],
  isExpected: boolean,
): { words: Word[]; order?: Endian } | undefined {
  const lineEnd = text.trimEnd().length;
  let length = 0;
  for (let i = 0; i < words.length && words[i].end < lineEnd; i++) {
    const { start, end } = words[i];
    const next = words.at(i + 1)?.start;
    length += (end - start) / 2;
    if (next && (lineEnd - next > length + MOST_EXTRA || (next - end < 2 && !isExpected))) continue;
    const column = text
      .slice(end)
      .replace(UNCOMPARED, '')
      .replace(/[^!-~]/g, '.')
      .toLowerCase();
    const before = words.slice(0, i + 1);
    const isBig = spell(text, before, 'big') === column;
    const isLittle = length === i + 1 ? isBig : spell(text, before, 'little') === column;
    if (isBig || isLittle) return { words: before, order: isBig === isLittle ? undefined : isBig ? 'big' : 'little' };
  }
  return undefined;
}

function spell(text: string, words: readonly Word[], order: Endian): string {
  let spelling = '';
  for (const start of pairStarts(words, order)) spelling += SHOWN[byteAt(text, start)];
  return spelling;
}
