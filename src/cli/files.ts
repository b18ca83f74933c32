import fs from 'node:fs';
import { MOST_FILE } from '../dump/limits';
import { formatSize } from '../dump/words';
import { FileError } from './terminal';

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
  try {
    if (fs.statSync(file).size > MOST_FILE) throw new Error(`it is larger than the limit of ${formatSize(MOST_FILE)}`);
    const { buffer, byteOffset, length } = fs.readFileSync(file);
    inputs.add(identity(file) ?? file);
    // A Buffer's `slice` does not copy, so the core gets a plain array.
    return new Uint8Array(buffer, byteOffset, length);
  } catch (error) {
    throw fileError(file, 'read', error);
  }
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
