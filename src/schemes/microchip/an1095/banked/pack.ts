// The pack: the newest value of each address moves to the next page, and the old page is erased.
import { concatBytes, equalBytes, roundUp, uintBytes } from '../../../../dump/bytes';
import { DriverError, type Flash } from '../../../../flash/flash';
import { blankBytes } from '../../../../flash/image';
import type { Bank } from './bank';
import { FAMILIES, NO_ADDRESS, slotBytes } from './family';

/** A key's value; `absent` if its page lacks it, `failed` if there is no such key or no current page. */
type Reading = Uint8Array | 'absent' | 'failed';

/** Gives back the pack's error and does not throw it, because most callers ignore it. */
export function pack(flash: Flash, banks: Bank[], bank: Bank, source: number): DriverError | undefined {
  const target = bank.packTarget(source);
  if (target === undefined) return new DriverError('expiredPage', `Every other page of ${bank.title} has expired.`);
  const read = packReader(banks, bank);
  if (bank.family.packsRows) copyRows(flash, bank, target, read);
  else copySlots(flash, bank, target, read);
  const mismatch = (what: string): DriverError =>
    new DriverError('writeError', `The pack’s ${what} in ${bank.name(target)} did not read back, so it stopped.`);
  if (!verify(bank, target, read)) return mismatch('copy');
  if (!writeNextHeader(flash, bank, source, target)) return mismatch('header');
  erasePage(flash, bank, source, 'its values have been copied');
  return bank.isExpired(target)
    ? new DriverError('expiredPage', `The pack is done, but ${bank.name(target)} has reached the cycle limit.`)
    : undefined;
}

export function erasePage(flash: Flash, bank: Bank, page: number, why: string): void {
  flash.erase(bank.start(page), bank.setup.pageSize, `Erase ${bank.name(page)}: ${why}.`);
}

/** `beside` is the header's fourth byte, which holds nothing. */
export function writeHeader(
  flash: Flash,
  bank: Bank,
  page: number,
  header: { status: number; count: number; beside: number },
  why: string,
): void {
  const { family } = bank;
  const start = bank.start(page);
  const bytes = blankBytes(family.headerSize, family.erased);
  bytes.set([header.status, header.beside], family.statusAt);
  bytes.set(uintBytes(header.count, 2), family.countAt);
  const mark = `Mark ${bank.name(page)} current: ${why}.`;
  if (family !== FAMILIES.pic18) return flash.program(start, bytes, mark);
  flash.program(start, bytes.subarray(0, 2), mark);
  flash.program(start + 2, bytes.subarray(2), `Write the cycle count of ${bank.name(page)}.`);
}

/** Reads by address as the pack does, which with the built-in 255 can land in another bank or in none. */
function packReader(banks: Bank[], packed: Bank): (address: number) => Reading {
  const { addressesPerBank } = packed.setup;
  const seen = new Map<Bank, Map<number, Uint8Array>>();
  return (address) => {
    const key = packed.firstPackedKey + address;
    const bank = banks.at(Math.floor(key / addressesPerBank));
    const page = bank?.activePage();
    if (!bank || page === undefined) return 'failed';
    const values = seen.get(bank) ?? bank.readAll(page);
    seen.set(bank, values);
    return values.get(key % addressesPerBank) ?? 'absent';
  };
}

function allOnes(bank: Bank): Uint8Array {
  return new Uint8Array(bank.family.valueSize).fill(0xff);
}

function copyRows(flash: Flash, bank: Bank, target: number, read: (address: number) => Reading): void {
  const { family } = bank;
  const { addressesPerBank, rowSize = family.slotSize } = bank.setup;
  const parts = [blankBytes(family.headerSize, family.erased)];
  for (let address = 0; address < addressesPerBank; address++) {
    const value = read(address);
    if (value !== 'absent') parts.push(slotBytes(family, address, value === 'failed' ? allOnes(bank) : value));
  }
  const copy = concatBytes(parts);
  // With addresses left to try, the driver opens another row before it knows that they are all absent.
  const opensRow = read(addressesPerBank - 1) === 'absent';
  const rows = blankBytes(roundUp(copy.length + Number(opensRow), rowSize), family.erased);
  rows.set(copy);
  for (let at = 0; at < rows.length; at += rowSize) {
    const why = `Program row ${at / rowSize} of ${bank.name(target)} with the packed values.`;
    flash.program(bank.start(target) + at, rows.subarray(at, at + rowSize), why);
  }
}

function copySlots(flash: Flash, bank: Bank, target: number, read: (address: number) => Reading): void {
  const { family } = bank;
  const why = `Program all ones over the header of ${bank.name(target)}, which changes nothing.`;
  flash.program(bank.start(target), blankBytes(family.headerSize, family.erased), why);
  let slot = bank.firstSlot(target);
  for (let address = 0; address < bank.setup.addressesPerBank; address++) {
    const value = read(address);
    if (typeof value === 'string') continue;
    flash.program(slot, slotBytes(family, address, value), `Copy key ${bank.firstKey + address}.`);
    slot += family.slotSize;
  }
}

function verify(bank: Bank, target: number, read: (address: number) => Reading): boolean {
  const { family } = bank;
  // The dsPIC33A driver starts at the header, and an erased one ends its check at once.
  const first = family === FAMILIES.dspic33a ? bank.start(target) : bank.firstSlot(target);
  for (let slot = first; slot < bank.end(target) && bank.address(slot) !== NO_ADDRESS; slot += family.slotSize) {
    const value = read(bank.address(slot));
    const expected = typeof value !== 'string' ? value : family.packsRows ? allOnes(bank) : undefined;
    if (!equalBytes(bank.value(slot), expected)) return false;
  }
  return true;
}

/** Returns whether the header reads back. */
function writeNextHeader(flash: Flash, bank: Bank, source: number, target: number): boolean {
  const { family } = bank;
  const raised = bank.count(source) + Number(target === 0);
  // The dsPIC33A driver counts in 32 bits, so its count carries into the status byte.
  const carries = raised > 0xffff && family === FAMILIES.dspic33a;
  const count = raised & 0xffff;
  const expires = carries || count >= bank.setup.cycleLimit - 1;
  const status = (bank.status(source) | Number(carries)) & ~(expires ? family.expired : 0);
  const beside = family === FAMILIES.pic18 ? flash.u8(bank.start(source) + 1) : 0;
  const why = `the copy is complete${expires ? ', and its count has reached the limit' : ''}`;
  writeHeader(flash, bank, target, { status, count, beside }, why);
  return !carries && bank.status(target) === status && bank.count(target) === count;
}
