export interface Range {
  address: number;
  length: number;
}

export interface Segment {
  address: number;
  bytes: Uint8Array;
}

/** Sparse memory: segments in address order that do not overlap. Plain data, so it can go to a worker. */
export type Memory = readonly Segment[];

export function overlap(a: Range, b: Range): Range | undefined {
  const address = Math.max(a.address, b.address);
  const length = Math.min(a.address + a.length, b.address + b.length) - address;
  return length > 0 ? { address, length } : undefined;
}

/** From the first byte held to the last. */
export function extent(memory: Memory): Range {
  const last = memory.at(-1);
  if (!last) return { address: 0, length: 0 };
  return { address: memory[0].address, length: last.address + last.bytes.length - memory[0].address };
}

/** How many of `length` items come before the first one that is past; the items must be in order. */
export function countBefore(length: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** In order, with those that touch or overlap made one. */
export function joinRanges(ranges: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const { address, length } of ranges.toSorted((a, b) => a.address - b.address)) {
    const last = joined.at(-1);
    if (!last || address > last.address + last.length) joined.push({ address, length });
    else last.length = Math.max(last.length, address + length - last.address);
  }
  return joined;
}

/** The parts of the memory that lie in the range; no bytes are copied. */
export function clip(memory: Memory, range: Range): Memory {
  const first = countBefore(memory.length, (i) => memory[i].address + memory[i].bytes.length > range.address);
  const end = countBefore(memory.length, (i) => memory[i].address >= range.address + range.length);
  return memory.slice(first, end).flatMap(({ address, bytes }) => {
    const part = overlap({ address, length: bytes.length }, range);
    if (!part) return [];
    return { address: part.address, bytes: bytes.subarray(part.address - address).subarray(0, part.length) };
  });
}

/** The parts of the range that the memory does not hold. */
export function gaps(memory: Memory, range: Range): Range[] {
  const found: Range[] = [];
  let next = range.address;
  const end = { address: range.address + range.length, bytes: [] };
  for (const { address, bytes } of [...clip(memory, range), end]) {
    if (address > next) found.push({ address: next, length: address - next });
    next = address + bytes.length;
  }
  return found;
}

/** Copies what the memory holds from `address` on into `target`, leaving the rest of it as it is. */
export function copyInto(target: Uint8Array, memory: Memory, address: number): Uint8Array {
  for (const part of clip(memory, { address, length: target.length })) target.set(part.bytes, part.address - address);
  return target;
}
