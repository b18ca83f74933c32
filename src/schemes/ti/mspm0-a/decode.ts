import type { Image } from '../../../flash/image';
import { bytesField } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import { Ring } from '../../mechanisms/ring';
import type { Page, PageRole, RecordStatus, Store, StoreRecord } from '../../store';
import { diagnose } from './diagnose';
import { HEADER, readSlots, WORD, type Setup, type Slot } from './format';

const STATUSES: Record<Slot['state'], RecordStatus> = {
  Erased: 'corrupt',
  Recording: 'incomplete',
  Active: 'superseded',
  Used: 'superseded',
  invalid: 'corrupt',
};

/** A sector has no header, so it goes by the first of these states that one of its slots has. */
const SECTOR_ROLES: [Slot['state'], PageRole][] = [
  ['Active', 'live'],
  ['invalid', 'damaged'],
  ['Recording', 'receiving'],
  ['Used', 'retired'],
];

export function decode(image: Image, setup: Setup): Store {
  const ring = new Ring(setup.pageCount);
  const sectors = ring.all.map((sector) => readSlots(image, sector, setup));
  const newest = sectors.flat().findLast(({ state }) => state === 'Active');
  const pages = sectors.map((slots) => decodeSector(image, slots, newest, setup));
  const oldestFirst = ring.from(newest ? ring.next(newest.sector) : 0).flatMap((sector) => pages[sector].records);
  return { pages, history: newestWins(oldestFirst), findings: diagnose(image, sectors, setup) };
}

function decodeSector(image: Image, slots: Slot[], newest: Slot | undefined, setup: Setup): Page {
  const [{ sector, offset }] = slots;
  const [status, role] = SECTOR_ROLES.find(([wanted]) => slots.some(({ state }) => state === wanted)) ?? [];
  const records = slots
    .filter((slot) => !image.isErased(slot.offset, slot.length))
    .map((slot) => decodeRecord(image, slot, slot === newest));
  return {
    name: `Sector ${sector}`,
    offset,
    length: setup.pageSize,
    status: status ?? 'Erased',
    role: role ?? 'spare',
    used: (slots.findLastIndex(({ state }) => state !== 'Erased') + 1) * setup.recordSize,
    fields: [],
    records,
  };
}

function decodeRecord(image: Image, { offset, length, state }: Slot, isNewest: boolean): StoreRecord {
  return {
    offset,
    length,
    status: isNewest ? 'current' : STATUSES[state],
    ...(state === 'Erased' ? { label: 'data under an erased header' } : { key: ONLY_KEY }),
    value: image.view(offset + WORD, length - WORD),
    fields: () => [
      HEADER.field(image, 'header', offset),
      bytesField(image, 'data', 'value', offset + WORD, length - WORD),
    ],
  };
}
