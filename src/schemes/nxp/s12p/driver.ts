import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf, notStarted, unspecified } from '../../mechanisms/driving';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Driver, Values } from '../../scheme';
import { storeAmong, VALID, validSectors, type Setup } from './format';

export class S12pDriver implements Driver {
  readonly calls = {
    /** EEEWrite. Its value is two bytes: the address, then the data. */
    writeByte: (_key?: string, value?: Uint8Array): void => {
      if (value?.length !== 2 || value[0] === 0 || value[0] >= this.setup.pageSize) {
        throw new DriverError('EEE_BadAddress', 'The value must be an address other than 0 and then one data byte.');
      }
      this.change(value[0], value.subarray(1));
    },
    enableDelayedWrite: (): void => {
      this.delayed = true;
    },
    flush: (): void => {
      if (!this.delayed) throw new DriverError('EEE_FlushBufferErr', 'Delayed writing has not been enabled.');
      this.delayed = false;
      this.save(this.started());
    },
  };

  /** The valid sector and its copy in RAM, which serves every read. */
  private store?: { page: number; buffer: Uint8Array };
  private delayed = false;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {}

  boot(): string {
    const { pageSize, defaults } = this.setup;
    const [page, account] = this.recover();
    this.store = { page, buffer: this.flash.copy(page * pageSize, pageSize) };
    if (!defaults || page !== 0 || !this.flash.isErased(1, pageSize - 1)) return accountOf(account);
    this.change(1, defaults.subarray(1));
    return accountOf(account, 'writes the default data');
  }

  readAll(): Values {
    return new Map(this.store ? [[ONLY_KEY, this.store.buffer.slice(1)]] : []);
  }

  /** As delayed writes from address 1 on, and one flush. */
  write(_key: string, value: Uint8Array): void {
    this.change(1, value);
  }

  /** Returns the sector that is the store, and what it did, if anything. */
  private recover(): [number, string?] {
    const { ring, pageSize } = this.setup;
    const used = ring.all.filter((page) => !this.flash.isErased(page * pageSize, pageSize));
    if (!used.length) {
      this.flash.program(0, [VALID, 0xff], 'Mark page 0 valid: the flash is blank, and an empty store starts here.');
      return [0, 'formats the store'];
    }
    const valid = validSectors(this.flash, this.setup);
    const page = storeAmong(valid, ring);
    if (!valid.length) throw unspecified('the flash is not blank and no sector is valid');
    if (page === undefined) throw unspecified('valid sectors are not neighbours, or more than two');
    if (used.length === 1) return [page];
    const other = valid.length === 2 ? ring.previous(page) : ring.next(page);
    const stray = used.find((one) => one !== page && one !== other);
    if (stray !== undefined) throw unspecified(`page ${stray}, which is not the next to be written, is not blank`);
    this.erase(other, valid.length === 2 ? `page ${page} has the newer copy` : 'its copy was not finished');
    return [page, valid.length === 2 ? 'erases the older copy' : 'erases the unfinished copy'];
  }

  private change(address: number, bytes: Uint8Array): void {
    const store = this.started();
    store.buffer.set(bytes, address);
    if (!this.delayed) this.save(store);
  }

  /** From the top down, so that the status goes last. */
  private save(store: { page: number; buffer: Uint8Array }): void {
    const { ring, pageSize, programSize } = this.setup;
    const old = store.page;
    const next = ring.next(old);
    for (let at = pageSize - programSize; at >= 0; at -= programSize) {
      const why = at
        ? `Copy the buffer into page ${next}.`
        : `Copy the buffer’s start, which marks page ${next} valid.`;
      this.flash.program(next * pageSize + at, store.buffer.subarray(at, at + programSize), why);
    }
    store.page = next;
    this.erase(old, `page ${next} has the newer copy`);
  }

  private started(): { page: number; buffer: Uint8Array } {
    if (!this.store) throw notStarted();
    return this.store;
  }

  private erase(page: number, why: string): void {
    this.flash.erase(page * this.setup.pageSize, this.setup.pageSize, `Erase page ${page}: ${why}.`);
  }
}
