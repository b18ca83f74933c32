// The pages of each store, and under each page the current values that it holds.
import { SymbolKind, type DocumentSymbol } from 'vscode-languageserver';
import { EVIDENCE_WORDS } from '../../analysis/evidence';
import { keyTitle, recordValue } from '../../analysis/explain';
import { count, formatAddress, printable } from '../../dump/words';
import type { Span } from '../../flash/image';
import { modelOf } from '../../layout/region';
import type { Page, StoreRecord } from '../../schemes/store';
import { rangeOfLines, rangeOfPlace, type Annotated, type PrintedStore } from './annotated';

/** In one store. */
const MOST_VALUES = 2000;

type Entry = Omit<DocumentSymbol, 'range' | 'selectionRange'>;

export function outline(dump: Annotated): DocumentSymbol[] {
  return dump.stores.flatMap((store) => symbolsOf(dump, store));
}

function symbolsOf({ document }: Annotated, store: PrintedStore): DocumentSymbol[] {
  const { region, pages, values } = store.inspection;

  /** Nothing, if the text leaves all of the span out. */
  function at(span: Span, entry: Entry): DocumentSymbol[] {
    const places = store.placesOf(span);
    if (!places.length) return [];
    const lines = places.map(({ line }) => line).sort((a, b) => a - b);
    const selectionRange = rangeOfPlace(places[0]);
    const range = places.length > 1 ? rangeOfLines(document, lines[0], lines.at(-1)) : selectionRange;
    // The editor refuses a whole outline for one empty name.
    return [{ ...entry, name: entry.name.trim() || '(no name)', range, selectionRange }];
  }

  const ofRecord = (record: StoreRecord): DocumentSymbol[] =>
    record.status === 'current' && record.key !== undefined
      ? at(record, {
          name: keyTitle(region, record.key, record),
          detail: recordValue(region, record),
          kind: SymbolKind.Variable,
        })
      : [];
  const ofPage = (page: Page): DocumentSymbol[] =>
    at(page, {
      name: `${page.name}: ${printable(page.status)}`,
      detail: `${formatAddress(region.base + page.offset)} · ${count(page.records.length, 'record')}`,
      kind: SymbolKind.Struct,
      children: values.size > MOST_VALUES ? [] : page.records.flatMap(ofRecord),
    });

  const { scheme, evidence } = modelOf(region);
  return at(
    { offset: 0, length: region.size },
    {
      name: printable(region.name),
      detail: evidence === 'note' ? `${scheme.title}, ${EVIDENCE_WORDS.note}` : scheme.title,
      kind: SymbolKind.Module,
      children: pages.flatMap(ofPage),
    },
  );
}
