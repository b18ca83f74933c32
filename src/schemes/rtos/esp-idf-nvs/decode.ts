import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { newestWins } from '../../mechanisms/history';
import type { Page, PageRole, RecordStatus, Store, StoreRecord } from '../../store';
import { joinBlobs, type Blobs } from './blobs';
import { diagnose } from './diagnose';
import { isEncrypted } from './encryption';
import { pageFields } from './fields';
import { FINDINGS } from './findings';
import { describeItem, isNamespace, ITEM, TYPE, TYPE_NAMES } from './item';
import { prefixOf } from './names';
import { countMarks, MARK, PAGE_SIZE, pageOf, readHeader, SLOT_COUNT, SLOT_SIZE, SLOTS_AT, type State } from './page';
import { scanPage, type Condition, type Entry, type ScannedPage } from './scan';

const ROLES: Record<State, PageRole> = {
  UNINITIALIZED: 'spare',
  ACTIVE: 'live',
  FULL: 'live',
  FREEING: 'retired',
  CORRUPT: 'damaged',
};

const STATUSES: Record<Condition, RecordStatus> = {
  live: 'current',
  erased: 'superseded',
  'half-erased': 'superseded',
  unmarked: 'incomplete',
  'half-written': 'incomplete',
  illegal: 'corrupt',
};

export function decode(image: Image): Store {
  const offsets = Array.from({ length: image.bytes.length / PAGE_SIZE }, (_, page) => page * PAGE_SIZE);
  if (isEncrypted(image)) return decodeEncrypted(image, offsets);
  const scanned = offsets.map((offset) => scanPage(image, offset));
  // A page with a bad header has no place in the order, so it counts as the oldest.
  const age = ({ used, sequence }: ScannedPage): number => (used ? sequence : -1);
  const oldestFirst = scanned.toSorted((a, b) => age(a) - age(b));
  const log: Entry[] = [];
  for (const page of oldestFirst) {
    for (const entry of page.entries) {
      if (entry.flaw) explainFlawed(image, entry, page);
      else log.push(entry);
    }
  }
  const blobs = joinBlobs(image, log);
  explainSound(image, log);
  const history = newestWins(log);
  // Nothing records a delete: it shows as a key whose last entry is erased.
  history.forEach((records) => {
    const last = records[records.length - 1];
    if (last.status === 'superseded') last.status = 'deleted';
  });
  explainChunks(blobs);
  return {
    pages: scanned.map(({ offset, state, entries }) => toPage(image, offset, state, entries)),
    history,
    findings: diagnose(image, oldestFirst, log, blobs),
  };
}

function toPage(image: Image, offset: number, status: State, records: StoreRecord[]): Page {
  const last = records.at(-1);
  const filled = last ? last.offset + last.length - offset : status === 'UNINITIALIZED' ? 0 : SLOTS_AT;
  const used = status === 'FULL' || status === 'FREEING' ? PAGE_SIZE : filled;
  return {
    name: `Page ${pageOf(offset)}`,
    offset,
    length: PAGE_SIZE,
    status,
    role: ROLES[status],
    used,
    records,
    get fields() {
      return pageFields(image, offset);
    },
  };
}

function explainFlawed(image: Image, entry: Entry, page: ScannedPage): void {
  if (!page.used) entry.label = 'leftover bytes';
  else if (entry.condition === 'erased') {
    entry.status = 'deleted';
    entry.label = image.isFilled(entry.offset, entry.length, 0) ? 'dropped and zeroed' : 'dropped';
  } else {
    entry.status = entry.condition === 'unmarked' ? 'incomplete' : 'corrupt';
    entry.label = entry.flaw === 'crc' ? 'fails its CRC' : `${entry.item.key}: illegal type or size`;
  }
}

function explainSound(image: Image, log: readonly Entry[]): void {
  const prefixes: (string | undefined)[] = [];
  const declares = ({ item, condition }: Entry): boolean => isNamespace(item) && condition === 'live';
  const declare = ({ item }: Entry): void => {
    prefixes[image.u8(item.offset + ITEM.payload)] = prefixOf(item.key);
  };
  // A collection can move a namespace behind its keys; and a lost one's index is given out again.
  log.filter(declares).reverse().forEach(declare);
  for (const entry of log) {
    if (declares(entry)) declare(entry);
    explainEntry(entry, prefixes[entry.item.namespace]);
  }
}

function explainEntry(entry: Entry, prefix?: string): void {
  const { item, condition, data } = entry;
  const live = condition === 'live';
  entry.status = live && !data ? 'corrupt' : STATUSES[condition];
  entry.checked = data !== undefined;
  if (isNamespace(item)) {
    entry.label = `namespace ${item.key} (index ${data?.[0]})`;
    if (live) entry.status = 'internal';
    return;
  }
  const key = prefix ? prefix + item.key : `${item.key} of the unnamed namespace ${item.namespace}`;
  if (item.type === TYPE.chunk) {
    entry.label = describeItem(item, key);
    // It stays so unless an index lists it.
    if (live && data) entry.status = 'incomplete';
    return;
  }
  entry.type = TYPE_NAMES.get(item.type);
  entry.value = data;
  if (prefix) entry.key = key;
  else {
    entry.label = key;
    if (live) entry.status = 'corrupt';
  }
}

function explainChunks(blobs: Blobs): void {
  blobs.forEach((chunks, index) => {
    for (const chunk of chunks) {
      if (index.condition === 'live' && chunk?.data) chunk.status = 'internal';
      else if (index.status === 'deleted' && chunk?.status === 'superseded') chunk.status = 'deleted';
    }
  });
}

function decodeEncrypted(image: Image, offsets: number[]): Store {
  let written = 0;
  const pages = offsets.map((page) => {
    const offset = page + SLOTS_AT;
    const slots = Math.ceil(image.usedLength(offset, PAGE_SIZE - SLOTS_AT) / SLOT_SIZE);
    const label = count(slots, 'encrypted slot');
    const record: StoreRecord = { offset, length: slots * SLOT_SIZE, status: 'internal', label, fields: () => [] };
    const { state, used } = readHeader(image, page);
    if (used) written += countMarks(image, offset, SLOT_COUNT, MARK.written);
    return toPage(image, page, state, slots ? [record] : []);
  });
  const message = `The page headers are good, but all ${count(written, 'written slot')} hold noise.`;
  return { pages, history: new Map(), findings: [FINDINGS.report('encrypted', message)] };
}
