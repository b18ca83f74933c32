// What `decode` gives: the same vocabulary for every scheme.
import type { Span } from '../flash/image';
import type { Finding } from './findings';

export interface Store {
  pages: Page[];
  history: History;
  /** Among findings of one severity, the first one leads the verdict. */
  findings: Finding[];
}

/** The records of each key, oldest first. The one that is `current`, if any, is the key's value. */
export type History = Map<string, StoreRecord[]>;

/** What a page is doing, whatever its vendor calls that; it sets the colour and the icon. */
export type PageRole = 'live' | 'receiving' | 'retired' | 'spare' | 'damaged';

export interface Page extends Span {
  /** As in "Page 0", "Group 2" or "Bank 1, page 0". */
  name: string;
  /** The vendor's name for the page's state. */
  status: string;
  role: PageRole;
  /** Bytes that no new record can take, the header included. */
  used: number;
  /** The header's fields. */
  fields: Field[];
  records: StoreRecord[];
}

export type RecordStatus =
  | 'current' // the newest sound value of its key
  | 'superseded' // sound, but a newer record replaced it
  | 'deleted' // a delete mark, or a value that was deleted
  | 'incomplete' // its write did not finish
  | 'corrupt' // it fails a check
  | 'internal' // the driver's own bookkeeping: padding, markers, namespaces, chunks
  | 'unknown'; // the dump does not hold all its bytes

export interface StoreRecord extends Span {
  status: RecordStatus;
  key?: string;
  value?: Uint8Array;
  /** The value's type, where flash holds one. */
  type?: string;
  /** A name that flash holds for a numbered key, or what a record without a key is, as in "key not written". */
  label?: string;
  /** Whether a checksum vouches for the value. */
  checked?: boolean;
  /** A function, because a store can hold 100,000 records and the user opens a few. */
  fields(): Field[];
}

export interface Field extends Span {
  name: string;
  role: 'status' | 'key' | 'value' | 'check' | 'other';
  /** What the bytes hold, for people. */
  found: string;
  /** What they should hold: always for a checksum, otherwise only when it differs. */
  expected?: string;
}
