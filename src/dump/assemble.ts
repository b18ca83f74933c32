// Turns bytes in file order into memory in address order.
import { clip, gaps, joinRanges, type Memory, type Range, type Segment } from './memory';

/** Bytes that follow each other both in memory and in the pool that holds them. */
export interface Run extends Range {
  offset: number;
}

/** Addresses that were given two values, and where in the pool the first of them lies each time. */
export interface Conflict extends Range {
  offsets: [earlier: number, later: number];
}

/** Past this many, the rest of an overlap counts as one conflict. */
const MOST_CONFLICTS = 1000;

/** Bytes in conflict are left out, since the file does not tell which value is true. */
export function assemble(pool: Uint8Array, runs: readonly Run[]): { memory: Memory; conflicts: Conflict[] } {
  const sorted = runs.toSorted((a, b) => a.address - b.address);
  const conflicts: Conflict[] = [];
  const memory: Segment[] = [];
  const bytesOf = ({ offset, length }: Run): Uint8Array => pool.subarray(offset, offset + length);
  let next = 0;
  for (const { address, length } of joinRanges(sorted)) {
    let furthest = sorted[next++];
    const isAlone = !(sorted[next]?.address < address + length);
    const bytes = isAlone ? bytesOf(furthest) : new Uint8Array(length);
    if (!isAlone) bytes.set(bytesOf(furthest));
    for (; sorted[next]?.address < address + length; next++) {
      const run = sorted[next];
      compare(pool, furthest, run, conflicts);
      bytes.set(bytesOf(run), run.address - address);
      if (run.address + run.length > furthest.address + furthest.length) furthest = run;
    }
    memory.push({ address, bytes });
  }
  return { memory: conflicts.length ? without(memory, conflicts) : memory, conflicts };
}

function compare(pool: Uint8Array, lower: Run, upper: Run, conflicts: Conflict[]): void {
  const shared = Math.min(upper.length, lower.address + lower.length - upper.address);
  const [a, b] = [lower.offset + upper.address - lower.address, upper.offset];
  for (let i = 0; i < shared; i++) {
    if (pool[a + i] === pool[b + i]) continue;
    const start = i;
    while (i < shared && (pool[a + i] !== pool[b + i] || conflicts.length >= MOST_CONFLICTS)) i++;
    const offsets: Conflict['offsets'] = [Math.min(a, b) + start, Math.max(a, b) + start];
    conflicts.push({ address: upper.address + start, length: i - start, offsets });
  }
}

function without(memory: Memory, ranges: readonly Range[]): Memory {
  let from = 0;
  return [...joinRanges(ranges), { address: Infinity, length: 0 }].flatMap(({ address, length }) => {
    const kept = clip(memory, { address: from, length: address - from });
    from = address + length;
    return kept;
  });
}

/** The parts of the ranges that the memory does not hold. */
export function notHeld(memory: Memory, ranges: readonly Range[]): Range[] {
  return joinRanges(ranges).flatMap((range) => gaps(memory, range));
}
