import { InputError } from './problem';
import { count, formatSize } from './words';

export const MOST_FLASH = 256 * 2 ** 20;
/** Room for the most flash as Intel HEX or S-record, which take about three characters a byte. */
export const MOST_FILE = 2 ** 30;
/** Other text is read as strings, which cost several times their length. */
export const MOST_LISTING = 128 * 2 ** 20;
export const MOST_LINES = 2 ** 22;
export const LONGEST_LINE = 16 * 2 ** 20;
export const MOST_PIECES = 2 ** 20;

export function checkSize(what: string, size: number, most: number): void {
  if (size > most) throw new InputError(`${what} is larger than ${formatSize(most)}, the most that Flashlens reads.`);
}

export function checkCount(what: string, amount: number, most: number): void {
  if (amount > most) throw new InputError(`The file has over ${count(most, what)}, the most that Flashlens reads.`);
}
