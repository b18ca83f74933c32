// Splits a page into entries, whatever state it is in.
import type { Image } from '../../../flash/image';
import type { Field, StoreRecord } from '../../store';
import { entryFields } from './fields';
import { dataOf, endOf, flawOf, isAllWritten, readItem, TYPE, type Flaw, type Item } from './item';
import { countMarks, MARK, markOf, PAGE_SIZE, readHeader, SLOT_SIZE, SLOTS_AT, type PageHeader } from './page';

export type Condition =
  | 'live' // every slot is marked written
  | 'erased'
  | 'unmarked' // programmed, but still marked empty
  | 'illegal' // its mark is 01
  | 'half-written' // the header is marked written, and a data slot is still marked empty
  | 'half-erased'; // the header is marked written, and a data slot is marked erased

/** An item, or with a `flaw`, a run of slots that start none. */
export interface Entry extends StoreRecord {
  image: Image;
  item: Item;
  condition: Condition;
  flaw?: Flaw;
  /** If it passes its CRC. An index gets the whole blob, once the chunks are joined. */
  data?: Uint8Array;
}

export interface ScannedPage extends PageHeader {
  offset: number;
  entries: Entry[];
}

const CONDITIONS: Condition[] = ['erased', 'illegal', 'live', 'unmarked'];

export function scanPage(image: Image, offset: number): ScannedPage {
  const entries: Entry[] = [];
  const programmed = offset + image.usedLength(offset, PAGE_SIZE);
  for (let slot = offset + SLOTS_AT; slot < offset + PAGE_SIZE; slot += SLOT_SIZE) {
    const mark = markOf(image, slot);
    if (mark === MARK.empty && (slot >= programmed || image.isErased(slot, SLOT_SIZE))) continue;
    const entry = readEntry(image, slot, mark);
    const before = entry.flaw === 'crc' ? entries.at(-1) : undefined;
    // Behind a header that is unsound come its data slots, which are no entries of their own.
    if (before?.flaw && before.condition === entry.condition && before.offset + before.length === slot) {
      before.length += SLOT_SIZE;
    } else entries.push(entry);
    slot += entry.length - SLOT_SIZE;
  }
  return { ...readHeader(image, offset), offset, entries };
}

/** One function for all entries: in a large partition, a closure for each is a real cost in garbage collection. */
function ownFields(this: Entry): Field[] {
  return entryFields(this.image, this);
}

function readEntry(image: Image, offset: number, mark: number): Entry {
  const item = readItem(image, offset);
  const flaw = flawOf(image, item);
  const data = flaw || item.type === TYPE.index ? undefined : dataOf(image, item);
  const entry: Entry = {
    offset,
    length: flaw ? SLOT_SIZE : item.span * SLOT_SIZE,
    // What the entry means is settled later, when the other pages are known.
    status: 'corrupt',
    key: undefined,
    value: undefined,
    type: undefined,
    label: undefined,
    checked: false,
    fields: ownFields,
    image,
    item,
    condition: CONDITIONS[mark],
    flaw,
    data,
  };
  if (flaw || item.span === 1) return entry;
  if (mark !== MARK.written) entry.length = data ? entry.length : abandonedLength(image, item);
  else if (!isAllWritten(image, item)) {
    entry.condition = countMarks(image, offset, item.span, MARK.empty) ? 'half-written' : 'half-erased';
  }
  return entry;
}

/** When a header was left without its data, later items may have been written into its span. */
function abandonedLength(image: Image, item: Item): number {
  let slot = item.offset + SLOT_SIZE;
  while (slot < endOf(item) && markOf(image, slot) !== MARK.written && flawOf(image, readItem(image, slot))) {
    slot += SLOT_SIZE;
  }
  return slot - item.offset;
}
