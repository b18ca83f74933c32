import { count, formatBytes, formatSize, hex } from '../../../dump/words';
import type { Image, Span } from '../../../flash/image';
import { currentRecords } from '../../mechanisms/history';
import { afterGaps } from '../../mechanisms/slots';
import { addressesOf, keysAt, placeOf } from '../../mechanisms/wording';
import type { History } from '../../store';
import type { StatusPage } from './decode';
import { clearErases } from './driver';
import type { FindingName } from './findings';
import { STATUS, type Setup, type Status } from './format';

type Seen = [FindingName, message: string, where: Span];

/** What is wrong, starting with what tells the story. */
export function* diagnose(image: Image, setup: Setup, pages: StatusPage[], history: History): Generator<Seen> {
  for (const page of pages.filter(({ zeroed }) => zeroed)) {
    yield ['page-zeroed', `${placeOf(image, page)} starts with ${formatSize(page.zeroed)} of zeros.`, page.fields[0]];
  }
  yield* pageStates(image, setup, pages);
  for (const [index, page] of pages.entries()) yield* pageContents(image, setup, page, index);

  const table = new Set(setup.keys?.map(String));
  const unlisted = setup.keys ? [...currentRecords(history)].filter(([key]) => !table.has(key)) : [];
  if (unlisted.length) {
    const keys = keysAt(image, unlisted, (key) => hex(Number(key), setup.slots.size));
    yield ['key-not-in-table', `The key table lacks ${keys}.`, unlisted[0][1]];
  }
}

function* pageStates(image: Image, setup: Setup, pages: StatusPage[]): Generator<Seen> {
  const those = (status: Status): StatusPage[] => pages.filter((page) => page.status === status);
  const [valid, receiving, other] = [those('VALID'), those('RECEIVE'), those('OTHER')];
  const states = `The pages are ${pages.map((page) => page.status).join(' / ')}`;
  const legacy = setup.variant === 'cube-legacy';
  const isFull = (page: StatusPage): boolean => page.used === page.length;

  if (valid.length > 1) {
    if (!valid.some(({ zeroed }) => zeroed)) yield ['both-valid', `${states}; only one may be.`, valid[1].fields[0]];
  } else if (receiving.length === 1) {
    const [page] = receiving;
    const old = pages.at(pages.indexOf(page) - 1) ?? page;
    const message = `${states}; ${count(page.records.length, 'record')} had reached ${image.at(page.offset)}.`;
    if (old.status === 'VALID' ? !isFull(old) : old.filled) {
      const remains = `${placeOf(image, old)} was full when the transfer began; it is now ${old.status}`;
      yield ['old-page-torn', `${remains}, with ${count(old.used / setup.slots.size, 'slot')} in use.`, old];
    }
    if (legacy && old === pages[1] && old.status === 'VALID') yield ['second-boot-formats', message, page.fields[0]];
    else if (!other.length) yield ['transfer-interrupted', message, page.fields[0]];
  } else if (!valid.length && !other.length && pages.some((page) => page.records.length)) {
    yield ['no-valid-page', `${states}.`, pages[0].fields[0]];
  }

  for (const page of receiving.length === 1 ? [] : other) {
    const message = `${placeOf(image, page)} has the status ${formatBytes(image.view(page.offset, STATUS.length))}.`;
    const towardsReceive = (image.u16(page.offset) & 0xeeee) === 0xeeee && !page.records.length;
    const alone = page.records.length > 0 && those('ERASED').length === pages.length - 1;
    if (towardsReceive && valid.some(isFull)) yield ['receive-mark-torn', message, page.fields[0]];
    else yield [alone ? 'live-status-damaged' : 'bad-status', message, page.fields[0]];
  }
  if (legacy && pages[1].status === 'VALID' && pages[0].status !== 'ERASED') {
    yield ['writes-unread', `${placeOf(image, pages[1])} stays VALID after the next boot.`, pages[1].fields[0]];
  }
}

function* pageContents(image: Image, setup: Setup, page: StatusPage, index: number): Generator<Seen> {
  const { status, records } = page;
  if (status === 'ERASED' && records.length) {
    const message = `${placeOf(image, page)} is marked ERASED, but has ${count(records.length, 'used slot')}.`;
    yield [clearErases(image, setup, index) ? 'spare-not-blank' : 'leftovers-missed', message, records[0]];
  }
  if (status === 'ERASED' || status === 'OTHER') return;
  const [above] = afterGaps(records, page.offset + setup.slots.size);
  if (above && !page.zeroed) {
    yield [
      'gap',
      `${placeOf(image, page)} has a free slot just below the used one at ${image.at(above.offset)}.`,
      above,
    ];
  }
  const incomplete = records.filter((record) => record.status === 'incomplete');
  if (incomplete.length) {
    const message = `${page.name} has ${count(incomplete.length, 'slot')} with a value but no key`;
    yield ['record-incomplete', `${message}, at ${addressesOf(image, incomplete)}.`, incomplete[0]];
  }
}
