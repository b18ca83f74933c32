// The firmware files that a layout names.
import { moveDump, type Dump } from '../dump/dump';
import { InputError } from '../dump/problem';
import { readDump } from '../dump/read';
import type { Layout } from './parse';
import type { Path } from './remark';

/** Reads a path that is relative to the layout file. */
export type ReadFile = (path: string) => Promise<Uint8Array>;

/** A file that was read, or else why it could not be. `path` is where the layout names it. */
export interface Linked<T> {
  name: string;
  path: Path;
  content?: T;
  failure?: string;
}

export type Firmware = Linked<Dump>;

/** A host that keeps a file's bytes while it is unchanged also saves parsing it again. */
const parsed = new WeakMap<Uint8Array, Dump>();

export async function readLinked<T>(name: string, path: Path, read: () => Promise<T>): Promise<Linked<T>> {
  try {
    return { name, path, content: await read() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { name, path, failure: `${name}: ${error.message}` };
  }
}

export function readFirmware({ firmware }: Layout, readFile: ReadFile): Promise<Firmware[]> {
  const reading = firmware.map((entry, index) => {
    const { file, base } = typeof entry === 'string' ? { file: entry, base: undefined } : entry;
    return readLinked(file, ['firmware', index], async () => {
      const bytes = await readFile(file);
      const dump = parsed.get(bytes) ?? readDump(bytes, { name: file });
      parsed.set(bytes, dump);
      return base === undefined ? dump : moveDump(dump, base);
    });
  });
  return Promise.all(reading);
}
