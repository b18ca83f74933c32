// A dump's text together with what its bytes mean.
import type { Range as TextRange } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { rangeOf, type Capture } from '../../analysis/capture';
import type { Choice } from '../../analysis/choose';
import { inspect, type Inspection } from '../../analysis/inspect';
import type { ByteRow } from '../../dump/collector';
import { placesOfRange, type TextPlace } from '../../dump/locate';
import { countBefore, overlap, type Range } from '../../dump/memory';
import type { Span } from '../../flash/image';
import type { Note } from '../../layout/notes';
import type { DumpContext } from '../protocol';

export interface Annotated {
  document: TextDocument;
  /** In line order, with their addresses in flash. */
  rows: ByteRow[];
  /** Those of which the text prints at least a byte. */
  stores: PrintedStore[];
  choice: Choice;
  context: DumpContext;
}

export class PrintedStore {
  private readonly longestRow: number;

  /** `rows` are those that print a part of it, in address order. */
  constructor(
    readonly inspection: Inspection,
    private readonly rows: readonly ByteRow[],
  ) {
    this.longestRow = rows.reduce((most, { columns }) => Math.max(most, columns.length), 0);
  }

  /** Where the text prints these bytes of the region, lowest address first. */
  placesOf({ offset, length }: Span): TextPlace[] {
    const address = this.inspection.region.base + offset;
    const before = (limit: number): number => countBefore(this.rows.length, (i) => this.rows[i].address >= limit);
    const near = this.rows.slice(before(address - this.longestRow), before(address + length));
    return placesOfRange(near, { address, length });
  }
}

export function printedStores(rows: readonly ByteRow[], captures: readonly Capture[]): PrintedStore[] {
  return captures.flatMap((capture) => {
    const range = rangeOf(capture.region);
    const own = rows.filter((row) => overlap(bytesOfRow(row), range)).sort((a, b) => a.address - b.address);
    return own.length ? new PrintedStore(inspect(capture), own) : [];
  });
}

export function bytesOfRow({ address, columns }: ByteRow): Range {
  return { address, length: columns.length };
}

export function storesOn({ stores }: Annotated, range: Range): PrintedStore[] {
  return stores.filter(({ inspection }) => overlap(rangeOf(inspection.region), range));
}

export function notesOn({ context }: Annotated, range: Range): Note[] {
  return context.notes.filter((note) => overlap(note, range));
}

export function rangeOfPlace({ line, column, width }: TextPlace): TextRange {
  return { start: { line: line - 1, character: column - 1 }, end: { line: line - 1, character: column - 1 + width } };
}

/** From the start of one line to the end of another; they count from 1. */
export function rangeOfLines(document: TextDocument, first: number, last = first): TextRange {
  const end = document.positionAt(document.offsetAt({ line: last - 1, character: Infinity }));
  return { start: { line: first - 1, character: 0 }, end };
}

export function shorten(text: string, most: number): string {
  const characters = Array.from(text.trim());
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}
