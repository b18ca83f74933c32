import { equalBytes } from '../../../../dump/bytes';
import { DriverError, type Flash } from '../../../../flash/flash';
import { accountOf } from '../../../mechanisms/driving';
import type { Driver, Values } from '../../../scheme';
import type { Setup } from '../params';
import { banksOf, type Bank } from './bank';
import { currentStatus, FAMILIES, slotBytes, type Family } from './family';
import { erasePage, pack, writeHeader } from './pack';

export class BankedDriver implements Driver {
  readonly calls?: Driver['calls'];
  private readonly banks: Bank[];

  constructor(
    private readonly flash: Flash,
    private readonly family: Family,
    private readonly setup: Setup,
  ) {
    this.banks = banksOf(flash, family, setup);
    // Only the older drivers let the application call the pack.
    if (family.packsRows) this.calls = { pack: (key = '0') => this.packOnRequest(this.bankOf(key)) };
  }

  boot(): string {
    return accountOf(...this.banks.map((bank) => this.bootBank(bank)));
  }

  readAll(): Values {
    const values: Values = new Map();
    for (const bank of this.banks) {
      const page = bank.activePage();
      if (page === undefined) continue;
      bank.readAll(page).forEach((value, address) => values.set(String(bank.firstKey + address), value));
    }
    return values;
  }

  write(key: string, value: Uint8Array): void {
    const { flash, family } = this;
    const bank = this.bankOf(key);
    const address = Number(key) - bank.firstKey;
    let page = this.activePage(bank);
    let slot = bank.nextSlot(page);
    if (slot === undefined && !family.packsRows) {
      erasePage(flash, bank, bank.ring.next(page), `page ${page} is full, and is packed into it`);
      pack(flash, this.banks, bank, page);
      page = this.activePage(bank);
      slot = bank.nextSlot(page);
    }
    if (equalBytes(bank.read(page, address), value)) return;
    if (slot === undefined) {
      throw family.packsRows
        ? new DriverError('packSkipped', `There is no free slot in ${bank.name(page)}, and the write does not pack.`)
        : new DriverError('unspecified', 'What the driver does when a pack frees no slot is not known.');
    }
    flash.program(slot, slotBytes(family, address, value), `Write key ${key}.`);
    if (bank.address(slot) !== address || !equalBytes(bank.value(slot), value)) {
      throw new DriverError('writeError', `The slot at ${flash.at(slot)} was not blank, and reads back wrong.`);
    }
    if (slot + family.slotSize < bank.end(page)) return;
    const error = pack(flash, this.banks, bank, page);
    if (error && family === FAMILIES.dspic33a) throw error;
  }

  /** Returns what it did, if anything. */
  private bootBank(bank: Bank): string | undefined {
    const { flash, family } = this;
    if (bank.ring.all.every((page) => bank.isExpired(page))) {
      throw new DriverError('expiredPage', `Every page of ${bank.title} is marked expired.`);
    }
    const current = bank.currentPages();
    if (current.length > 2) {
      throw new DriverError('pageCorrupt', `In ${bank.title}, ${current.length} pages are marked current.`);
    }
    if (current.length === 1) return undefined;
    if (current.length === 0) {
      const header = { status: currentStatus(family), count: 0, beside: family === FAMILIES.pic18 ? 0xff : 0 };
      erasePage(flash, bank, 0, 'no page is current, so the driver formats');
      writeHeader(flash, bank, 0, header, 'an empty store starts here');
      return `formats ${bank.title}`;
    }
    const [lower, higher] = current;
    const dropped = lower === 0 && higher === bank.ring.size - 1 ? 0 : lower + 1;
    erasePage(flash, bank, dropped, `pages ${lower} and ${higher} are both current`);
    const kept = this.activePage(bank);
    if (bank.nextSlot(kept) !== undefined) return `erases ${bank.name(dropped)}`;
    pack(flash, this.banks, bank, kept);
    return `erases ${bank.name(dropped)} and ${bank.isCurrent(kept) ? 'fails to pack' : 'packs'} page ${kept}`;
  }

  private packOnRequest(bank: Bank): void {
    const page = bank.activePage();
    if (page === undefined) throw new DriverError('packBeforeInit', `No page of ${bank.title} is current.`);
    const error = pack(this.flash, this.banks, bank, page);
    if (error && bank.isCurrent(page)) throw error;
  }

  private bankOf(key: string): Bank {
    return this.banks[Math.floor(Number(key) / this.setup.addressesPerBank)];
  }

  private activePage(bank: Bank): number {
    const page = bank.activePage();
    if (page === undefined) throw new DriverError('pageCorrupt', `No page of ${bank.title} is current.`);
    return page;
  }
}
