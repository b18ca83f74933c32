import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import type { Field, Page, Store, StoreRecord } from '../../store';
import { check, type Health } from './check';
import { diagnose } from './diagnose';
import type { Checksum, Setup, WriteBuffer } from './format';
import { BUFFER_SIZE, CRC_SIZE, Eeprom, isRight, PAGE_SIZE, STATES } from './format';

/** The device's 32-byte pages show as records, within its three areas. */
export function decode(image: Image, setup: Setup): Store {
  const eeprom = new Eeprom(image, setup);
  const health = check(eeprom);
  const isNew = health.uninitialized && image.isFilled(0, image.bytes.length, image.u8(0));
  const area = (name: string, offset: number, length: number, records: StoreRecord[]): Page => {
    const kept = isNew ? [] : records;
    const damaged = kept.some(({ status }) => status === 'corrupt');
    const status = health.uninitialized ? 'uninitialized' : damaged ? 'invalid' : 'valid';
    const role = isNew ? 'spare' : status === 'valid' ? 'live' : 'damaged';
    const used = kept.reduce((sum, record) => sum + record.length, 0);
    return { name, offset, length, status, role, used, fields: [], records: kept };
  };
  const badGroups = new Set(health.badGroups);
  const blocks = eeprom.blocks.map((block) =>
    decodeBlock(eeprom, block, !badGroups.has(eeprom.groupOf(block)), health),
  );
  const checks = eeprom.groups.map((group) => decodeCheckPage(eeprom, group));
  const buffers = health.buffers.map((buffer) => decodeBuffer(eeprom, buffer, health));
  const pages = [
    area('Main array', 0, setup.dataPages * PAGE_SIZE, blocks),
    area('Check array', eeprom.checkPageAt(0), setup.checkPages * PAGE_SIZE, checks),
    area('Write buffers', buffers[0].offset, setup.bufferCount * BUFFER_SIZE, buffers),
  ];
  return { pages, history: newestWins(pages.flatMap((page) => page.records)), findings: diagnose(eeprom, health) };
}

function crcField(name: string, { offset, stored, computed }: Checksum): Field {
  return checksumField(name, offset, CRC_SIZE, stored, computed);
}

/** A block whose check page is not `guarding` it cannot be verified; in a formatted device its bytes still count. */
function decodeBlock(eeprom: Eeprom, block: number, guarding: boolean, { uninitialized }: Health): StoreRecord {
  const offset = block * PAGE_SIZE;
  const crc = eeprom.blockCrc(block);
  const checked = guarding && isRight(crc);
  return {
    offset,
    length: PAGE_SIZE,
    status: checked || (!guarding && !uninitialized) ? 'current' : 'corrupt',
    key: String(block),
    value: eeprom.data(block),
    checked,
    fields: () => [
      bytesField(eeprom.image, 'data', 'value', offset, PAGE_SIZE),
      crcField('CRC, in its check page', crc),
    ],
  };
}

function decodeCheckPage(eeprom: Eeprom, group: number): StoreRecord {
  const blocks = eeprom.blocksOf(group);
  const crc = eeprom.checkPageCrc(group);
  return {
    offset: eeprom.checkPageAt(group),
    length: PAGE_SIZE,
    status: isRight(crc) ? 'internal' : 'corrupt',
    label: `CRCs of blocks ${blocks[0]} to ${blocks.at(-1)}`,
    checked: isRight(crc),
    fields: () => [
      ...blocks.map((block) => crcField(`CRC of block ${block}`, eeprom.blockCrc(block))),
      crcField('CRC of this page', crc),
    ],
  };
}

function decodeBuffer(eeprom: Eeprom, buffer: WriteBuffer, { spoilt, badBlocks }: Health): StoreRecord {
  const { bufferLayout: layout, stateCodes } = eeprom.setup;
  const { offset, state, block } = buffer;
  const fields = (): Field[] => {
    const crc = crcField('CRC', eeprom.bufferCrc(buffer));
    const codes = STATES.map((one) => `${hex(stateCodes[one])} (${one})`).join(' or ');
    return [
      bytesField(eeprom.image, 'data', 'value', offset + layout.data, PAGE_SIZE),
      field('block', 'key', offset + layout.address, layout.addressSize, String(block)),
      {
        ...field('state', 'status', offset + layout.state, layout.stateSize, `${hex(buffer.code)} (${state})`),
        expected: state === 'undefined' ? codes : undefined,
      },
      state === 'occupied' ? crc : field('CRC, not in use', 'other', crc.offset, CRC_SIZE, crc.found),
    ].sort((a, b) => a.offset - b.offset);
  };
  const record = { offset, length: BUFFER_SIZE, label: `buffer ${buffer.index}, ${state}`, fields };
  if (!eeprom.isPending(buffer)) return { ...record, status: spoilt.includes(buffer) ? 'corrupt' : 'internal' };
  // Once a commit has begun on the block, the buffer is the only sound copy of any value.
  const status = badBlocks.includes(block) ? 'current' : 'incomplete';
  return { ...record, status, key: String(block), value: eeprom.bufferData(buffer), checked: true };
}
