import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { usedSlots } from '../../mechanisms/slots';
import type { Field, PageRole, Store, StoreRecord } from '../../store';
import { diagnose, type Sector } from './diagnose';
import {
  checksumOf,
  DATA_AT,
  FLAG_OFFSETS,
  FREE,
  HEADER_SIZE,
  ID_AT,
  isSound,
  OVERHEAD,
  SET,
  stateOf,
  type Setup,
  type State,
} from './format';

const ROLES: Record<State, PageRole> = {
  empty: 'spare',
  initializing: 'receiving',
  valid: 'live',
  invalid: 'retired',
  garbled: 'damaged',
};

/** An initializing page holds only copies, for the write that set the transfer off comes after it. */
const OLDEST_FIRST: State[] = ['empty', 'invalid', 'garbled', 'initializing', 'valid'];

export function decode(image: Image, setup: Setup): Store {
  const pages = setup.pages.map((_, index) => decodePage(image, setup, index));
  const rank = (page: Sector): number => OLDEST_FIRST.indexOf(page.status);
  // Between equals the emptier page is newer, and then page 0, which the driver keeps.
  const oldestFirst = pages.toSorted((a, b) => rank(a) - rank(b) || b.used - a.used || b.offset - a.offset);
  const history = newestWins(oldestFirst.flatMap((page) => page.records));
  return { pages, history, findings: diagnose(image, setup, pages) };
}

function decodePage(image: Image, { pages, pageSize, recordSize }: Setup, index: number): Sector {
  const offset = pages[index];
  const status = stateOf(image, offset);
  const records = usedSlots(image, offset + HEADER_SIZE, offset + pageSize, recordSize).map((slot) =>
    decodeRecord(image, slot, recordSize),
  );
  if (status !== 'valid') distrustChance(records);
  return {
    name: `Page ${index}`,
    offset,
    length: pageSize,
    status,
    role: ROLES[status],
    used: (status === 'empty' ? 0 : HEADER_SIZE) + records.length * recordSize,
    fields: FLAG_OFFSETS.map((at, i) => flagField(image, `flag ${i + 1}`, offset + at)),
    records,
  };
}

/** In the rubble of a torn erase, one record in 256 still passes the 8-bit checksum. */
function distrustChance(records: StoreRecord[]): void {
  const sound = records.filter(({ checked }) => checked);
  if (sound.length * 16 > records.length) return;
  for (const record of sound) Object.assign(record, { status: 'corrupt', checked: false, label: 'amid damage' });
}

function decodeRecord(image: Image, offset: number, length: number): StoreRecord {
  const id = image.u16(offset + ID_AT);
  const flag = image.u8(offset);
  const sound = isSound(image, offset, length);
  const partlyProgrammed = flag !== SET && (flag & SET) === SET;
  const last = offset + length - 1;
  return {
    offset,
    length,
    status: sound ? 'current' : partlyProgrammed ? 'incomplete' : 'corrupt',
    key: String(id),
    value: image.view(offset + DATA_AT, length - OVERHEAD),
    checked: sound,
    fields: () => [
      { ...flagField(image, 'flag', offset), expected: flag === SET ? undefined : hex(SET) },
      field('id', 'key', offset + ID_AT, 2, String(id)),
      bytesField(image, 'data', 'value', offset + DATA_AT, length - OVERHEAD),
      checksumField('checksum', last, 1, image.u8(last), checksumOf(image.bytes, offset, length)),
    ],
  };
}

function flagField(image: Image, name: string, offset: number): Field {
  const flag = image.u8(offset);
  if (flag === SET || flag === FREE) {
    return field(name, 'status', offset, 1, `${hex(flag)} (${flag === SET ? 'set' : 'erased'})`);
  }
  return { ...field(name, 'status', offset, 1, hex(flag, 2)), expected: `${hex(SET)} or ${hex(FREE)}` };
}
