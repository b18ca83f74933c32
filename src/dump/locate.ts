// Between places in a dump's text and the addresses that the file gives them. Lines and columns count from 1.
import type { ByteRow } from './collector';
import type { Dump, ReadOptions } from './dump';
import { countBefore, overlap, type Range } from './memory';
import { readDump } from './read';

/** Digits on one line, and the address of the lowest byte among them. */
export interface TextPlace {
  line: number;
  column: number;
  width: number;
  address: number;
}

/** Reads an editor's text as `readDump` does, and keeps where each byte stands. The rows are in line order. */
export function locateBytes(text: string, options?: ReadOptions): { dump: Dump; rows: ByteRow[] } {
  const rows: ByteRow[] = [];
  return { dump: readDump(new TextEncoder().encode(text), options, rows), rows };
}

export function rowsBetween(rows: readonly ByteRow[], firstLine: number, lastLine: number): ByteRow[] {
  const upTo = (line: number): number => countBefore(rows.length, (i) => rows[i].line > line);
  return rows.slice(upTo(firstLine - 1), upTo(lastLine));
}

/** The byte that has a digit at this position. */
export function byteAtPosition(rows: readonly ByteRow[], line: number, column: number): TextPlace | undefined {
  for (const { address, columns } of rowsBetween(rows, line, line)) {
    const index = columns.findIndex((start) => column === start || column === start + 1);
    if (index >= 0) return { line, column: columns[index], width: 2, address: address + index };
  }
  return undefined;
}

/** One place for each line that prints a part of the range. Bytes that a `*` stands for have none. */
export function placesOfRange(rows: readonly ByteRow[], range: Range): TextPlace[] {
  const places: TextPlace[] = [];
  for (const { line, address, columns } of rows) {
    const part = overlap({ address, length: columns.length }, range);
    if (!part) continue;
    const starts = columns.slice(part.address - address, part.address - address + part.length).sort((a, b) => a - b);
    places.push({ line, column: starts[0], width: starts[starts.length - 1] + 2 - starts[0], address: part.address });
  }
  return places;
}
