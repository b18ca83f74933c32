import { count, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Page, PageRole, RecordStatus, Store } from '../../store';
import { FINDINGS } from './findings';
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

function diagnose(image: Image, { ring, pageSize, defaults }: Setup, pages: Page[], valid: number[]): Finding[] {
  const having = (role: PageRole): Page[] => pages.filter((page) => page.role === role);
  const places = (some: Page[]): string => listOf(some.map(({ offset }) => image.at(offset)));
  const [live, retired, receiving, damaged] = [
    having('live'),
    having('retired'),
    having('receiving'),
    having('damaged'),
  ];
  const findings: Finding[] = [];
  if (retired.length && storeAmong(valid, ring) === undefined) {
    const message = `The sectors at ${places(valid.map((page) => pages[page]))} are all marked valid.`;
    findings.push(FINDINGS.report('several-valid', message, retired[0].fields[0]));
  } else if (retired.length) {
    const message = `The sector at ${places(retired)} is still valid, and so is the next, at ${places(live)}.`;
    findings.push(FINDINGS.report('old-copy-left', message, retired[0].fields[0]));
  }
  for (const page of receiving) {
    const message = `The sector at ${places([page])} is partly programmed, and its status is ${hex(image.u8(page.offset), 2)}.`;
    findings.push(FINDINGS.report('write-interrupted', message, page.fields[0]));
  }
  if (damaged.length) {
    const message =
      `There is data but no valid status in ${count(damaged.length, 'sector')}, at ${places(damaged)}; ` +
      `the first has the status ${hex(image.u8(damaged[0].offset), 2)}.`;
    findings.push(
      FINDINGS.report(valid.length ? 'sector-not-blank' : 'no-valid-sector', message, damaged[0].fields[0]),
    );
  }
  if (defaults && live[0] === pages[0] && image.isErased(1, pageSize - 1)) {
    findings.push(
      FINDINGS.report('defaults-pending', `The store at ${image.at(0)} holds only 0xFF.`, pages[0].records[0]),
    );
  }
  return findings;
}
