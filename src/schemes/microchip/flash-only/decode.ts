import type { Image } from '../../../flash/image';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Field, Page, Store, StoreRecord } from '../../store';
import { diagnose } from './diagnose';
import {
  byAge,
  computedCrc,
  COUNTER_SIZE,
  CRC_SIZE,
  newestCopies,
  readCopies,
  storedCrc,
  valueOf,
  VERSION_AT,
  type Copy,
  type Setup,
} from './format';

export function decode(image: Image, setup: Setup): Store {
  const { pageSize, slotsPerPage, slotSize } = setup;
  const copies = readCopies(image, setup);
  const newest = newestCopies(copies);
  const pages = Array.from({ length: setup.pageCount }, (_, block): Page => {
    const span = { offset: block * pageSize, length: pageSize };
    return { name: `Block ${block}`, ...span, status: 'blank', role: 'spare', used: 0, fields: [], records: [] };
  });
  const decoded = copies.map((copy) => ({ copy, record: decodeCopy(image, setup, copy) }));
  for (const { copy, record } of decoded) {
    const page = pages[Math.floor(copy.slot / slotsPerPage)];
    page.records.push(record);
    page.used = copy.offset + slotSize - page.offset;
    if (copy === newest.at(-1)) Object.assign(page, { status: 'newest', role: 'live' });
    else if (page.role !== 'live' && copy.sound) Object.assign(page, { status: 'older', role: 'retired' });
    else if (page.role === 'spare') Object.assign(page, { status: 'no sound copy', role: 'damaged' });
  }
  const history = newestWins(decoded.sort((a, b) => byAge(a.copy, b.copy)).map(({ record }) => record));
  return { pages, history, findings: diagnose(image, setup, copies, newest) };
}

function decodeCopy(image: Image, setup: Setup, copy: Copy): StoreRecord {
  const { offset, structure, sound } = copy;
  const unfinished = image.isErased(offset + structure.checks[structure.checks.length - 1].at, CRC_SIZE);
  const numbered = (name: string, part: number): string => (structure.checks.length > 1 ? `${name} ${part + 1}` : name);
  const fields = (): Field[] => [
    field('counter', 'other', offset, COUNTER_SIZE, String(copy.counter)),
    ...(setup.hasVersion ? [field('version', 'status', offset + VERSION_AT, 1, String(copy.version))] : []),
    ...structure.checks.flatMap((check, part) => {
      const [stored, computed] = [storedCrc, computedCrc].map((crc) => crc(image, setup, offset, check));
      const values = structure.values[part];
      return [
        bytesField(image, numbered('values', part), 'value', offset + values.offset, values.length),
        checksumField(numbered('CRC', part), offset + check.at, CRC_SIZE, stored, computed),
      ];
    }),
  ];
  const status = sound ? 'current' : unfinished ? 'incomplete' : 'corrupt';
  return { offset, length: setup.slotSize, status, key: ONLY_KEY, value: valueOf(image, copy), checked: sound, fields };
}
