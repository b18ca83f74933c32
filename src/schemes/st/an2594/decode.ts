import { count, formatBytes, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { bytesField, field } from '../../mechanisms/fields';
import { currentRecords, newestWins } from '../../mechanisms/history';
import type { Page, PageRole, Store, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { KEY_AT, NO_KEY, SLOT_SIZE, STATUS, type Setup, type Status } from './format';

type StatusPage = Page & { status: Status };

const ROLES: Record<Status, PageRole> = { ERASED: 'spare', RECEIVE: 'receiving', VALID: 'live', OTHER: 'damaged' };
const RECENCY: Record<Status, number> = { ERASED: 0, VALID: 1, OTHER: 1, RECEIVE: 2 };

export function decode(image: Image, setup: Setup): Store {
  const pages = setup.pages.map((offset, index) => decodePage(image, offset, setup.pageSize, index));
  // Between equals the emptier page is newer: a transfer starts from a full one.
  const oldestFirst = pages.toSorted((a, b) => RECENCY[a.status] - RECENCY[b.status] || b.used - a.used);
  const history = newestWins(oldestFirst.flatMap((page) => page.records));

  const findings = stateFindings(image, pages);
  for (const record of pages.flatMap((page) => (page.status === 'ERASED' ? [] : page.records))) {
    if (record.status !== 'incomplete') continue;
    const message = `The slot at ${image.at(record.offset)} holds a value but no key.`;
    findings.push(FINDINGS.report('record-incomplete', message, record));
  }
  for (const [key, record] of currentRecords(history)) {
    if (setup.keys.includes(Number(key))) continue;
    const message = `Key ${hex(Number(key), 4)} at ${image.at(record.offset)} is not in the key table.`;
    findings.push(FINDINGS.report('key-not-in-table', message, record));
  }
  return { pages, history, findings };
}

function decodePage(image: Image, offset: number, length: number, index: number): StatusPage {
  const status = STATUS.read(image, offset);
  const records: StoreRecord[] = [];
  for (let slot = offset + SLOT_SIZE; slot < offset + length; slot += SLOT_SIZE) {
    if (!image.isErased(slot, SLOT_SIZE)) records.push(decodeRecord(image, slot));
  }
  const used = (records.length + (status === 'ERASED' ? 0 : 1)) * SLOT_SIZE;
  const fields = [STATUS.field(image, 'status', offset)];
  return { name: `Page ${index}`, offset, length, status, role: ROLES[status], used, fields, records };
}

function decodeRecord(image: Image, offset: number): StoreRecord {
  const key = image.u16(offset + KEY_AT);
  const written = key !== NO_KEY;
  return {
    offset,
    length: SLOT_SIZE,
    status: written ? 'current' : 'incomplete',
    key: written ? String(key) : undefined,
    label: written ? undefined : 'key not written',
    value: image.view(offset, KEY_AT),
    fields: () => [
      bytesField(image, 'value', 'value', offset, KEY_AT),
      { ...field('key', 'key', offset + KEY_AT, 2, hex(key, 4)), expected: written ? undefined : '0x0000 to 0xFFFE' },
    ],
  };
}

function stateFindings(image: Image, pages: StatusPage[]): Finding[] {
  const findings: Finding[] = [];
  const [first, second] = pages;
  const states = `${first.name} is ${first.status} and ${second.name.toLowerCase()} is ${second.status}`;
  const receiving = pages.find((page) => page.status === 'RECEIVE');
  const has = (status: Status): boolean => pages.some((page) => page.status === status);

  if (pages.every((page) => page.status === 'VALID')) {
    findings.push(FINDINGS.report('both-valid', `${states}; only one may be.`, second.fields[0]));
  } else if (receiving && (has('VALID') || has('ERASED'))) {
    const message = `${states}; ${count(receiving.records.length, 'record')} had reached ${image.at(receiving.offset)}.`;
    findings.push(FINDINGS.report('transfer-interrupted', message, receiving.fields[0]));
  } else if (!has('VALID') && !has('OTHER') && pages.some((page) => page.records.length)) {
    findings.push(FINDINGS.report('no-valid-page', `${states}.`, first.fields[0]));
  }
  for (const page of pages) {
    const where = `${page.name} at ${image.at(page.offset)}`;
    if (page.status === 'OTHER') {
      const message = `${where} has the status bytes ${formatBytes(image.view(page.offset, STATUS.length))}.`;
      findings.push(FINDINGS.report('bad-status', message, page.fields[0]));
    } else if (page.status === 'ERASED' && page.records.length) {
      const message = `${where} is marked ERASED, but holds ${count(page.records.length, 'used slot')}.`;
      findings.push(FINDINGS.report('spare-not-blank', message, page.records[0]));
    }
  }
  return findings;
}
