// Dumps that hold no store, made of any files.
import fs from 'node:fs';
import path from 'node:path';
import { roundUp } from '../../src/dump/bytes';
import { seeded } from './writtenStores';

const K = 1024;
const MOST_OF_A_FILE = 2048 * K;
const PIECES = 8;

/** The start of each file of 4 KiB or more in the folder and those below it. */
export function* filesIn(folder: string): Generator<{ name: string; bytes: Uint8Array }> {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory()) yield* filesIn(name);
    if (!entry.isFile() || fs.statSync(name).size < 4 * K) continue;
    const [handle, bytes] = [fs.openSync(name, 'r'), new Uint8Array(MOST_OF_A_FILE)];
    const length = fs.readSync(handle, bytes);
    fs.closeSync(handle);
    yield { name, bytes: bytes.subarray(0, length) };
  }
}

/** The bytes at the start of a chip that is otherwise erased. */
export function withErasedTail(bytes: Uint8Array, tail = 64 * K): Uint8Array {
  const chip = new Uint8Array(roundUp(bytes.length, 4 * K) + tail).fill(0xff);
  chip.set(bytes);
  return chip;
}

/** Short pieces from anywhere in the bytes, each as a table of constants that has flash pages to itself. */
export function piecesOf(bytes: Uint8Array): Uint8Array[] {
  const random = seeded(bytes.length);
  return Array.from({ length: PIECES }, () => {
    const start = 4 * random(bytes.length / 4);
    return withErasedTail(bytes.subarray(start, start + 64 + 4 * random(K)), 4 * K * random(3));
  });
}
