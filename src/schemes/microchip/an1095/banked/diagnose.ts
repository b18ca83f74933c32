import { equalBytes } from '../../../../dump/bytes';
import { count, formatBytes, hex, listOf } from '../../../../dump/words';
import { type Image } from '../../../../flash/image';
import type { Finding } from '../../../findings';
import { reportFirst } from '../../../mechanisms/repeats';
import type { Page } from '../../../store';
import { reportRecords, spareNotBlank } from '../diagnose';
import { FINDINGS } from '../findings';
import type { Bank } from './bank';
import { looksFree, NO_COUNT } from './family';
import { firstBehindGap, splitAtGap } from './newest';

/** `live` is the page with the newest values. */
export function diagnose(bank: Bank, pages: Page[], live: number | undefined): Finding[] {
  const { image, setup } = bank;
  const span = { offset: bank.start(0), length: setup.pageCount * setup.pageSize };
  if (image.isFilled(span.offset, span.length, 0)) {
    return [FINDINGS.report('all-zero', `Every byte of ${bank.title}, from ${image.at(span.offset)}, is 0.`, span)];
  }
  const full = live !== undefined && bank.currentPages().length === 1 && bank.nextSlot(live) === undefined;
  // What an interrupted pack has left in its target is part of that story.
  const explained = full ? bank.packTarget(live) : live;
  const dirty = bank.ring.all.filter((page) => page !== live && page !== explained && !bank.isCurrent(page));
  return [
    ...(live === undefined ? unformatted(bank, pages) : stateFindings(bank, pages, live)),
    ...(full ? [fullPage(bank, pages, live)] : []),
    ...(live === undefined ? [] : [...recordFindings(bank, pages[live]), ...shortBankFindings(bank, pages, live)]),
    ...dirty.flatMap((page) => (pages[page].records.length ? spareNotBlank(image, pages[page]) : [])),
    ...bank.ring.all.flatMap((page) => headerFindings(bank, page, pages[page])),
    ...wearFindings(bank, pages),
  ];
}

/** `banks` holds the pages of each bank. */
export function blankBanks(image: Image, banks: Page[][]): Finding[] {
  if (!banks.flat().some(({ records }) => records.length)) return [];
  const blank = banks.flatMap((pages, bank) =>
    pages.some(({ used }) => used) ? [] : { ...pages[0].fields[0], bank, start: pages[0].offset },
  );
  return reportFirst(
    FINDINGS,
    'bank-blank',
    blank,
    ({ bank, start }) => `Bank ${bank} at ${image.at(start)} is erased.`,
  );
}

function unformatted(bank: Bank, [first]: Page[]): Finding[] {
  if (!first.used || first.records.length) return [];
  const message = `${first.name} has the header ${headerOf(bank, first)}, which is not yet current.`;
  return [FINDINGS.report('format-interrupted', message, first.fields[0])];
}

function headerOf({ image }: Bank, page: Page): string {
  return formatBytes(image.view(page.offset, 4));
}

function stateFindings(bank: Bank, pages: Page[], live: number): Finding[] {
  const current = bank.currentPages();
  const { name, records, fields } = pages[live];
  if (current.length === 0) {
    const message = `${name} holds ${count(records.length, 'record')}, but its status is ${hex(bank.status(live), 2)}.`;
    return [FINDINGS.report('mark-lost', message, fields[0])];
  }
  const other = current.find((page) => page !== live);
  if (other === undefined) return [];
  const marked = `In ${bank.title}, pages ${listOf(current.map(String))} are marked current`;
  const where = pages[other].fields[0];
  if (current.length > 2) return [FINDINGS.report('too-many-current', `${marked}.`, where)];
  if (!pages[other].records.length) {
    return [FINDINGS.report('empty-page-current', `${marked}, but page ${other} holds no record.`, where)];
  }
  // A short bank's copy never agrees with its source.
  const differing = bank.firstPackedKey === bank.firstKey ? differences(bank, live, other) : 0;
  if (!differing) return [FINDINGS.report('old-page-not-erased', `${marked}; page ${live} holds every value.`, where)];
  const message = `${marked}; page ${live} is the newer, and page ${other} differs from it in ${count(differing, 'key')}.`;
  return [FINDINGS.report('pages-disagree', message, where)];
}

function differences(bank: Bank, one: number, other: number): number {
  const [these, those] = [bank.readAll(one), bank.readAll(other)];
  const addresses = new Set([...these.keys(), ...those.keys()]);
  return [...addresses].filter((address) => !equalBytes(these.get(address), those.get(address))).length;
}

function fullPage(bank: Bank, pages: Page[], live: number): Finding {
  const target = bank.packTarget(live);
  const progress =
    target === undefined
      ? 'every other page has expired'
      : `page ${target}, where the pack goes, holds ${count(pages[target].records.length, 'record')}`;
  const message = `${pages[live].name} is full and still current; ${progress}.`;
  return FINDINGS.report(bank.family.packsRows ? 'writes-blocked' : 'pack-interrupted', message, pages[live].fields[0]);
}

function recordFindings(bank: Bank, page: Page): Finding[] {
  const { image, family } = bank;
  const gap = firstBehindGap(bank, page);
  const { leftovers } = splitAtGap(bank, page);
  const behindHole = gap < 0 || leftovers.length ? [] : page.records.slice(gap);
  const seemFree = page.records.filter(({ offset }) => looksFree(image, family, offset));
  const torn = page.records.filter(({ offset, status }) => status !== 'current' && !looksFree(image, family, offset));
  return [
    ...reportRecords('leftover-records', image, leftovers, 'lies behind the free space, at the end of the page'),
    ...reportRecords('gap-in-log', image, behindHole, 'lies behind a blank slot'),
    ...reportRecords('slot-looks-free', image, seemFree, 'is not blank, though the driver takes it for free'),
    ...reportRecords('bad-address', image, torn, `has no address from 0 to ${bank.setup.addressesPerBank - 1}`),
  ];
}

function shortBankFindings(bank: Bank, pages: Page[], live: number): Finding[] {
  const { firstKey, firstPackedKey } = bank;
  if (firstPackedKey === firstKey) return [];
  const wrapped = bank.count(live) > 0 && bank.count(live) !== NO_COUNT && pages[live].records.length > 0;
  const packed = wrapped || live > 0 || bank.currentPages().some((page) => page > 0 && pages[page].records.length);
  const fault = `A pack of bank ${bank.index} copies keys from ${firstPackedKey} on, though its own start at ${firstKey}`;
  const message = `${fault}; it has ${packed ? 'been packed' : 'not been packed yet'}.`;
  return [FINDINGS.report(packed ? 'bank-miscopied' : 'bank-at-risk', message, pages[live].fields[0])];
}

function headerFindings(bank: Bank, index: number, page: Page): Finding[] {
  const [status, counter] = page.fields;
  const current = bank.isCurrent(index);
  if (status.expected || (!current && bank.count(index) !== NO_COUNT)) {
    return [FINDINGS.report('bad-header', `${page.name} has the header ${headerOf(bank, page)}.`, status)];
  }
  if (!current || bank.count(index) !== NO_COUNT) return [];
  return [FINDINGS.report('count-not-written', `${page.name} is current, with the cycle count 0xFFFF.`, counter)];
}

function wearFindings(bank: Bank, pages: Page[]): Finding[] {
  const expired = bank.ring.all.filter((page) => bank.isExpired(page));
  if (!expired.length) return [];
  const [first] = expired;
  const where = pages[first].fields[0];
  if (expired.length === pages.length) {
    return [FINDINGS.report('expired', `Every page of ${bank.title} is marked expired.`, where)];
  }
  const counts = `its cycle count is ${bank.count(first)}, and the limit ${bank.setup.cycleLimit}`;
  return [FINDINGS.report('expiry-mark', `${pages[first].name} is marked expired; ${counts}.`, where)];
}
