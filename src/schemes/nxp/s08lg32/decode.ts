import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { Ring, runStarts } from '../../mechanisms/ring';
import { usedSlots } from '../../mechanisms/slots';
import type { Field, PageRole, Store, StoreRecord } from '../../store';
import { diagnose, type Sector } from './diagnose';
import { COUNT_SIZE, eraseCountOf, hasId, hasStatus, idOf, stateOf, type Setup, type State } from './format';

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
  return { pages, history, findings: diagnose(image, setup, pages) };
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
