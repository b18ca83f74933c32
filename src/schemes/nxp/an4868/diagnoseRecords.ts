import { count, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import type { StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { BLANK, COMPLETE, DELETED, statusOf, type Block, type Setup } from './format';
import { endOf, startsRecord } from './records';
import { searchDown, walk } from './search';

const isSound = ({ status }: StoreRecord): boolean => ['current', 'superseded', 'deleted'].includes(status);

export function diagnoseRecords(image: Image, setup: Setup, oldestFirst: Block[]): Finding[] {
  const inUse = oldestFirst.filter(
    ({ role, records }, i) =>
      role === 'live' || (role === 'receiving' && (i + 1 === oldestFirst.length || records.some(isSound))),
  );
  return [
    ...inUse.flatMap((page) => [
      ...walkFindings(image, setup, page),
      ...searchFindings(image, setup, page),
      ...swallowFindings(image, setup, page),
      ...statusFindings(image, setup, page),
    ]),
    ...deleteFindings(image, setup, inUse),
  ];
}

/** Where the driver's walk and the records part ways. */
function walkFindings(image: Image, { format }: Setup, page: Block): Finding[] {
  const { verdicts, last, free, stuck } = walk(image, format, page);
  const findings: Finding[] = [];
  const overruns = last !== undefined && last + format.recordLength(format.size(image, last)) > endOf(page);
  if (last !== undefined && (stuck || overruns) && !format.dataSize) {
    const message = `The record at ${image.at(last)} gives its size as ${format.size(image, last)} bytes.`;
    const name = stuck ? 'length-wraps-to-zero' : 'size-too-large';
    findings.push(FINDINGS.report(name, message, { offset: last + format.idAt + 2, length: 2 }));
  }
  const hidden = page.records.filter(
    (record) => isSound(record) && (verdicts.get(Number(record.key)) ?? -1) < record.offset,
  );
  if (hidden.length) {
    const message = `The driver’s walk misses ${count(hidden.length, 'record')}, from ${image.at(hidden[0].offset)} on.`;
    return [...findings, FINDINGS.report('records-hidden', message, hidden[0])];
  }
  const stray = stuck || page.status !== 'active' ? [] : page.records.filter((record) => endOf(record) > free);
  const describe = ({ offset }: StoreRecord): string =>
    `The free space starts at ${image.at(free)}, but the bytes at ${image.at(offset)} are not blank.`;
  return [...findings, ...reportFirst(FINDINGS, 'free-space-not-blank', stray, describe)];
}

/** What the fixed variant's downward search gets wrong. */
function searchFindings(image: Image, { format, cacheEntries }: Setup, page: Block): Finding[] {
  if (!format.dataSize || page.status !== 'active') return [];
  const uncached = page.records.filter(({ status, key }) => status === 'current' && Number(key) >= cacheEntries);
  const spare =
    (walk(image, format, page).free - page.offset - format.headerSize) % format.recordLength(format.dataSize);
  if (spare && uncached.length) {
    const message =
      `${page.name} is full but for ${count(spare, 'byte')}, so the search misses ` +
      `${count(uncached.length, 'value')}, such as key ${uncached[0].key} at ${image.at(uncached[0].offset)}.`;
    return [FINDINGS.report('search-out-of-step', message, uncached[0])];
  }
  const met = searchDown(image, format, page);
  const first = ({ key }: StoreRecord): number => met.get(Number(key)) ?? -1;
  return reportFirst(
    FINDINGS,
    'value-masked',
    uncached.filter((record) => first(record) > record.offset),
    (record) =>
      `Key ${record.key} is whole at ${image.at(record.offset)}, ` +
      `but the search stops at its unfinished record at ${image.at(first(record))}.`,
  );
}

function statusFindings(image: Image, { format }: Setup, page: Block): Finding[] {
  const { last = -1 } = walk(image, format, page);
  const odd = page.records.filter((record) => !isSound(record) && record.value && record.offset <= last);
  const withStatus = (test: (word: number) => boolean): StoreRecord[] =>
    odd.filter(({ offset }) => test(statusOf(image, offset)));
  const isSettled = (word: number): boolean => word === COMPLETE || word === DELETED;
  const describe = ({ offset }: StoreRecord): string =>
    `The record at ${image.at(offset)} has the id ${format.id(image, offset)} and the status ${hex(statusOf(image, offset), 8)}.`;
  const unreadable = page.records.filter(({ value, offset }) => !value && offset < last);
  return [
    ...reportFirst(FINDINGS, 'id-out-of-range', withStatus(isSettled), describe),
    ...reportFirst(
      FINDINGS,
      'record-unfinished',
      withStatus((word) => word === BLANK),
      describe,
    ),
    ...reportFirst(
      FINDINGS,
      'bad-status',
      withStatus((word) => word !== BLANK && !isSettled(word)),
      describe,
    ),
    ...reportFirst(
      FINDINGS,
      'not-a-record',
      unreadable,
      ({ offset }) => `No record can be read at ${image.at(offset)}.`,
    ),
  ];
}

/** A size that has grown by just the length of the next records leaves the walk in step, and them unread. */
function swallowFindings(image: Image, { format }: Setup, page: Block): Finding[] {
  if (format.dataSize) return [];
  const swallowed = page.records.filter(isSound).flatMap((record) => {
    for (let at = record.offset + format.headSize; at < endOf(record); at += format.eccSize) {
      if (!startsRecord(image, format, at, endOf(record))) continue;
      if (at + format.step(image, at) === endOf(record)) return [{ offset: at, length: endOf(record) - at, record }];
    }
    return [];
  });
  return reportFirst(
    FINDINGS,
    'record-swallowed',
    swallowed,
    ({ offset, record }) =>
      `The value of key ${record.key} ends in what reads as a record of key ${format.id(image, offset)}, at ${image.at(offset)}.`,
  );
}

/** A transfer overlooks a delete that lies in a later page, unless the cache knows of it. */
function deleteFindings(image: Image, { format, cacheEntries }: Setup, oldestFirst: Block[]): Finding[] {
  const findings: Finding[] = [];
  /** Each key's last sound record in the pages so far. */
  const earlier = new Map<string | undefined, StoreRecord>();
  for (const page of oldestFirst) {
    const uncached = page.records.filter((record) => isSound(record) && Number(record.key) >= cacheEntries);
    const latest = new Map(uncached.map((record) => [record.key, record]));
    const doomed = [...latest.values()].filter(
      ({ status, key }) => status === 'deleted' && earlier.get(key)?.status === 'superseded',
    );
    const copies = new Set(format.word(image, page, 'copyDone') === BLANK ? [] : copiesIn(page));
    const back = uncached.filter(
      (record) => record.status === 'current' && copies.has(record) && earlier.get(record.key)?.status === 'deleted',
    );
    const describe = ({ key, offset }: StoreRecord): string =>
      `Key ${key} has a deleted and a complete record, at ${image.at(earlier.get(key)?.offset ?? 0)} and ${image.at(offset)}.`;
    findings.push(...reportFirst(FINDINGS, 'deleted-key-will-return', doomed, describe));
    findings.push(...reportFirst(FINDINGS, 'deleted-key-returned', back, describe));
    latest.forEach((record, key) => earlier.set(key, record));
  }
  return findings;
}

/** Copies follow the record that set the transfer off, with rising ids. */
function copiesIn({ records }: Block): StoreRecord[] {
  const after = records.findIndex(({ key }, i) => i > 1 && !(Number(key) > Number(records[i - 1].key)));
  return records.slice(1, after < 0 ? undefined : after);
}
