import { formatBytes, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { Ring } from '../../mechanisms/ring';
import { usedSlots } from '../../mechanisms/slots';
import type { Field, Page, PageRole, StoreRecord } from '../../store';
import { type Store } from '../../store';
import { diagnose } from './diagnose';
import { CRC_AT, LAST_KEY, lineAt, MARK_BYTE, MARKS, type Lines, type Setup, type State } from './format';
import { newestPage } from './pages';

export type StatePage = Page & { status: State };

const ROLES: Record<State, PageRole> = {
  ERASED: 'spare',
  RECEIVE: 'receiving',
  ACTIVE: 'live',
  VALID: 'live',
  ERASING: 'retired',
};

export function decode(image: Image, setup: Setup): Store {
  const ring = new Ring(setup.pageCount);
  const pages = ring.all.map((index) => decodePage(image, setup, index));
  const oldestFirst = ring.from(ring.next(newestPage(pages.map((page) => page.status))));
  const history = newestWins(oldestFirst.flatMap((index) => pages[index].records));
  return { pages, history, findings: diagnose(image, setup, pages, history) };
}

function decodePage(image: Image, setup: Setup, index: number): StatePage {
  const { lines, pageSize: length } = setup;
  const offset = index * length;
  const status = lines.state(image, offset);
  const records = usedSlots(image, lineAt(setup, index, 0), offset + length, lines.size).map((line) =>
    decodeLine(image, lines, line),
  );
  const used = (records.length + (status === 'ERASED' ? 0 : MARKS.length)) * lines.size;
  const fields = MARKS.map((mark, line) => markField(image, mark, offset + line * lines.size, lines.size));
  return { name: `Page ${index}`, offset, length, status, role: ROLES[status], used, fields, records };
}

function markField(image: Image, mark: string, offset: number, length: number): Field {
  const shown = (found: string): Field => field(`${mark} mark`, 'status', offset, length, found);
  if (image.isErased(offset, length)) return shown('not set');
  if (image.isFilled(offset, length, MARK_BYTE)) return shown('set');
  return { ...shown(formatBytes(image.view(offset, length))), expected: `all FF, or all ${hex(MARK_BYTE).slice(2)}` };
}

function decodeLine(image: Image, lines: Lines, offset: number): StoreRecord {
  const length = lines.size;
  if (lines.isZero(image, offset)) {
    const fields = (): Field[] => [bytesField(image, 'zeros', 'other', offset, length)];
    return { offset, length, status: 'internal', label: 'zero line', fields };
  }
  const key = image.u16(offset);
  const legal = key > 0 && key <= LAST_KEY;
  const sound = lines.isSound(image, offset);
  const names = lines.valueParts.length > 1 ? ['value, bytes 0 to 7', 'value, bytes 8 to 11'] : ['value'];
  return {
    offset,
    length,
    status: sound ? 'current' : 'corrupt',
    key: legal ? String(key) : undefined,
    label: legal ? undefined : 'no legal key',
    value: lines.value(image, offset),
    checked: sound,
    fields: () => [
      { ...field('key', 'key', offset, 2, hex(key, 4)), expected: legal ? undefined : `0x0001 to ${hex(LAST_KEY)}` },
      checksumField('CRC', offset + CRC_AT, 2, image.u16(offset + CRC_AT), lines.crcOf(image.bytes, offset)),
      ...lines.valueParts
        .map((part, i) => bytesField(image, names[i], 'value', offset + part.offset, part.length))
        .reverse(),
    ],
  };
}
