import { count, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { reportFirst } from '../../mechanisms/repeats';
import { Ring, runStarts } from '../../mechanisms/ring';
import { usedSlots } from '../../mechanisms/slots';
import { placeOf } from '../../mechanisms/wording';
import type { Field, Page, PageRole, Store, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { COUNT_SIZE, eraseCountOf, hasId, hasStatus, idOf, stateOf, type Setup, type State } from './format';

type Sector = Page & { status: State };

/** The driver's own status, and a few torn ones. */
const MOST_STATUSES = 4;

const ROLES: Record<State, PageRole> = {
  blank: 'spare',
  alternative: 'spare',
  update: 'receiving',
  active: 'live',
  invalid: 'damaged',
};

export function decode(image: Image, setup: Setup): Store {
  const ring = new Ring(setup.pageCount);
  const pages = ring.all.map((page) => decodePage(image, setup, page));
  // With every sector active, the erase counts show which is next to be erased.
  const lessWorn = (page: number): boolean =>
    eraseCountOf(image, setup, page) < eraseCountOf(image, setup, ring.previous(page));
  const oldest =
    runStarts(
      pages.map(({ status }) => status),
      'active',
    ).at(0) ??
    ring.all.find(lessWorn) ??
    0;
  const oldestFirst = ring
    .from(oldest)
    .map((page) => pages[page])
    .sort((a, b) => Number(a.status === 'active') - Number(b.status === 'active'));
  const history = newestWins(oldestFirst.flatMap((page) => page.records));
  const findings = [
    ...ringFindings(image, setup, pages),
    ...pages.flatMap((page) => sectorFindings(image, setup, page)),
  ];
  return { pages, history, findings };
}

function decodePage(image: Image, setup: Setup, page: number): Sector {
  const { pageSize, statusOffset, eraseCountOffset, recordSize, headerSize } = setup;
  const offset = page * pageSize;
  const status = stateOf(image, setup, page);
  const eraseCount = eraseCountOf(image, setup, page);
  const records = usedSlots(image, offset + headerSize, offset + pageSize, recordSize).map((slot) =>
    decodeRecord(image, setup, slot),
  );
  distrustMisread(image, setup, records);
  return {
    name: `Page ${page}`,
    offset,
    length: pageSize,
    status,
    role: ROLES[status],
    used: (status === 'blank' ? 0 : headerSize) + records.length * recordSize,
    fields: [
      statusField(image, offset + statusOffset),
      field(
        'erase count',
        'other',
        offset + eraseCountOffset,
        COUNT_SIZE,
        eraseCount === 0xffff ? 'not written' : `${eraseCount}`,
      ),
    ],
    records,
  };
}

/** Any status but 0xFF is valid, so data read at the wrong length passes too. Its statuses then differ widely. */
function distrustMisread(image: Image, { at }: Setup, records: StoreRecord[]): void {
  const valid = records.filter(({ status }) => status === 'current');
  if (new Set(valid.map(({ offset }) => image.u8(offset + at.status))).size <= MOST_STATUSES) return;
  for (const record of valid) Object.assign(record, { status: 'corrupt', label: 'statuses differ' });
}

function decodeRecord(image: Image, setup: Setup, offset: number): StoreRecord {
  const { at, idSize, dataSize, recordSize } = setup;
  const key = hasId(image, setup, offset) ? String(idOf(image, setup, offset)) : undefined;
  return {
    offset,
    length: recordSize,
    status: key === undefined ? 'corrupt' : hasStatus(image, setup, offset) ? 'current' : 'incomplete',
    key,
    label: key === undefined ? 'id not written' : undefined,
    value: image.view(offset + at.data, dataSize),
    fields: () =>
      [
        statusField(image, offset + at.status),
        field('id', 'key', offset + at.id, idSize, key ?? 'not written'),
        bytesField(image, 'data', 'value', offset + at.data, dataSize),
      ].sort((a, b) => a.offset - b.offset),
  };
}

function statusField(image: Image, offset: number): Field {
  return field(
    'status',
    'status',
    offset,
    1,
    `${hex(image.u8(offset), 2)} (${image.u8(offset) === 0xff ? 'erased' : 'set'})`,
  );
}

function ringFindings(image: Image, { activePages }: Setup, pages: Sector[]): Finding[] {
  const states = pages.map(({ status }) => status);
  const summary = `The sectors are ${listOf(states, 8)}`;
  const active = states.filter((state) => state === 'active').length;
  const [update, blank] = [pages[states.indexOf('update')], pages[states.indexOf('blank')]] as (Sector | undefined)[];
  if (states.every((state) => state === 'blank')) return [];
  if (active < activePages && pages.every(({ records }) => !records.length)) {
    return [FINDINGS.report('format-interrupted', `${summary}, and none holds a record.`, pages[0].fields[0])];
  }
  if (update && active === activePages) {
    const message = `${summary}; ${count(update.records.length, 'record')} had reached ${image.at(update.offset)}.`;
    return [FINDINGS.report('compaction-interrupted', message, update.fields[0])];
  }
  if (blank && active === activePages) {
    return [
      FINDINGS.report(
        'erase-count-missing',
        `${summary}; ${image.at(blank.offset)} has no erase count.`,
        blank.fields[1],
      ),
    ];
  }
  const inOneRun = runStarts(states, 'active').length <= 1;
  if (active === activePages && inOneRun) return [];
  const name = active === activePages + 1 && inOneRun ? 'old-sector-left' : 'active-sectors-odd';
  return [FINDINGS.report(name, `${summary}; ${activePages} should be active, one after another.`, pages[0].fields[0])];
}

function sectorFindings(image: Image, { at }: Setup, page: Sector): Finding[] {
  const where = placeOf(image, page);
  if (page.status === 'invalid') {
    return [FINDINGS.report('sector-invalid', `${where} is in use, but has no erase count.`, page.fields[1])];
  }
  if (page.role === 'spare' && page.records.length) {
    const message = `${where} counts as ${page.status}, but holds ${count(page.records.length, 'used slot')}.`;
    return [FINDINGS.report('spare-not-blank', message, page.records[0])];
  }
  if (page.status !== 'active') return [];
  const unfinished = page.records.filter(({ status }) => status === 'incomplete');
  const nameless = page.records.filter(({ key }) => key === undefined);
  const statusOf = ({ offset }: StoreRecord): string => hex(image.u8(offset + at.status), 2);
  const valid = page.records.filter(({ key, status }) => key !== undefined && status !== 'incomplete');
  return [
    ...reportFirst(
      FINDINGS,
      'record-unfinished',
      unfinished,
      ({ offset, key }) => `The record at ${image.at(offset)} has the id ${key} but no status.`,
    ),
    ...reportFirst(
      FINDINGS,
      'record-without-id',
      nameless,
      ({ offset }) => `The slot at ${image.at(offset)} is not blank, but has no id.`,
    ),
    ...reportFirst(
      FINDINGS,
      'statuses-differ',
      valid.filter((record) => image.u8(record.offset + at.status) !== image.u8(valid[0].offset + at.status)),
      (record) =>
        `The record at ${image.at(record.offset)} has the status ${statusOf(record)}; the first has ${statusOf(valid[0])}.`,
    ),
  ];
}
