// Which bytes are the newest. The driver never asks, which is how it comes to erase the wrong page.
import type { Page, StoreRecord } from '../../../store';
import type { Bank } from './bank';

/** The page that holds the bank's newest values, even if it has lost its current mark. */
export function livePage(bank: Bank, pages: Page[]): number | undefined {
  const current = bank.currentPages();
  const filled = current.filter((page) => pages[page].records.length);
  if (filled.length) return filled.reduce((lower, higher) => better(bank, lower, higher));
  if (current.length) return current[0];
  // A page that an erase has begun on has lost its first slots as well as its header.
  const whole = bank.ring.all.filter((page) => pages[page].records[0]?.offset === bank.firstSlot(page));
  return whole.find((page) => bank.status(page) !== 0xff) ?? whole[0];
}

function better(bank: Bank, lower: number, higher: number): number {
  // An erase only sets bits, so a count with a bit that page 0's lacks belongs to a page that was being erased.
  const wrapped =
    lower === 0 && (bank.count(0) === bank.count(higher) + 1 || (bank.count(higher) & ~bank.count(0)) !== 0);
  const [older, newer] = wrapped ? [higher, lower] : [lower, higher];
  const miscopied = bank.firstPackedKey !== bank.firstKey;
  return miscopied && bank.nextSlot(older) === undefined ? older : newer;
}

/**
 * Records are written from the front with no gap. Those behind a gap that run to the very end of the page are
 * from its last use, when it was full; otherwise the gap is the damage, and they are the newest.
 */
export function splitAtGap(bank: Bank, page: Page): { own: StoreRecord[]; leftovers: StoreRecord[] } {
  const { records } = page;
  const gap = firstBehindGap(bank, page);
  const last = records.at(-1);
  const stale = gap >= 0 && last && last.offset + last.length === page.offset + page.length;
  return stale ? { own: records.slice(0, gap), leftovers: records.slice(gap) } : { own: records, leftovers: [] };
}

/** The index of the first record that has a blank slot before it, or -1. */
export function firstBehindGap({ family }: Bank, page: Page): number {
  return page.records.findIndex(({ offset }, i) => offset !== page.offset + family.headerSize + i * family.slotSize);
}
