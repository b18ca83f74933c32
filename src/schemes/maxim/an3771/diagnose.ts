import { hex } from '../../../dump/words';
import type { Span } from '../../../flash/image';
import type { Finding } from '../../findings';
import { andMore } from '../../mechanisms/repeats';
import type { Health } from './check';
import { FINDINGS } from './findings';
import { BUFFER_SIZE, PAGE_SIZE, type Checksum, type Eeprom, type WriteBuffer } from './format';

export function diagnose(eeprom: Eeprom, health: Health): Finding[] {
  const { image } = eeprom;
  const { buffers, busy, spoilt, pending, badGroups, badBlocks, confusion } = health;
  const findings: Finding[] = [];
  const report = (name: keyof typeof FINDINGS.kinds, message: string, where: Span): void =>
    void findings.push(FINDINGS.report(name, message, where));
  const span = ({ offset }: WriteBuffer): Span => ({ offset, length: BUFFER_SIZE });
  const named = ({ index, offset }: WriteBuffer): string => `Buffer ${index} at ${image.at(offset)}`;
  const states = `The buffers’ states are ${buffers.map(({ state, code }) => `${hex(code)} (${state})`).join(', ')}.`;

  if (health.uninitialized) {
    // A new device is filled with one byte, whichever that is.
    if (!image.isFilled(0, image.bytes.length, image.u8(0))) report('uninitialized', states, span(buffers[0]));
    return findings;
  }
  if (confusion) report('buffers-confused', states, span(busy[0] ?? buffers[0]));
  if (pending && badBlocks.includes(pending.block)) {
    const message = `${named(pending)} holds a write to block ${pending.block}, which ${fails(eeprom.blockCrc(pending.block))}.`;
    report('interrupted-commit', message, { offset: pending.block * PAGE_SIZE, length: PAGE_SIZE });
  }
  if (badGroups.length) {
    const [group] = badGroups;
    const offset = eeprom.checkPageAt(group);
    const message = `Check page ${group} at ${image.at(offset)} ${fails(eeprom.checkPageCrc(group))}.`;
    report('protection-failure', message + andMore(badGroups.length - 1), { offset, length: PAGE_SIZE });
  }
  const unexplained = badBlocks.filter((block) => block !== pending?.block);
  if (unexplained.length) {
    const [block] = unexplained;
    const offset = block * PAGE_SIZE;
    const message = `Block ${block} at ${image.at(offset)} ${fails(eeprom.blockCrc(block))}.`;
    report('block-corrupt', message + andMore(unexplained.length - 1), { offset, length: PAGE_SIZE });
  }
  if (confusion) return findings;
  for (const buffer of spoilt) {
    const occupied = `is occupied, for block ${buffer.block}, and ${fails(eeprom.bufferCrc(buffer))}`;
    const fault = buffer.state === 'occupied' ? occupied : `has the undefined state ${hex(buffer.code)}`;
    report('interrupted-write', `${named(buffer)} ${fault}.`, span(buffer));
  }
  if (busy.length > 1 && !spoilt.length) report('two-buffers-busy', states, span(busy[0]));
  if (pending && !badBlocks.includes(pending.block)) {
    report('pending-write', `${named(pending)} holds a write to block ${pending.block}.`, span(pending));
  }
  return findings;
}

function fails({ stored, computed }: Checksum): string {
  return `has the CRC ${hex(stored, 4)} stored and ${hex(computed, 4)} computed`;
}
