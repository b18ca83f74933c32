import { roundUp } from '../../../dump/bytes';
import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { usedSlots } from '../../mechanisms/slots';
import type { Field, PageRole, Store, StoreRecord } from '../../store';
import { diagnose, type CountedPage } from './diagnose';
import type { Header, Setup } from './format';
import { BLANK, HEADER_SIZE, keyAt, lastUsed, readHeaders, USED_AT, VALUE_SIZE, WORD } from './format';

const ROLES: Record<Header['status'], PageRole> = {
  Erased: 'spare',
  Active: 'live',
  Used: 'retired',
  invalid: 'damaged',
};

export function decode(image: Image, setup: Setup): Store {
  const pages = readHeaders(image, setup).map((header) => decodePage(image, header, setup));
  const oldestFirst = pages.toSorted((a, b) => a.counter - b.counter || b.index - a.index);
  const active = oldestFirst.filter(({ status }) => status === 'Active');
  const live = active.length ? active : [lastUsed(pages) ?? []].flat();
  const liveRecords = live.flatMap(({ records }) => records);
  const retired = oldestFirst.filter((page) => page.status === 'Used' && page !== live[0]);
  const past = retired.flatMap(({ records }) => records);

  // A Used page is history only: a key that no live page holds has been cleared.
  const liveKeys = new Set(liveRecords.map(({ key }) => key));
  for (const record of past) if (record.key !== undefined && !liveKeys.has(record.key)) record.status = 'deleted';
  return { pages, history: newestWins([...past, ...liveRecords]), findings: diagnose(image, pages, setup) };
}

function decodePage(image: Image, header: Header, setup: Setup): CountedPage {
  const { index, offset, status, counter } = header;
  const length = setup.pageSize;
  const written = roundUp(image.usedLength(offset, length), WORD);
  const records = usedSlots(image, offset + HEADER_SIZE, offset + written, WORD).map((entry) =>
    decodeEntry(image, entry, counter !== BLANK, setup),
  );
  const usedWord = image.u32(offset + USED_AT);
  const fields: Field[] = [
    field('counter', 'other', offset, WORD, counter === BLANK ? 'not written' : String(counter)),
    {
      ...field('used word', 'status', offset + USED_AT, WORD, `${hex(usedWord, 8)} (${status})`),
      expected: usedWord === 0 || usedWord === BLANK ? undefined : '0x00000000 or 0xFFFFFFFF',
    },
  ];
  const used = written && Math.max(written, HEADER_SIZE);
  return { ...header, name: `Page ${index}`, length, role: ROLES[status], used, fields, records };
}

function decodeEntry(image: Image, offset: number, counted: boolean, setup: Setup): StoreRecord {
  const key = keyAt(image, offset, setup.variant);
  const entry = {
    offset,
    length: WORD,
    value: image.view(offset, VALUE_SIZE),
    fields: () => entryFields(image, offset, key, setup),
  };
  if (key >= setup.keyLimit) return { ...entry, status: 'corrupt', label: `illegal key ${key}` };
  if (!counted) return { ...entry, status: 'incomplete', label: `key ${key}, on a page with no counter` };
  return { ...entry, status: 'current', key: String(key) };
}

function entryFields(image: Image, offset: number, key: number, { variant, keyLimit }: Setup): Field[] {
  const value = bytesField(image, 'value', 'value', offset, VALUE_SIZE);
  const keyField = (at: number): Field => ({
    ...field('key', 'key', offset + at, WORD - at, String(key)),
    expected: key < keyLimit ? undefined : `0 to ${keyLimit - 1}`,
  });
  if (variant === 'id16') return [value, keyField(2)];
  const filler = bytesField(image, 'filler', 'other', offset + 2, 1);
  return [value, { ...filler, expected: image.u8(offset + 2) ? '00' : undefined }, keyField(3)];
}
