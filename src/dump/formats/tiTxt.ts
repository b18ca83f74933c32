// TI-TXT and Verilog hex: `@address`, then data. TI-TXT has bytes and a closing `q`; Verilog may have wider words.
import type { Collector } from '../collector';
import { commonest } from '../commonest';
import type { Word } from '../digits';
import type { Dump } from '../dump';
import { blankComments, isMostlyHex, linesOf, type Line } from '../lines';
import { formatRange, printable } from '../words';

const USUAL_LINE = 16;

export function isTiTxt(text: string): boolean {
  return /^[ \t>]*@[\da-f]+\s[\s>]*[\da-f]{2}/im.test(text);
}

export function readTiTxt(source: string, out: Collector): Dump {
  const text = blankComments(source);
  let hasEnded = false;
  let hasStarted = false;
  /** In words; undefined outside a section, and in one whose address is damaged. */
  let next: number | undefined;
  let wordSize = 0;
  let usual = USUAL_LINE;
  let isWhole = true;
  let lastLine = 0;

  function readData(line: Line, words: Word[], at: number): number {
    wordSize ||= Math.ceil((commonest(words, ({ start, end }) => end - start) ?? 2) / 2);
    const digitsOf = ({ start, end }: Word): string => line.text.slice(start, end);
    const isLast = (word: Word): boolean => word === words.at(-1) && digitsOf(word).length < 2 * wordSize;
    const fits = (word: Word): boolean => digitsOf(word).length === 2 * wordSize || isLast(word);
    const bad = words.find((word) => !/^(?:[\da-f]{2})+$/i.test(digitsOf(word)) || !fits(word));
    if (!bad) {
      out.putWords(at * wordSize, line, words, wordSize > 1 ? out.assumeOrder('little') : 'big');
      return (usual = words.length);
    }
    const length = words.every((word) => digitsOf(word).length === 2 * wordSize) ? words.length : usual;
    const range = { address: at * wordSize, length: length * wordSize };
    const message =
      `“${printable(digitsOf(bad).slice(0, 20))}” is not ${2 * wordSize} hex digits. ` +
      `The line is taken to hold ${formatRange(range.address, range.length)}, which is unknown.`;
    out.report('error', 'dump.bad-line', line.number, message, range);
    out.lose(range.address, range.length);
    return length;
  }

  for (const line of linesOf(text)) {
    const words = Array.from(line.text.matchAll(/[^\s>]+/g), ({ 0: word, index }) => ({
      start: index,
      end: index + word.length,
    }));
    const first = words.length ? line.text.slice(words[0].start, words[0].end) : '';
    if (/^q$/i.test(first) && words.length === 1) [hasEnded, next] = [true, undefined];
    else if (first.startsWith('@') && isMostlyHex(first.slice(1).replace(/[^\da-f]/i, ''))) {
      [hasEnded, hasStarted, lastLine] = [false, true, line.number];
      next = /^@[\da-f]{1,12}$/i.test(first) ? parseInt(first.slice(1), 16) : undefined;
      if (next === undefined) {
        isWhole = false;
        out.report(
          'error',
          'dump.no-address',
          line.number,
          'The address is damaged, so the data under it has no place.',
        );
      } else if (words.length > 1) next += readData(line, words.slice(1), next);
    } else if (isMostlyHex(line.text.replaceAll('>', ''))) {
      if (next !== undefined) next += readData(line, words, next);
      else if (!hasStarted && words.length >= 8) {
        [isWhole, hasStarted] = [false, true];
        out.report('error', 'dump.no-address', line.number, 'This data comes before any address, so it has no place.');
      }
      lastLine = line.number;
    }
  }

  const isNamedVerilog = /\.(s?vh?|v?mem|memh|hex)$/i.test(out.options.name ?? '');
  if (!hasEnded && (wordSize > 1 || text !== source || isNamedVerilog)) {
    return out.finish({ format: 'Verilog hex', addresses: 'flash', gapsAreErased: false });
  }
  if (!hasEnded) out.endsEarly(lastLine, 'the closing “q” of TI-TXT');
  return out.finish({ format: 'TI-TXT', addresses: 'flash', gapsAreErased: isWhole });
}
