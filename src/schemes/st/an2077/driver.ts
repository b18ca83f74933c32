import type { Flash } from '../../../flash/flash';
import { programInUnits, unspecified } from '../../mechanisms/driving';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Driver, Values } from '../../scheme';
import { Sector, SET_STATUS, WORD, type Mark, type Setup, type Status } from './format';

/** The states in which a sector holds the value, and a write may go on from there. */
const IN_USE: Status[] = ['VALID', 'ACTIVE', 'ERASE_STARTED', 'ERASE_DONE'];

/** What the note's example and its concept have in common. Neither keeps anything in RAM. */
abstract class An2077Driver implements Driver {
  readonly calls = { init: (): void => this.format('the firmware calls EEPROM_Init') };
  protected readonly sectors: Sector[];

  constructor(
    protected readonly flash: Flash,
    protected readonly setup: Setup,
  ) {
    this.sectors = [0, 1].map((index) => new Sector(flash, setup, index));
  }

  boot(): string {
    const isBlank = this.flash.isErased(0, 2 * this.setup.pageSize);
    if (!isBlank && !this.setup.initAtBoot) return this.recover(this.liveSector());
    this.format(isBlank ? 'the flash is blank' : 'the firmware calls EEPROM_Init at every start');
    return 'formats the store';
  }

  readAll(): Values {
    const [sector, ...rivals] = this.sectorsInUse();
    const sets = sector && !rivals.length ? sector.validSets() : [];
    return new Map(sets.length === 1 ? [[ONLY_KEY, this.valueOf(sector, sets[0])]] : []);
  }

  write(_key: string, value: Uint8Array): void {
    const sector = this.liveSector();
    const set = sector.written();
    if (set < sector.maxCount) this.append(sector, set, value);
    else this.swap(sector, this.sectors[1 - sector.index], value);
  }

  protected abstract readonly firstMark: Mark;
  protected abstract recover(sector: Sector): string;
  protected abstract append(sector: Sector, set: number, value: Uint8Array): void;
  protected abstract swap(full: Sector, other: Sector, value: Uint8Array): void;

  protected valueOf(sector: Sector, set: number): Uint8Array {
    return this.flash.view(sector.data(set).offset, this.setup.setSize);
  }

  protected programSet(sector: Sector, set: number, value: Uint8Array, why: string): void {
    const { offset, length } = sector.data(set);
    if (!this.flash.isErased(offset, length) || !sector.isUnused(set)) {
      throw unspecified(`the data set that it is about to write, at ${this.flash.at(offset)}, is not blank`);
    }
    programInUnits(this.flash, offset, value, WORD, why);
  }

  protected setBits(sector: Sector, sets: number[], bits: number, why: string): void {
    this.flash.program(sector.statusWord(sets[0]), sector.bitsBytes(sets, bits), why);
  }

  protected mark(sector: Sector, mark: Mark, why: string): void {
    this.flash.program(sector.mark.offset, sector.markBytes(mark), `Mark sector ${sector.index + 1} ${mark}: ${why}.`);
  }

  protected erase(sector: Sector, why: string): void {
    this.flash.erase(sector.offset, this.setup.pageSize, `Erase sector ${sector.index + 1}: ${why}.`);
  }

  private format(why: string): void {
    for (const sector of this.sectors) this.erase(sector, why);
    this.mark(this.sectors[0], this.firstMark, 'an empty store starts here');
  }

  private sectorsInUse(): Sector[] {
    return this.sectors.filter((sector) => IN_USE.includes(sector.status()));
  }

  private liveSector(): Sector {
    const found = this.sectorsInUse();
    if (found.length === 1) return found[0];
    throw unspecified(`the sectors are ${this.sectors.map((sector) => sector.status()).join(' / ')}`);
  }
}

export class ExampleDriver extends An2077Driver {
  protected readonly firstMark = 'VALID';

  protected recover(): string {
    return 'changes nothing';
  }

  protected append(sector: Sector, set: number, value: Uint8Array): void {
    this.programSet(sector, set, value, `Write data set ${set + 1}.`);
    this.setBits(sector, [set], 0, `Clear the bit of data set ${set + 1}, which makes it the value.`);
  }

  protected swap(full: Sector, other: Sector, value: Uint8Array): void {
    if (other.maxCount < 2) throw unspecified('a sector has one data set, and a transfer needs two');
    this.programSet(other, 0, this.valueOf(full, full.maxCount - 1), 'Copy the last data set to the other sector.');
    this.programSet(other, 1, value, 'Write data set 2.');
    for (const sets of this.setup.bitsTogether ? [[0, 1]] : [[0], [1]]) {
      this.setBits(other, sets, 0, 'Clear the status bits of what was written.');
    }
    this.mark(other, 'VALID', 'it holds the new value');
    this.erase(full, 'it is full');
  }
}

export class ConceptDriver extends An2077Driver {
  protected readonly firstMark = 'ACTIVE';

  protected recover(sector: Sector): string {
    const valid = sector.validSets().length;
    if (sector.written() && valid !== 1)
      throw unspecified(`${valid ? 'more than one' : 'no'} data set is marked valid`);
    if (sector.status() !== 'ERASE_STARTED') return 'changes nothing';
    this.eraseOther(sector, 'its erase was interrupted');
    return 'starts the interrupted erase again';
  }

  protected append(sector: Sector, set: number, value: Uint8Array): void {
    const markOld = (): void => {
      if (set) this.setBits(sector, [set - 1], SET_STATUS.old, `Mark data set ${set} old.`);
    };
    this.programSet(sector, set, value, `Write data set ${set + 1}.`);
    if (!this.setup.newFirst) markOld();
    this.setBits(sector, [set], SET_STATUS.valid, `Mark data set ${set + 1} valid.`);
    if (this.setup.newFirst) markOld();
  }

  protected swap(full: Sector, other: Sector, value: Uint8Array): void {
    if (full.status() === 'ACTIVE') this.mark(full, 'ERASE_STARTED', 'it is full');
    this.eraseOther(full, 'the next value goes there');
    this.mark(full, 'PROGRAM_STARTED', 'the other sector is ready');
    this.append(other, 0, value);
    this.mark(full, 'PROGRAM_DONE', 'the other sector holds the new value');
    this.mark(other, 'ACTIVE', 'it holds the new value');
    this.mark(full, 'OTHER_ACTIVE', 'the change of sector is complete');
  }

  private eraseOther(sector: Sector, why: string): void {
    this.erase(this.sectors[1 - sector.index], why);
    this.mark(sector, 'ERASE_DONE', 'the other sector is erased');
  }
}
