import { equalBytes } from '../../../dump/bytes';
import { count, listOf } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import { unspecified } from '../../mechanisms/driving';
import { ONLY_KEY } from '../../mechanisms/keys';
import { Ring } from '../../mechanisms/ring';
import type { Driver, Values } from '../../scheme';
import { copyBytes, newestCopies, readCopies, slotOffset, valueOf, type Copy, type Setup } from './format';

export class FlashOnlyDriver implements Driver {
  private readonly slots: Ring;
  private nextSlot = 0;
  private nextCounter: number;
  /** Whether the next slot's block was erased since the reset. Before that, even a blank one is not trusted. */
  private erased = false;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.slots = new Ring(setup.pageCount * setup.slotsPerPage);
    this.nextCounter = setup.firstCounter;
  }

  boot(): string {
    const winner = this.winner();
    if (winner === 'tie') throw unspecified('two sound copies have the same counter and different values');
    if (winner) {
      this.nextSlot = this.slots.next(winner.slot);
      this.nextCounter = winner.counter + 1;
    }
    const loads = winner ? `loads the copy with counter ${winner.counter}` : 'gives every field its default';
    const erases = this.setup.eraseAtBoot && this.prepareBlock('an earlier erase may have been cut short');
    return erases ? `${loads} and erases the block that comes next` : loads;
  }

  readAll(): Values {
    const winner = this.winner();
    return new Map(winner && winner !== 'tie' ? [[ONLY_KEY, valueOf(this.flash, winner)]] : []);
  }

  /** A value as long as an older version's is saved as that version, for the firmware to upgrade. */
  write(_key: string, value: Uint8Array): void {
    const { flash, setup, nextSlot, nextCounter } = this;
    const structure = setup.structures.findLast(({ valueSize }) => valueSize === value.length);
    if (!structure) {
      const sizes = listOf(setup.structures.map(({ valueSize }) => String(valueSize)));
      const reason = `No version of the structure holds ${count(value.length, 'byte')}; they hold ${sizes}.`;
      throw new DriverError('wrong-size', reason);
    }
    this.prepareBlock('its first slot is about to be written');
    const why = `Save the structure in slot ${nextSlot}, with counter ${nextCounter}.`;
    flash.program(slotOffset(setup, nextSlot), copyBytes(setup, structure, nextCounter, value), why);
    this.nextSlot = this.slots.next(nextSlot);
    this.nextCounter++;
    this.erased = false;
    if (setup.eraseAhead) this.prepareBlock('the next save goes there');
  }

  private winner(): Copy | 'tie' | undefined {
    const newest = newestCopies(readCopies(this.flash, this.setup));
    const differs = (copy: Copy): boolean => !equalBytes(valueOf(this.flash, copy), valueOf(this.flash, newest[0]));
    return newest.slice(1).some(differs) ? 'tie' : newest.at(-1);
  }

  /** Erases if the next slot opens a block that is not yet trusted, and returns whether it did. */
  private prepareBlock(why: string): boolean {
    const { pageSize, slotsPerPage } = this.setup;
    if (this.erased || this.nextSlot % slotsPerPage) return false;
    const block = this.nextSlot / slotsPerPage;
    this.flash.erase(block * pageSize, pageSize, `Erase block ${block}: ${why}.`);
    this.erased = true;
    return true;
  }
}
