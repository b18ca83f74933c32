import fs from 'node:fs';
import { concatBytes, type Endian } from '../dump/bytes';
import type { Dump } from '../dump/dump';
import { MOST_FILE, MOST_FLASH } from '../dump/limits';
import { readDump } from '../dump/read';
import { sourceOf, type Source } from '../dump/source';
import { formatSize } from '../dump/words';
import { FileError } from './terminal';

const CHUNK = 2 ** 20;
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EFBIG: 'it would be larger than the system allows',
};

function fileError(file: string, action: string, error: unknown): FileError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new FileError(file, `Cannot ${action} it: ${CAUSES[code] ?? message}.`);
}

/** Every file read so far, by device and inode, so that no link or other spelling lets an output replace one. */
const inputs = new Set<string>();

function identity(file: string): string | undefined {
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev}:${stats.ino}`;
}

export function readFile(file: string): Uint8Array {
  return withSource(file, (source) => source.whole());
}

export function readDumpFile(file: string, byteOrder?: Endian): Dump {
  return withSource(file, (source) => readDump(source, { name: file, byteOrder }));
}

function withSource<T>(file: string, use: (source: Source) => T): T {
  const reading = <R>(work: () => R): R => {
    try {
      return work();
    } catch (error) {
      throw fileError(file, 'read', error);
    }
  };
  const handle = reading(() => fs.openSync(file, 'r'));
  try {
    inputs.add(identity(file) ?? file);
    const stats = fs.fstatSync(handle);
    if (!stats.isFile()) return use(sourceOf(reading(() => drain(handle))));
    if (stats.size > MOST_FILE)
      throw new FileError(file, `Cannot read it: it is larger than ${formatSize(MOST_FILE)}.`);
    const fill = (bytes: Uint8Array, start: number): Uint8Array =>
      bytes.subarray(
        0,
        reading(() => readInto(bytes, handle, start)),
      );
    let buffer = new Uint8Array(0);
    return use({
      length: stats.size,
      window(start, length) {
        if (buffer.length < length) buffer = new Uint8Array(length);
        return fill(buffer.subarray(0, length), start);
      },
      whole: () => fill(new Uint8Array(stats.size), 0),
    });
  } finally {
    fs.closeSync(handle);
  }
}

/** Fills the array unless the file ends first, and returns how many bytes it got. */
function readInto(bytes: Uint8Array, handle: number, start?: number): number {
  let length = 0;
  for (let got = 1; got && length < bytes.length; length += got) {
    got = fs.readSync(handle, bytes, length, bytes.length - length, start === undefined ? null : start + length);
  }
  return length;
}

/** A pipe tells no size, and may never end. */
function drain(handle: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  while (chunks.length * CHUNK <= MOST_FLASH) {
    const chunk = new Uint8Array(CHUNK);
    const length = readInto(chunk, handle);
    chunks.push(chunk.subarray(0, length));
    if (length < CHUNK) return concatBytes(chunks);
  }
  throw new Error(`it goes on past ${formatSize(MOST_FLASH)}`);
}

/** Writes the file whole or not at all, and never over an input. */
export function writeFile(file: string, content: Uint8Array | string): void {
  const draft = `${file}.${process.pid}.part`;
  try {
    if (inputs.has(identity(file) ?? '')) throw new Error('it is an input, and inputs are never changed');
    fs.writeFileSync(draft, content);
    fs.renameSync(draft, file);
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    throw fileError(file, 'write', error);
  }
}
