// The sample dumps, and short ways to read text in a test.
import fs from 'node:fs';
import { toHex } from '../../../src/dump/bytes';
import type { Dump, ReadOptions } from '../../../src/dump/dump';
import { readDump } from '../../../src/dump/read';
import { fixture } from '../../support/cli';

export interface Sample {
  file: string;
  hasAddresses: boolean;
  base: number;
  expect: 'reference' | 'error' | 'warning';
  line?: number;
}

export const bytesOf = (file: string) => new Uint8Array(fs.readFileSync(fixture(`dumps/${file}`)));
export const textOf = (file: string) => new TextDecoder().decode(bytesOf(file));
export const SAMPLES: Sample[] = JSON.parse(textOf('index.json'));
export const REFERENCE = bytesOf('reference.bin');

export const readSample = (file: string, options?: ReadOptions) => readDump(bytesOf(file), { name: file, ...options });
export const readText = (text: string, options?: ReadOptions) => readDump(new TextEncoder().encode(text), options);

/** Each segment as `address:bytes`, in hex. */
export const held = ({ memory }: Dump) => memory.map(({ address, bytes }) => `${address.toString(16)}:${toHex(bytes)}`);

/** Each warning and error as `line code`. */
export const faults = ({ problems }: Dump) =>
  problems.filter(({ severity }) => severity !== 'info').map(({ line, code }) => `${line} ${code}`);

/** One Intel HEX record, from its digits between the length byte and the checksum. */
export function record(digits: string): string {
  const bytes = Buffer.from(`00${digits}`, 'hex');
  bytes[0] = bytes.length - 4;
  return `:${toHex(Uint8Array.of(...bytes, -bytes.reduce((sum, byte) => sum + byte)))}\n`;
}
