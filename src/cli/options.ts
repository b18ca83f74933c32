// Options that several verbs share.
import { InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../dump/words';

export function parseAddress(text: string): number {
  const value = parseNumber(text);
  if (value === undefined || value > 0xffffffff) throw new InvalidArgumentError('Give an address such as 0x08000000.');
  return value;
}

export const AT = new Option('--at <address>', 'the address of the file’s first byte').argParser(parseAddress);
export const BYTE_ORDER = new Option('--byte-order <order>', 'of the words in a listing that does not show it').choices(
  ['little', 'big'],
);
export const LAYOUT = new Option('--layout <file>', 'a *.flash.yaml; without one, the store is detected');
export const AS_JSON = new Option('--json', 'print JSON, one line for each result');
export const REGION = new Option('--region <name>', 'only this region of the layout');
