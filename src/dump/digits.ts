import type { Endian } from './bytes';

/** The value of each hex digit by its character code, and -1 for other characters. */
export const DIGIT_VALUES = Int8Array.from({ length: 256 }, (_, code) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(code).toLowerCase()),
);

/** The same for two digits at once, by the little-endian 16 bits of their codes. */
export function pairValues(): Int16Array {
  const values = new Int16Array(2 ** 16).fill(-1);
  const codes = [...DIGIT_VALUES.keys()].filter((code) => DIGIT_VALUES[code] >= 0);
  for (const high of codes)
    for (const low of codes) values[high | (low << 8)] = 16 * DIGIT_VALUES[high] + DIGIT_VALUES[low];
  return values;
}

/** A word of hex digits in a line: from its first digit to just after its last. */
export interface Word {
  start: number;
  end: number;
}

/** Where the two digits of each byte start, in memory order. */
export function pairStarts(words: readonly Word[], order: Endian): number[] {
  const starts: number[] = [];
  for (const { start, end } of words) {
    for (let at = start; at < end; at += 2) starts.push(order === 'big' ? at : end - 2 - (at - start));
  }
  return starts;
}

export function byteAt(text: string, start: number): number {
  return (DIGIT_VALUES[text.charCodeAt(start)] << 4) | DIGIT_VALUES[text.charCodeAt(start + 1)];
}
