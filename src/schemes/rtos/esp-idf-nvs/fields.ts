import { count, hex, printable } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import type { Field } from '../../store';
import { hasData, ITEM, itemChecksum, NO_CHUNK, TYPE, TYPE_NAMES } from './item';
import {
  BITMAP_AT,
  checksum,
  countMarks,
  HEADER,
  MARK,
  markBit,
  markOf,
  pageChecksum,
  SLOT_COUNT,
  SLOT_SIZE,
  SLOTS_AT,
  STATE,
  VERSION,
} from './page';
import type { Entry } from './scan';

const MARK_NAMES = ['00 (erased)', '01 (illegal)', '10 (written)', '11 (empty)'];

export function pageFields(image: Image, page: number): Field[] {
  const state = STATE.field(image, 'state', page);
  if (image.isErased(page, SLOTS_AT)) return [state];
  const version = image.u8(page + HEADER.version);
  const tally = Object.entries(MARK)
    .map(([name, mark]) => [countMarks(image, page + SLOTS_AT, SLOT_COUNT, mark), name])
    .filter(([slots]) => slots);
  return [
    state,
    field('sequence number', 'other', page + HEADER.sequence, 4, String(image.u32(page + HEADER.sequence))),
    {
      ...field('version', 'other', page + HEADER.version, 1, `${hex(version, 2)} (format ${0x100 - version})`),
      expected: version < VERSION ? '0xFE or 0xFF' : undefined,
    },
    bytesField(image, 'reserved', 'other', page + HEADER.reserved, HEADER.crc - HEADER.reserved),
    checksumField('header CRC', page + HEADER.crc, 4, image.u32(page + HEADER.crc), pageChecksum(image, page)),
    field('bitmap', 'status', page + BITMAP_AT, SLOTS_AT - BITMAP_AT, tally.map((one) => one.join(' ')).join(', ')),
  ];
}

export function entryFields(image: Image, entry: Entry): Field[] {
  const { offset, namespace, type, span, chunk, key } = entry.item;
  const rest = entry.length - SLOT_SIZE;
  const dataLength = entry.flaw ? rest : Math.min(entry.item.size, rest);
  return [
    field('namespace index', 'key', offset, 1, String(namespace)),
    field('type', 'other', offset + 1, 1, `${hex(type, 2)} (${TYPE_NAMES.get(type) ?? 'unknown'})`),
    field('span', 'other', offset + 2, 1, count(span, 'slot')),
    field('chunk', 'other', offset + 3, 1, chunk === NO_CHUNK ? 'none' : String(chunk)),
    checksumField('entry CRC', offset + ITEM.crc, 4, image.u32(offset + ITEM.crc), itemChecksum(image.bytes, offset)),
    field('key', 'key', offset + ITEM.key, ITEM.payload - ITEM.key, printable(key)),
    ...payloadFields(image, entry),
    ...(rest ? [bytesField(image, 'data', 'value', offset + SLOT_SIZE, dataLength)] : []),
    field('mark in the bitmap', 'status', markBit(offset) >> 3, 1, MARK_NAMES[markOf(image, offset)]),
  ];
}

function payloadFields(image: Image, { item: { offset, type, size }, flaw }: Entry): Field[] {
  const payload = offset + ITEM.payload;
  if (flaw) return [bytesField(image, 'payload', 'value', payload, SLOT_SIZE - ITEM.payload)];
  if (hasData(type)) {
    const computed = checksum(image.view(offset + SLOT_SIZE, size));
    return [
      field('size', 'other', payload, 2, count(size, 'byte')),
      checksumField('data CRC', offset + ITEM.dataCrc, 4, image.u32(offset + ITEM.dataCrc), computed),
    ];
  }
  if (type !== TYPE.index) return [bytesField(image, 'value', 'value', payload, size)];
  return [
    field('blob size', 'other', payload, 4, count(size, 'byte')),
    field('chunk count', 'other', offset + ITEM.chunkCount, 1, String(image.u8(offset + ITEM.chunkCount))),
    field('first chunk', 'other', offset + ITEM.firstChunk, 1, String(image.u8(offset + ITEM.firstChunk))),
  ];
}
