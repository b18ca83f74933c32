import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Page, PageRole, RecordStatus, Store } from '../../store';
import { diagnose } from './diagnose';
import { storeAmong, VALID, validSectors, type Setup } from './format';

export function decode(image: Image, setup: Setup): Store {
  const { ring, pageSize } = setup;
  const valid = validSectors(image, setup);
  const used = ring.all.filter((page) => !image.isErased(page * pageSize, pageSize));
  // A lone sector whose status is one bit off is the store, whatever the driver makes of it.
  const flipped = used.length === 1 && isOneBit(image.u8(used[0] * pageSize) ^ VALID) ? used[0] : undefined;
  const store =
    storeAmong(valid, ring) ?? valid.find((page) => !valid.includes(ring.next(page))) ?? valid.at(-1) ?? flipped;
  const next = valid.length && store !== undefined ? ring.next(store) : undefined;

  const pages = ring.all.map((page): Page => {
    if (!used.includes(page)) return sector(image, setup, page, 'blank', 'spare');
    if (valid.includes(page))
      return sector(image, setup, page, 'valid', page === store ? 'live' : 'retired', 'current');
    if (page === next) return sector(image, setup, page, 'not valid', 'receiving', 'incomplete');
    return sector(image, setup, page, 'not valid', 'damaged', page === store ? 'current' : 'corrupt');
  });
  const history = newestWins(ring.from((store ?? 0) + 1).flatMap((page) => pages[page].records));
  return { pages, history, findings: diagnose(image, setup, pages, valid) };
}

function isOneBit(bits: number): boolean {
  return bits > 0 && (bits & (bits - 1)) === 0;
}

function sector(
  image: Image,
  { pageSize }: Setup,
  page: number,
  status: string,
  role: PageRole,
  holds?: RecordStatus,
): Page {
  const offset = page * pageSize;
  const data = { offset: offset + 1, length: pageSize - 1 };
  const shown = field('status', 'status', offset, 1, `${hex(image.u8(offset), 2)} (${status})`);
  return {
    name: `Page ${page}`,
    offset,
    length: pageSize,
    status,
    role,
    used: holds ? pageSize : 0,
    fields: [status === 'not valid' ? { ...shown, expected: `${hex(VALID)} (valid)` } : shown],
    records: (holds ? [holds] : []).map((held) => ({
      ...data,
      status: held,
      key: ONLY_KEY,
      value: image.view(data.offset, data.length),
      fields: () => [bytesField(image, `addresses 1 to ${data.length}`, 'value', data.offset, data.length)],
    })),
  };
}
