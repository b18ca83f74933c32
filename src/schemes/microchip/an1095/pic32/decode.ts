import { hex } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import { bytesField, field } from '../../../mechanisms/fields';
import { newestWins, setAside } from '../../../mechanisms/history';
import type { Field, Page, PageRole, RecordStatus, Store, StoreRecord } from '../../../store';
import type { Setup } from '../params';
import { diagnose, type DecodedPage, type State } from './diagnose';
import type { Pic32Page } from './format';
import { checksum, checksumOf, keyOf, NO_TAG, PAGE_SIZE, pagesOf, RECORD_COUNT, RING, TAGS_AT } from './format';

const ROLES: Record<State, PageRole> = { current: 'live', closed: 'live', spare: 'spare', zeroed: 'spare' };

export function decodePic32(image: Image, setup: Setup): Store {
  const decoded = pagesOf(image).map((raw, index) => decodePage(image, raw, index, setup));
  const live = livePages(decoded);
  const others = decoded.filter((one) => !live.includes(one));
  const findings = diagnose(image, decoded, live);
  for (const { page, state } of others.filter(({ page }) => page.records.length)) {
    const filling = state === 'spare' && live.at(-1)?.raw.isFull;
    setAside(page.records, filling ? 'incomplete' : 'superseded');
    page.role = filling ? 'receiving' : ROLES[state] === 'live' ? 'retired' : 'damaged';
  }
  const history = newestWins([...others, ...live].flatMap(({ page }) => page.records));
  return { pages: decoded.map(({ page }) => page), history, findings };
}

/** The pages whose records count, oldest first. */
function livePages(pages: DecodedPage[]): DecodedPage[] {
  const after = ({ index }: DecodedPage): DecodedPage => pages[RING.next(index)];
  const before = ({ index }: DecodedPage): DecodedPage => pages[RING.previous(index)];
  const isUsed = ({ page }: DecodedPage): boolean => page.records.length > 0;
  const current = pages.filter(({ state }) => state === 'current');
  const candidates = current.some(isUsed) ? current.filter(isUsed) : current;
  const newest = candidates.find((one) => !candidates.includes(after(one))) ?? candidates.at(-1);
  if (!newest) {
    const closed = pages.filter(({ state }) => state === 'closed');
    return (closed.length ? closed : pages.filter(isUsed)).toSorted((a, b) => b.page.used - a.page.used);
  }
  // An active page ahead of the newest is left from before a pack. So the newest is a full copy, and the page
  // behind it may be half erased.
  const packed = after(newest).raw.isActive && isUsed(after(newest)) && before(newest).state !== 'closed';
  return !packed && holdsLog(before(newest)) ? [before(newest), newest] : [newest];
}

/** Whether it is the first page of a pair, even one that has lost its mark. */
function holdsLog({ page, raw }: DecodedPage): boolean {
  const sound = page.records.filter(({ checked }) => checked).length;
  return raw.isActive ? sound > 0 : raw.isFull && sound > RECORD_COUNT / 2;
}

function decodePage(image: Image, raw: Pic32Page, index: number, setup: Setup): DecodedPage {
  const state: State = raw.header === 0 ? 'zeroed' : raw.isCurrent ? 'current' : raw.isActive ? 'closed' : 'spare';
  const records: StoreRecord[] = [];
  for (let record = 0; record < RECORD_COUNT; record++) {
    const blank = raw.tag(record) === NO_TAG && raw.value(record) === 0xffffffff;
    if (!blank) records.push(decodeRecord(image, raw, record, setup));
  }
  // The compiler fills the array with zeros, and zeros pass the checksum as key 0.
  const unused = ROLES[state] === 'spare' && records.every(({ value }) => !value?.some(Boolean));
  if (unused) records.length = 0;
  const status = `${state}${raw.isExpired && state !== 'zeroed' ? ', expired' : ''}`;
  const page: Page = {
    name: `Page ${index}`,
    offset: raw.start,
    length: PAGE_SIZE,
    status,
    role: ROLES[state],
    used: TAGS_AT + 6 * records.length,
    fields: [
      field('status', 'status', raw.start + 2, 2, `${hex(raw.header >>> 16, 4)} (${status})`),
      field('erase count', 'other', raw.start, 2, String(raw.count)),
    ],
    records,
  };
  return { page, raw, index, state };
}

/** A record's span is its value; its tag lies apart, in the table. */
function decodeRecord(image: Image, raw: Pic32Page, record: number, setup: Setup): StoreRecord {
  const tag = raw.tag(record);
  const offset = raw.valueAt(record);
  const known = keyOf(tag) < setup.addressesPerBank;
  const checked = known && raw.isSound(record);
  const broken: RecordStatus = raw.value(record) === 0xffffffff ? 'incomplete' : 'corrupt';
  const fields = (): Field[] => [
    {
      ...field('key (tag bits 0–9)', 'key', raw.tagAt(record), 2, String(keyOf(tag))),
      expected: known ? undefined : `0 to ${setup.addressesPerBank - 1}`,
    },
    {
      ...field('checksum (tag bits 10–15)', 'check', raw.tagAt(record) + 1, 1, String(checksumOf(tag))),
      expected: String(checksum(raw.value(record))),
    },
    bytesField(image, 'value', 'value', offset, 4),
  ];
  return {
    offset,
    length: 4,
    status: checked ? 'current' : broken,
    key: known ? String(keyOf(tag)) : undefined,
    label: known ? undefined : tag === NO_TAG ? 'tag not written' : 'key out of range',
    value: image.view(offset, 4),
    checked,
    fields,
  };
}
