import { uintBytes } from '../../../dump/bytes';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf, unspecified } from '../../mechanisms/driving';
import type { Driver, Values } from '../../scheme';
import { check, type Health } from './check';
import type { Setup, State, WriteBuffer } from './format';
import { BUFFER_SIZE, bufferCrcOf, CRC_SIZE, Eeprom, isRight, OWN_CRC_AT, PAGE_SIZE } from './format';

export class An3771Driver implements Driver {
  readonly calls: Driver['calls'] = {
    write: (key, value) => this.stage(key, value),
    commit: () => this.commit(),
    rollback: () => this.rollback(),
    check: () => this.check(),
    cleanup: () => void this.boot(),
  };
  private readonly eeprom: Eeprom;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.eeprom = new Eeprom(flash, setup);
  }

  /** The note's check, and then its cleanup. */
  boot(): string {
    const health = check(this.eeprom);
    if (health.uninitialized) return this.format();
    if (health.confusion) throw unspecified(health.confusion);
    if (health.badGroups.length + health.badBlocks.length > 1) throw unspecified('several pages fail their CRC');
    if (health.busy.length > 1 && this.setup.bufferRepair === 'single') {
      throw unspecified('two buffers are not available');
    }
    return accountOf(this.repairCheckPage(health), this.settlePending(health), this.repairBuffers(health));
  }

  /** Only valid reads count, though the note's routine hands back the bytes of the others too. */
  readAll(): Values {
    const { eeprom } = this;
    const values: Values = new Map();
    for (const group of eeprom.groups.filter((one) => isRight(eeprom.checkPageCrc(one)))) {
      for (const block of eeprom.blocksOf(group)) {
        if (isRight(eeprom.blockCrc(block))) values.set(String(block), eeprom.data(block));
      }
    }
    return values;
  }

  write(key: string, value: Uint8Array): void {
    this.stage(key, value);
    this.commit();
  }

  /** The note's `write`, which only fills a buffer. */
  private stage(key?: string, value?: Uint8Array): void {
    if (key === undefined) throw new DriverError('invalid page number', 'A write needs a key.');
    if (!value) throw new DriverError('invalid buffer address', 'A write needs a value.');
    const { bufferLayout: layout, stateCodes, endian } = this.setup;
    const buffers = this.eeprom.buffers();
    if (buffers.some(({ state }) => state === 'occupied')) {
      throw new DriverError('write sequence', 'The last write has been neither committed nor rolled back.');
    }
    const expired = buffers.filter(({ state }) => state === 'expired');
    if (expired.length !== 1) throw unspecified(`${expired.length} buffers are expired`);
    const next = buffers[(expired[0].index + 1) % buffers.length];
    this.flash.program(next.offset + layout.data, value, `Put the data for block ${key} in buffer ${next.index}.`);
    const bytes = this.flash.copy(next.offset, BUFFER_SIZE);
    bytes.set(uintBytes(Number(key), layout.addressSize, endian), layout.address);
    bytes.set(uintBytes(stateCodes.occupied, layout.stateSize, endian), layout.state);
    bytes.set(uintBytes(bufferCrcOf(this.setup, bytes), CRC_SIZE, endian), layout.crc);
    this.writeControl(next, bytes, `Mark buffer ${next.index} occupied, with its block number and CRC.`);
    this.mark(expired[0], 'available', `buffer ${next.index} now marks the place`);
  }

  private commit(): void {
    const buffer = this.occupied();
    const { block } = buffer;
    if (!this.eeprom.isPending(buffer)) throw new DriverError('data corruption', `Buffer ${buffer.index} is spoilt.`);
    this.flash.program(
      block * PAGE_SIZE,
      this.eeprom.bufferData(buffer),
      `Copy buffer ${buffer.index} to block ${block}.`,
    );
    this.writeCrcs(this.eeprom.groupOf(block), [block], `Store the new CRC of block ${block}.`);
    this.mark(buffer, 'expired', 'its write is committed');
  }

  private rollback(): void {
    this.mark(this.occupied(), 'expired', 'its write is rolled back');
  }

  private check(): void {
    const { uninitialized, confusion, spoilt, badGroups, badBlocks, busy, pending } = check(this.eeprom);
    if (uninitialized) throw new DriverError('uninitialized EEPROM', 'No buffer has a defined state.');
    if (confusion) throw unspecified(confusion);
    if (spoilt.length) throw new DriverError('interrupted write', `Buffer ${spoilt[0].index} is spoilt.`);
    if (badGroups.length) throw new DriverError('protection failure', `Check page ${badGroups[0]} fails its CRC.`);
    if (badBlocks.length) throw new DriverError('interrupted commit', `Block ${badBlocks[0]} fails its CRC.`);
    if (pending) throw new DriverError('pending write', `Buffer ${pending.index} waits for a commit or a rollback.`);
    if (busy.length > 1) throw unspecified('two buffers are expired');
  }

  private occupied(): WriteBuffer {
    const occupied = this.eeprom.buffers().filter(({ state }) => state === 'occupied');
    if (occupied.length === 1) return occupied[0];
    throw new DriverError('write sequence', `One buffer must be occupied, and ${occupied.length} are.`);
  }

  private finishesCommit({ pending, badBlocks }: Health): boolean {
    return pending !== undefined && badBlocks.includes(pending.block) && this.setup.interruptedCommit === 'finish';
  }

  private repairCheckPage(health: Health): string | undefined {
    const { eeprom } = this;
    const [group, block] = [health.badGroups.at(0), health.badBlocks.at(0)];
    if (group !== undefined) {
      this.writeCrcs(group, eeprom.blocksOf(group), `Rebuild check page ${group} from its blocks as they stand.`);
      return `rebuilds check page ${group}`;
    }
    if (block === undefined || this.finishesCommit(health)) return undefined;
    this.writeCrcs(eeprom.groupOf(block), [block], `Store the CRC of block ${block} as it stands.`);
    return `accepts block ${block} as it stands`;
  }

  private settlePending(health: Health): string | undefined {
    const { pending } = health;
    if (!pending) return undefined;
    if (this.finishesCommit(health) || this.setup.pendingWrite === 'commit') {
      this.commit();
      return `commits block ${pending.block}`;
    }
    this.rollback();
    return `releases buffer ${pending.index} without a commit`;
  }

  private repairBuffers({ busy, spoilt }: Health): string | undefined {
    if (busy.length === 1 && !spoilt.length) return undefined;
    if (busy.length > 1 || this.setup.bufferRepair === 'reset') {
      this.resetBuffers();
      return 'resets the buffers';
    }
    this.mark(spoilt[0], 'expired', 'its write was interrupted');
    return `marks buffer ${spoilt[0].index} expired`;
  }

  private format(): string {
    const { eeprom, flash } = this;
    const cleared = new Uint8Array(PAGE_SIZE).fill(this.setup.clearValue);
    for (const block of eeprom.blocks) flash.program(block * PAGE_SIZE, cleared, `Clear block ${block}.`);
    for (const group of eeprom.groups) {
      this.writeCrcs(group, eeprom.blocksOf(group), `Build check page ${group}.`, cleared.slice());
    }
    this.resetBuffers();
    return 'formats the EEPROM';
  }

  private resetBuffers(): void {
    const { bufferCount, bufferLayout, clearValue } = this.setup;
    for (const buffer of this.eeprom.buffers()) {
      const cleared = new Uint8Array(BUFFER_SIZE).fill(clearValue);
      const why = `Clear the data of buffer ${buffer.index}.`;
      this.flash.program(buffer.offset + bufferLayout.data, cleared.subarray(PAGE_SIZE), why);
      this.mark(
        buffer,
        buffer.index === bufferCount - 1 ? 'expired' : 'available',
        'the buffers start afresh',
        cleared,
      );
    }
  }

  private writeCrcs(group: number, blocks: number[], why: string, from?: Uint8Array): void {
    const { crc, endian } = this.setup;
    const start = this.eeprom.checkPageAt(group);
    const page = from ?? this.flash.copy(start, PAGE_SIZE);
    for (const block of blocks) {
      const { offset, computed } = this.eeprom.blockCrc(block);
      page.set(uintBytes(computed, CRC_SIZE, endian), offset - start);
    }
    page.set(uintBytes(crc(page, 0, OWN_CRC_AT), CRC_SIZE, endian), OWN_CRC_AT);
    this.flash.program(start, page, why);
  }

  private mark(buffer: WriteBuffer, state: State, why: string, from?: Uint8Array): void {
    const { bufferLayout: layout, stateCodes, endian } = this.setup;
    const bytes = from ?? this.flash.copy(buffer.offset, BUFFER_SIZE);
    bytes.set(uintBytes(stateCodes[state], layout.stateSize, endian), layout.state);
    this.writeControl(buffer, bytes, `Mark buffer ${buffer.index} ${state}: ${why}.`);
  }

  /** Writes the page of a buffer that holds its block number, state and CRC. */
  private writeControl({ offset }: WriteBuffer, bytes: Uint8Array, why: string): void {
    const at = PAGE_SIZE - this.setup.bufferLayout.data;
    this.flash.program(offset + at, bytes.subarray(at, at + PAGE_SIZE), why);
  }
}
