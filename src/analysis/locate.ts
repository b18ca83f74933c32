// From a byte to the page, record and field that it belongs to.
import { spansOverlap, type Span } from '../flash/image';
import type { Field, Page, Store, StoreRecord } from '../schemes/store';

export interface Locus {
  page?: Page;
  record?: StoreRecord;
  field?: Field;
}

export function contains({ offset, length }: Span, at: number): boolean {
  return at >= offset && at < offset + length;
}

export function pageAt({ pages }: Store, offset: number): Page | undefined {
  return pages.find((page) => contains(page, offset));
}

const ordered = new WeakMap<Page, StoreRecord[]>();

/** The record whose own span holds the byte. Cheap enough to ask for every byte on screen. */
export function recordAt(page: Page, offset: number): StoreRecord | undefined {
  const records = ordered.get(page) ?? page.records.toSorted((a, b) => a.offset - b.offset);
  ordered.set(page, records);
  let [low, high] = [0, records.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (records[middle].offset <= offset) low = middle + 1;
    else high = middle;
  }
  return low && contains(records[low - 1], offset) ? records[low - 1] : undefined;
}

/** Some schemes keep a record's value apart from the record, so a byte outside every record may still be one's. */
function distantOwner(page: Page, offset: number): StoreRecord | undefined {
  const isApart = (record: StoreRecord): boolean => record.fields().some((one) => !spansOverlap(one, record));
  if (!page.records.slice(0, 16).some(isApart)) return undefined;
  return page.records.find((record) => record.fields().some((one) => contains(one, offset)));
}

export function locate(store: Store, offset: number): Locus {
  const page = pageAt(store, offset);
  if (!page) return {};
  const header = page.fields.find((one) => contains(one, offset));
  if (header) return { page, field: header };
  const record = recordAt(page, offset) ?? distantOwner(page, offset);
  return { page, record, field: record?.fields().find((one) => contains(one, offset)) };
}

/** Those of the items that lie on any of the spans. */
export function touching<T extends Partial<Span>>(items: readonly T[], ...spans: Span[]): T[] {
  return items.filter(
    ({ offset, length }) =>
      offset !== undefined && spans.some((span) => spansOverlap(span, { offset, length: length || 1 })),
  );
}
