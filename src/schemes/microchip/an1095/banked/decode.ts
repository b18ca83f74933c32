import { hex } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import { bytesField, field } from '../../../mechanisms/fields';
import { newestWins, setAside } from '../../../mechanisms/history';
import type { Field, Page, PageRole, Store, StoreRecord } from '../../../store';
import { inStoryOrder } from '../diagnose';
import type { Setup } from '../params';
import { banksOf, type Bank } from './bank';
import { blankBanks, diagnose } from './diagnose';
import { currentStatus, isBlank, NO_ADDRESS, type Family } from './family';
import { livePage, splitAtGap } from './newest';

export function decodeBanked(image: Image, family: Family, setup: Setup): Store {
  const banks = banksOf(image, family, setup).map((bank) => decodeBank(bank));
  return {
    pages: banks.flatMap((bank) => bank.pages),
    history: newestWins(banks.flatMap((bank) => bank.oldestFirst)),
    findings: inStoryOrder([
      ...banks.flatMap((bank) => bank.findings),
      ...blankBanks(
        image,
        banks.map((bank) => bank.pages),
      ),
    ]),
  };
}

function decodeBank(bank: Bank): Omit<Store, 'history'> & { oldestFirst: StoreRecord[] } {
  const pages = bank.ring.all.map((page) => decodePage(bank, page));
  const live = livePage(bank, pages);
  const findings = diagnose(bank, pages, live);
  if (live === undefined) {
    for (const page of pages) setAside(page.records, 'superseded');
    return { pages, findings, oldestFirst: pages.flatMap((page) => page.records) };
  }
  const filling = bank.isCurrent(live) && bank.nextSlot(live) === undefined ? bank.packTarget(live) : undefined;
  const others = bank.ring.from(live).slice(1);
  for (const page of others) {
    if (!pages[page].records.length) continue;
    const unfinished = page === filling && !bank.isCurrent(page);
    setAside(pages[page].records, unfinished ? 'incomplete' : 'superseded');
    pages[page].role = unfinished ? 'receiving' : bank.isCurrent(page) ? 'retired' : 'damaged';
  }
  const { own, leftovers } = splitAtGap(bank, pages[live]);
  setAside(leftovers, 'superseded');
  return { pages, findings, oldestFirst: [...others.flatMap((page) => pages[page].records), ...leftovers, ...own] };
}

function decodePage(bank: Bank, page: number): Page {
  const { image, family, setup } = bank;
  const offset = bank.start(page);
  const length = setup.pageSize;
  const zeroed = image.isFilled(offset, length, 0);
  const records: StoreRecord[] = [];
  for (let slot = bank.firstSlot(page); slot < offset + length && !zeroed; slot += family.slotSize) {
    if (!isBlank(image, family, slot, family.slotSize)) records.push(decodeSlot(bank, slot));
  }
  const hasHeader = !isBlank(image, family, offset, family.headerSize);
  const used = zeroed ? length : records.length * family.slotSize + (hasHeader ? family.headerSize : 0);
  const idle: PageRole = bank.isExpired(page) ? 'retired' : used ? 'damaged' : 'spare';
  return {
    name: setup.bankCount > 1 ? `Bank ${bank.index}, page ${page}` : `Page ${page}`,
    offset,
    length,
    status: used ? statusName(bank, page) : 'erased',
    role: zeroed ? 'damaged' : bank.isCurrent(page) ? 'live' : idle,
    used,
    fields: headerFields(bank, page),
    records,
  };
}

function statusName(bank: Bank, page: number): string {
  return `${bank.isCurrent(page) ? 'current' : 'not current'}${bank.isExpired(page) ? ', expired' : ''}`;
}

function headerFields(bank: Bank, page: number): Field[] {
  const { family } = bank;
  const start = bank.start(page);
  const status = bank.status(page);
  const sound = status === 0xff || (status | family.expired) === currentStatus(family);
  const found = `${hex(status, 2)} (${status === 0xff ? 'erased' : statusName(bank, page)})`;
  const expected = sound ? undefined : `${hex(currentStatus(family), 2)} (current) or 0xFF (erased)`;
  return [
    { ...field('status', 'status', start + family.statusAt, 1, found), expected },
    field('cycle count', 'other', start + family.countAt, 2, String(bank.count(page))),
  ];
}

function decodeSlot(bank: Bank, offset: number): StoreRecord {
  const { image, family, setup } = bank;
  const address = bank.address(offset);
  const key = address < setup.addressesPerBank ? String(bank.firstKey + address) : undefined;
  const stored = image.uint(offset + family.addressAt, family.addressSize);
  const sound = stored < setup.addressesPerBank;
  const unwritten = address === NO_ADDRESS;
  return {
    offset,
    length: family.slotSize,
    status: sound ? 'current' : unwritten ? 'incomplete' : 'corrupt',
    key,
    label: key ? undefined : unwritten ? 'address not written' : 'address outside the bank',
    value: bank.value(offset),
    fields: () =>
      [
        {
          ...field('address', 'key', offset + family.addressAt, family.addressSize, String(stored)),
          expected: sound ? undefined : `0 to ${setup.addressesPerBank - 1}`,
        },
        bytesField(image, 'value', 'value', offset + family.valueAt, family.valueSize),
      ].sort((a, b) => a.offset - b.offset),
  };
}
