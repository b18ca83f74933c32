import { padBytes } from '../../../../dump/bytes';
import type { Flash } from '../../../../flash/flash';
import { unspecified } from '../../../mechanisms/driving';
import { ONLY_KEY } from '../../../mechanisms/keys';
import type { Driver, Values } from '../../../scheme';
import { WORD } from '../format';
import { BLOCKS, blocksInUse, type TwoBlockSetup } from './format';

export class TwoBlockDriver implements Driver {
  constructor(
    private readonly flash: Flash,
    private readonly setup: TwoBlockSetup,
  ) {}

  boot(): string {
    const block = this.blockInUse();
    return block === undefined ? 'finds no data' : `reads block ${block}`;
  }

  readAll(): Values {
    const { pageSize, dataSize } = this.setup;
    const used = blocksInUse(this.flash, this.setup);
    return new Map(used.length === 1 ? [[ONLY_KEY, this.flash.view(used[0] * pageSize, dataSize)]] : []);
  }

  write(_key: string, value: Uint8Array): void {
    const { flash, setup } = this;
    const old = this.blockInUse();
    const block = old === 0 ? 1 : 0;
    const data = padBytes(value, setup.dataSize);
    for (let at = 0; at < value.length; at += WORD) {
      const offset = block * setup.pageSize + at;
      // The flash refuses a used word, and this driver carries on.
      if (!flash.isErased(offset, WORD)) continue;
      flash.program(offset, data.subarray(at, at + WORD), `Write the data into block ${block}.`);
    }
    if (old !== undefined) this.erase(old, `block ${block} has the new data`);
  }

  remove(): void {
    for (const block of BLOCKS) this.erase(block, 'the store is being cleared');
  }

  private blockInUse(): number | undefined {
    const used = blocksInUse(this.flash, this.setup);
    if (used.length > 1) throw unspecified('both blocks are in use');
    return used.at(0);
  }

  private erase(block: number, why: string): void {
    this.flash.erase(block * this.setup.pageSize, this.setup.pageSize, `Erase block ${block}: ${why}.`);
  }
}
