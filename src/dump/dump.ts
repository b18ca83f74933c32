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
  };
}
