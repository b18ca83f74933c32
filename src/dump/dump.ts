import type { Endian } from './bytes';
import { extent, type Memory, type Range } from './memory';
import type { Problem } from './problem';

/** What a file, a paste or a debugger gave. Plain data, so it can go to a worker. */
export interface Dump {
  /** The format's name for people, as in "Intel HEX". */
  format: string;
  memory: Memory;
  /** `flash`: real addresses. `printed`: addresses that may be file offsets or a RAM buffer's. `none`: it starts at 0. */
  addresses: 'flash' | 'printed' | 'none';
  /** Whether the format may leave erased bytes out. If not, a gap is unknown. */
  gapsAreErased: boolean;
  /** Bytes lost to damage in the file; unknown even where gaps count as erased. */
  lost: Range[];
  problems: Problem[];
  /** A linker's symbols, when the file has them. */
  symbols?: Map<string, { value: number; size: number }>;
  /** A linker's sections that take up room on the target, when the file has them. */
  sections?: Section[];
  /** The order in use, when the file prints words and does not show how their bytes lie in memory. */
  assumedByteOrder?: Endian;
}

/** At its load address. */
export interface Section extends Range {
  name: string;
  /** False for a reservation with no content, such as a NOLOAD section or `.bss`. */
  loaded: boolean;
  runAddress: number;
}

export interface ReadOptions {
  /** The file's name. Formats are known by content; the extension only settles what content cannot. */
  name?: string;
  /** Of printed words: `big` means that their digits are in memory order. */
  byteOrder?: Endian;
}

/** The same dump with its first byte at `address`. */
export function moveDump(dump: Dump, address: number): Dump {
  const shift = address - extent(dump.memory).address;
  const move = <T extends { address?: number }>(one: T): T =>
    one.address === undefined ? one : { ...one, address: one.address + shift };
  return {
    ...dump,
    addresses: 'flash',
    memory: dump.memory.map(move),
    lost: dump.lost.map(move),
    problems: dump.problems.map(move),
    ...(dump.sections && { sections: dump.sections.map(move) }),
  };
}
