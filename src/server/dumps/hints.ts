// At the end of each line, the pages, records and notes that start on it.
import type { InlayHint, Range } from 'vscode-languageserver';
import { keyTitle, recordTitle, recordValue } from '../../analysis/explain';
import { pageAt } from '../../analysis/locate';
import type { ByteRow } from '../../dump/collector';
import { rowsBetween } from '../../dump/locate';
import { printable } from '../../dump/words';
import { spansOverlap } from '../../flash/image';
import type { Region } from '../../layout/region';
import { formatKey, keyName } from '../../layout/values/describe';
import type { Page, StoreRecord } from '../../schemes/store';
import { bytesOfRow, notesOn, rangeOfLines, shorten, storesOn, type Annotated, type PrintedStore } from './annotated';

const LONGEST_LABEL = 60;
/** A line may hold a whole chip. */
const MOST_RECORDS = 16;

interface Labels {
  notable: string[];
  /** How often each name occurs. */
  superseded: Map<string, number>;
}

/** Superseded records come last and without values, so that the few that matter stand out. */
export function hints(dump: Annotated, { start, end }: Range): InlayHint[] {
  return rowsBetween(dump.rows, start.line + 1, end.line + 1).flatMap((row) => {
    const bytes = bytesOfRow(row);
    const found: Labels = { notable: [], superseded: new Map() };
    for (const store of storesOn(dump, bytes)) collect(store, row, found);
    const notes = notesOn(dump, bytes).filter(({ address }) => address >= row.address);
    const old = Array.from(found.superseded, ([name, times]) => (times > 1 ? `${name} ×${times}` : name));
    const labels = [
      ...found.notable,
      ...notes.map(({ text }) => `note: ${printable(text.trim().split('\n')[0])}`),
      ...(old.length ? [`old: ${old.join(', ')}`] : []),
    ].map((label) => shorten(label, LONGEST_LABEL));
    if (!labels.length) return [];
    // Hints of their own would run into each other. The editor cuts a long one short, so its tooltip has it all.
    const position = rangeOfLines(dump.document, row.line).end;
    return { position, label: ` ${labels.join(' · ')}`, tooltip: labels.join('\n'), paddingLeft: true };
  });
}

function collect({ inspection }: PrintedStore, row: ByteRow, { notable, superseded }: Labels): void {
  const { region } = inspection;
  const end = Math.min(row.address + row.columns.length - region.base, region.size);
  const records = new Set<StoreRecord>();
  let offset = Math.max(row.address - region.base, 0);
  for (; offset < end && records.size < MOST_RECORDS; offset++) {
    const page = pageAt(inspection, offset);
    if (page?.offset === offset) notable.push(`${page.name}: ${printable(page.status)}`);
    const record = page && startsIn(page).get(offset);
    if (!record || records.has(record)) continue;
    records.add(record);
    const name = nameOf(region, record);
    if (record.status === 'superseded') superseded.set(name, (superseded.get(name) ?? 0) + 1);
    else notable.push(labelOf(region, record));
  }
  if (offset < end) notable.push('…');
}

function nameOf(region: Region, record: StoreRecord): string {
  if (record.key === undefined) return printable(record.label ?? 'no key');
  const name = keyName(region, record.key, record);
  return name === formatKey(region, record.key) ? keyTitle(region, record.key, record) : name;
}

function labelOf(region: Region, record: StoreRecord): string {
  if (record.status === 'internal') return recordTitle(region, record);
  if (record.status !== 'current') return `${record.status}: ${nameOf(region, record)}`;
  return [nameOf(region, record), recordValue(region, record)].filter(Boolean).join(' = ');
}

const starts = new WeakMap<Page, Map<number, StoreRecord>>();

/** Each record by its first byte, and again by that of a value that is kept apart from it. */
function startsIn(page: Page): Map<number, StoreRecord> {
  const known = starts.get(page);
  if (known) return known;
  const found = new Map<number, StoreRecord>();
  for (const record of page.records) {
    const apart = record
      .fields()
      .find((field) => field.role === 'value' && field.length && !spansOverlap(field, record));
    if (apart) found.set(apart.offset, record);
    found.set(record.offset, record);
  }
  starts.set(page, found);
  return found;
}
