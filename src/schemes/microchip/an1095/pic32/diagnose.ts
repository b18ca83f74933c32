import { count, hex } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import type { Finding } from '../../../findings';
import type { Page, StoreRecord } from '../../../store';
import { reportRecords, spareNotBlank } from '../diagnose';
import { FINDINGS } from '../findings';
import { NO_TAG, RECORD_COUNT, RING, type Pic32Page } from './format';

export type State = 'current' | 'closed' | 'spare' | 'zeroed';

export interface DecodedPage {
  page: Page;
  raw: Pic32Page;
  index: number;
  state: State;
}

/** `live` are the pages whose records count, oldest first. The findings that tell the story come first. */
export function diagnose(image: Image, pages: DecodedPage[], live: DecodedPage[]): Finding[] {
  const newest = live.at(-1);
  const expired = pages.filter(({ raw, state }) => raw.isExpired && state !== 'zeroed');
  const dirty = pages.filter((one) => one.state === 'spare' && one.page.records.length && !live.includes(one));
  return [
    ...expired.map(({ page, raw }) => {
      const message = `${page.name} has the header ${hex(raw.header, 8)}, which marks it expired.`;
      return FINDINGS.report('expired', message, page.fields[0]);
    }),
    ...live.flatMap((one) => lostMark(one)),
    ...recordFindings(image, live),
    ...(newest ? stateFindings(pages, newest) : unformatted(pages)),
    // What an interrupted pack has left in its target is part of that story.
    ...(newest?.raw.isFull ? [] : dirty.map(({ page }) => spareNotBlank(image, page))),
    ...(newest?.raw.isActive ? pages.flatMap((one) => headerFindings(one)) : []),
  ];
}

function lostMark({ page, raw, state }: DecodedPage): Finding[] {
  if (state === 'current' || state === 'closed') return [];
  const message = `${page.name} holds ${count(page.records.length, 'record')}, but its header is ${hex(raw.header, 8)}.`;
  return [FINDINGS.report(state === 'zeroed' ? 'header-zero' : 'mark-lost', message, page.fields[0])];
}

function unformatted(pages: DecodedPage[]): Finding[] {
  const begun = pages.find(({ raw }) => raw.header !== 0 && raw.header !== 0xffffffff);
  if (!begun) return [];
  const message = `${begun.page.name} has the header ${hex(begun.raw.header, 8)}, but no page is active.`;
  return [FINDINGS.report('format-interrupted', message, begun.page.fields[0])];
}

function stateFindings(pages: DecodedPage[], newest: DecodedPage): Finding[] {
  const { page, raw, state } = newest;
  const report = (name: keyof typeof FINDINGS.kinds, message: string, about = page): Finding[] => [
    FINDINGS.report(name, message, about.fields[0]),
  ];
  if (state === 'closed') {
    const message = `${page.name} is closed, and no page is current.`;
    return report(raw.isFull ? 'switch-interrupted' : 'mark-lost', message);
  }
  if (state !== 'current') return [];
  const active = pages.filter((one) => one.state === 'current' || one.state === 'closed');
  const empty = active.find((one) => one !== newest && !one.page.records.length);
  if (empty) return report('empty-page-current', `${empty.page.name} is active, but holds no record.`, empty.page);
  const next = pages[RING.next(newest.index)];
  if (active.length === RING.size) {
    const old = pages[RING.previous(newest.index)].page;
    const broken = old.records.filter(({ checked }) => !checked).length;
    const torn = `${page.name} is the newest, and ${old.name.toLowerCase()} has ${count(broken, 'broken record')}.`;
    if (broken) return report('pages-disagree', torn, old);
    return report('old-page-not-erased', `All three pages are active; page ${newest.index} is the newest.`, next.page);
  }
  if (raw.isFull && active.length === 1) return report('switch-not-begun', `${page.name} is full, and is not closed.`);
  const held = `page ${next.index}, where the pack goes, holds ${count(next.page.records.length, 'record')}`;
  if (raw.isFull) return report('writes-blocked', `${page.name} is full and still current; ${held}.`);
  return active.includes(next) ? report('stale-page', `${page.name} is current, and ${held}.`, next.page) : [];
}

function recordFindings(image: Image, live: DecodedPage[]): Finding[] {
  const records = live.flatMap(({ page }) => page.records);
  const newest = new Set(new Map(records.map((record) => [record.key, record])).values());
  const broken = records.filter(({ key, checked }) => key !== undefined && !checked);
  const hiding = (status: string): StoreRecord[] => broken.filter((one) => newest.has(one) && one.status === status);
  const replaced = broken.filter((one) => !newest.has(one));
  const keyless = records.filter(({ key }) => key === undefined);
  const last = live.at(-1);
  const { untagged, behindGap } = last ? inFreeSpace(last) : { untagged: [], behindGap: [] };
  const torn = keyless.filter((one) => !untagged.includes(one));
  return [
    ...reportRecords('value-not-written', image, hiding('incomplete'), 'has a tag, but its value is still erased'),
    ...reportRecords('bad-checksum', image, hiding('corrupt'), 'does not match the checksum in its tag'),
    ...reportRecords('gap-in-log', image, behindGap, 'lies behind a blank tag'),
    ...reportRecords('slot-looks-free', image, untagged, 'has a value but no tag'),
    ...reportRecords('bad-address', image, torn, 'has no legal key in its tag'),
    ...reportRecords('old-record-damaged', image, replaced, 'does not match the checksum in its tag'),
  ];
}

/** The records that lie where the driver has yet to write. */
function inFreeSpace({ page, raw }: DecodedPage): { untagged: StoreRecord[]; behindGap: StoreRecord[] } {
  const next = raw.nextRecord();
  const beyond = next < RECORD_COUNT ? page.records.filter(({ offset }) => offset >= raw.valueAt(next)) : [];
  const hasTag = ({ offset }: StoreRecord): boolean => raw.tag((offset - raw.valueAt(0)) / 4) !== NO_TAG;
  return { untagged: beyond.filter((one) => !hasTag(one)), behindGap: beyond.filter(hasTag) };
}

function headerFindings({ page, raw, state }: DecodedPage): Finding[] {
  const [status, counter] = page.fields;
  const message = `${page.name} has the header ${hex(raw.header, 8)}.`;
  // Of the status bits the driver programs only active, current and expired.
  const stray = ((raw.header >>> 16) | 0x16) !== 0xffff;
  if (stray && !(state === 'zeroed' && page.records.length)) return [FINDINGS.report('bad-header', message, status)];
  return raw.count === 0xffff ? [FINDINGS.report('count-not-written', message, counter)] : [];
}
