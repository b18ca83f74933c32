import { formatBytes } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Field, Page, PageRole, RecordStatus, StoreRecord } from '../../store';
import { type Store } from '../../store';
import { diagnose } from './diagnose';
import { bitsPerSet, Sector, SET_STATUS, WORD, type Setup, type Status } from './format';

export interface SectorPage extends Page {
  status: Status;
  sector: Sector;
}

export interface Sectors {
  pages: SectorPage[];
  /** The sector that the value comes from. */
  live: SectorPage;
}

/** How strong a claim to the value each state has, and how it is shown. */
const STATES: Record<Status, [rank: number, PageRole]> = {
  VALID: [3, 'live'],
  ACTIVE: [4, 'live'],
  ERASE_STARTED: [3, 'live'],
  ERASE_DONE: [3, 'live'],
  PROGRAM_STARTED: [3, 'live'],
  OTHER: [2, 'damaged'],
  ERASED: [2, 'spare'],
  PROGRAM_DONE: [1, 'retired'],
  OTHER_ACTIVE: [0, 'retired'],
};

export function decode(image: Image, setup: Setup): Store {
  const pages = [0, 1].map((index) => decodeSector(image, setup, new Sector(image, setup, index)));
  const hasValue = (page: Page): boolean => page.records.some(({ status }) => status === 'current');
  const rank = (page: SectorPage): number => (page.role === 'live' || hasValue(page) ? STATES[page.status][0] : -1);
  // Between equals the newer is the one that is not full: a transfer starts from a full sector.
  const room = ({ sector }: SectorPage): number => sector.maxCount - sector.written();
  const [old, live] = pages.toSorted(
    (a, b) => rank(a) - rank(b) || Number(hasValue(a)) - Number(hasValue(b)) || room(a) - room(b),
  );
  const unfinished = old.status === 'ERASED' && live.role === 'live';
  for (const record of old.records.filter(({ status }) => status === 'current' || status === 'superseded')) {
    record.status = unfinished ? 'incomplete' : 'superseded';
  }
  const oldestFirst = unfinished ? [live, old] : [old, live];
  return {
    pages,
    history: newestWins(oldestFirst.flatMap((page) => page.records)),
    findings: diagnose(image, setup, { pages, live }),
  };
}

function decodeSector(image: Image, setup: Setup, sector: Sector): SectorPage {
  const status = sector.status();
  const written = sector.written(sector.capacity);
  const valid = new Set(sector.validSets(sector.capacity));
  // A set that was marked old before its successor became valid is still the newest value.
  if (!valid.size && written && sector.bits(written - 1) === SET_STATUS.old) valid.add(written - 1);
  const records: StoreRecord[] = [];
  for (let set = 0; set < sector.capacity; set++) {
    const { offset, length } = sector.data(set);
    if (set >= written && sector.isUnused(set) && image.isErased(offset, length)) continue;
    records.push({
      offset,
      length,
      status: valid.has(set) ? 'current' : statusOfSet(setup, sector, set, written),
      key: ONLY_KEY,
      value: image.view(offset, length),
      fields: () => [bytesField(image, `data set ${set + 1}`, 'value', offset, length), bitsField(setup, sector, set)],
    });
  }
  const { offset, mark, maxCount, index } = sector;
  const shown = field(
    'mark',
    'status',
    mark.offset,
    mark.length,
    `${formatBytes(image.view(mark.offset, mark.length))} (${status})`,
  );
  const usual = formatBytes(sector.markBytes(setup.variant === 'example' ? 'VALID' : 'ACTIVE'));
  const fields = [{ ...shown, expected: status === 'OTHER' ? `${usual}, or another mark of the note’s` : undefined }];
  // Only maxCount sets are ever used, so the share is of those.
  const used = Math.round(Math.min(records.length / maxCount, 1) * setup.pageSize);
  const role = STATES[status][1];
  return { name: `Sector ${index + 1}`, offset, length: setup.pageSize, status, role, used, fields, records, sector };
}

function statusOfSet({ variant }: Setup, sector: Sector, set: number, written: number): RecordStatus {
  if (sector.isUnused(set)) return set === written ? 'incomplete' : 'corrupt';
  const isReserved = variant === 'concept' && sector.bits(set) === SET_STATUS.reserved;
  return set < written && !isReserved ? 'superseded' : 'corrupt';
}

function bitsField(setup: Setup, sector: Sector, set: number): Field {
  const bits = sector.bits(set);
  const names = setup.variant === 'example' ? { written: 0, unused: 1 } : SET_STATUS;
  const name = Object.entries(names).find(([, value]) => value === bits)?.[0];
  const digits = bits.toString(2).padStart(bitsPerSet(setup), '0');
  return field('status bits', 'status', sector.statusWord(set), WORD, `${digits} (${name})`);
}
