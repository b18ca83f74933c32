/** A file's bytes. Long runs of records are read a window at a time, so the file need never be in memory whole. */
export interface Source {
  length: number;
  /** Valid only until the next call. */
  window(start: number, length: number): Uint8Array;
  whole(): Uint8Array;
}

export function sourceOf(bytes: Uint8Array): Source {
  return { length: bytes.length, window: (start, length) => bytes.subarray(start, start + length), whole: () => bytes };
}
