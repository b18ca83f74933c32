import { count, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { placeOf } from '../../mechanisms/wording';
import type { Page, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { checksumOf, FLAG_OFFSETS, FREE, HEADER_SIZE, SET, type Setup, type State } from './format';

export type Sector = Page & { status: State };

const soundIn = (page: Sector): StoreRecord[] => page.records.filter(({ checked }) => checked);

export function diagnose(image: Image, setup: Setup, pages: Sector[]): Finding[] {
  const valid = pages.filter(({ status }) => status === 'valid');
  return [
    ...pairFindings(image, pages),
    ...pages.flatMap((page, i) => headerFindings(image, page, pages[1 - i])),
    ...valid.flatMap((page) => [...walkFindings(image, setup, page), ...recordFindings(image, page)]),
  ];
}

function pairFindings(image: Image, pages: Sector[]): Finding[] {
  const states = `Page 0 is ${pages[0].status} and page 1 is ${pages[1].status}`;
  const find = (state: State): Sector | undefined => pages.find(({ status }) => status === state);
  const [valid, copy, old] = [find('valid'), find('initializing'), find('invalid')];
  if (pages.every(({ status }) => status === 'valid')) {
    return [FINDINGS.report('both-valid', `${states}; only one may be.`, pages[1].fields[1])];
  }
  if (copy) {
    const message = `${states}; ${count(copy.records.length, 'record')} had reached ${image.at(copy.offset)}.`;
    if (valid || (old && !copy.records.length)) {
      return [FINDINGS.report('transfer-interrupted', message, copy.fields[0])];
    }
    return [FINDINGS.report(copy.records.length ? 'promotion-pending' : 'mark-unfinished', message, copy.fields[1])];
  }
  if (valid && old) {
    return [FINDINGS.report('old-page-left', `${states}; ${image.at(old.offset)} awaits its erase.`, old.fields[2])];
  }
  const orphaned = !valid && pages.some((page) => page.status !== 'garbled' && page.used > 0);
  return orphaned && !find('garbled') ? [FINDINGS.report('no-valid-page', `${states}.`, pages[0].fields[0])] : [];
}

function headerFindings(image: Image, page: Sector, other: Sector): Finding[] {
  const where = placeOf(image, page);
  if (page.status === 'empty' && page.records.length) {
    const message = `${where} is marked empty, but holds ${count(page.records.length, 'used slot')}.`;
    return [FINDINGS.report('spare-not-blank', message, page.records[0])];
  }
  if (page.status !== 'garbled') return [];
  const flags = FLAG_OFFSETS.map((at) => hex(image.u8(page.offset + at), 2)).join(', ');
  const message = `${where} has the flags ${flags}, and holds ${count(soundIn(page).length, 'sound record')}.`;
  const hasHeir = other.status === 'valid' || other.status === 'initializing';
  const harmless = hasHeir || (!page.records.length && !other.records.length);
  const odd = page.fields.find(({ expected }) => expected) ?? page.fields[0];
  return [FINDINGS.report(harmless ? 'header-garbled' : 'live-header-garbled', message, odd)];
}

/** What stops the driver's walk before the last record. */
function walkFindings(image: Image, { recordSize, maxVariables }: Setup, page: Sector): Finding[] {
  const { records } = page;
  const findings: Finding[] = [];
  const ids = new Set<string | undefined>();
  let free = page.offset + HEADER_SIZE;
  let walked = 0;
  for (; records[walked]?.offset === free && image.u8(free) !== FREE; walked++, free += recordSize) {
    const record = records[walked];
    if (!record.checked || ids.size === maxVariables || ids.add(record.key).size < maxVariables) continue;
    const unread = records.slice(walked + 1).filter(({ checked }) => checked).length;
    const message =
      `Key ${record.key} at ${image.at(free)} fills the table of ${count(maxVariables, 'id')}; ` +
      `the driver ignores every later record (${unread} so far).`;
    findings.push(FINDINGS.report('table-full', message, record));
  }
  const beyond = records.slice(walked);
  const hidden = beyond.filter(({ checked }) => checked).length;
  if (hidden) {
    const message = `The flag at ${image.at(free)} reads 0xFF, with ${count(hidden, 'sound record')} behind it.`;
    return [...findings, FINDINGS.report('records-hidden', message, { offset: free, length: recordSize })];
  }
  const describe = ({ offset }: StoreRecord): string =>
    `The slot at ${image.at(offset)} counts as free but is not blank.`;
  return [...findings, ...reportFirst(FINDINGS, 'free-slot-not-blank', beyond, describe)];
}

function recordFindings(image: Image, page: Sector): Finding[] {
  const bad = page.records.filter(({ checked, offset }) => !checked && image.u8(offset) !== FREE);
  const badFlag = bad.filter(({ offset }) => image.u8(offset) !== SET);
  const badSum = bad.filter(({ offset }) => image.u8(offset) === SET);
  const overwritten = badSum[0]?.offset === page.offset + HEADER_SIZE && page.records.length > 1 ? 1 : 0;
  const describeSum = ({ offset, length, key }: StoreRecord): string =>
    `The record at ${image.at(offset)}, with id ${key}, has the checksum ${hex(image.u8(offset + length - 1), 2)}; ` +
    `its bytes give ${hex(checksumOf(image.bytes, offset, length), 2)}.`;
  const describeFlag = ({ offset, key }: StoreRecord): string =>
    `The record at ${image.at(offset)}, with id ${key}, has the flag ${hex(image.u8(offset), 2)} in place of 0xAA.`;
  return [
    ...reportFirst(FINDINGS, 'first-record-damaged', badSum.slice(0, overwritten), describeSum),
    ...reportFirst(FINDINGS, 'bad-checksum', badSum.slice(overwritten), describeSum),
    ...reportFirst(FINDINGS, 'bad-flag', badFlag, describeFlag),
  ];
}
