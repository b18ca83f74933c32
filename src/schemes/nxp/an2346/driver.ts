import type { Flash } from '../../../flash/flash';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Driver, Values } from '../../scheme';
import { freeSlot, type Setup } from './format';

/** The routines have no init and keep nothing in RAM. */
export class An2346Driver implements Driver {
  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {}

  boot(): string {
    return 'changes nothing';
  }

  readAll(): Values {
    const { blockSize } = this.setup;
    const free = freeSlot(this.flash, this.setup);
    return new Map(free ? [[ONLY_KEY, this.flash.view((free - 1) * blockSize, blockSize)]] : []);
  }

  write(_key: string, value: Uint8Array): void {
    const { blockSize, pageSize, slots } = this.setup;
    const free = freeSlot(this.flash, this.setup);
    if (free === slots) this.flash.erase(0, pageSize, 'Erase the page: no slot is free, and the block is only in RAM.');
    const slot = free % slots;
    value.forEach((byte, i) => this.flash.program(slot * blockSize + i, [byte], `Write byte ${i} of slot ${slot}.`));
  }
}
