// One page's slots as records, whatever state the page is in.
import { count, hex } from '../../../dump/words';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import type { Field, StoreRecord } from '../../store';
import { dataChecksum, endsInCrc, isMarker, NO_ID, passesCrc, readSlot, SLOT, slotChecksum, type Slot } from './format';
import type { Ends, Sectors } from './sectors';

/** A record lies where its slot is; its fields reach down to the value. */
export interface SlotRecord extends StoreRecord {
  slot: Slot;
  valid: boolean;
}

export interface ReadPage {
  number: number;
  closed: boolean;
  /** Oldest first, without the close slot. */
  records: SlotRecord[];
  hasMarker: boolean;
  /** For a closed page too, where its slots and its values end. */
  ends: Ends;
}

export function readPage(sectors: Sectors, number: number): ReadPage {
  const ends = endsOf(sectors, number);
  const records: SlotRecord[] = [];
  for (let at = sectors.firstSlot(number); at > ends.slot; at -= sectors.slotSize) {
    if (!sectors.isEmpty(at)) records.push(readRecord(sectors, at));
  }
  const hasMarker = records.some(({ slot, valid }) => valid && isMarker(slot));
  return { number, closed: sectors.isClosed(number), records, hasMarker, ends };
}

function endsOf(sectors: Sectors, page: number): Ends {
  let lowest = sectors.closedAt(page);
  if (lowest === undefined) return sectors.findEnds(page);
  // Valid slots that follow on from where the close slot puts the end are the page's own, though the driver misses them.
  for (let slot; (slot = sectors.valid(lowest - sectors.slotSize)); lowest = slot.at) {
    if (sectors.pageOf(slot.at) !== page || sectors.valueStart(slot) + slot.length > slot.at) break;
  }
  const newest = [...sectors.validSlots(page, lowest)].at(0);
  const data = sectors.start(page) + (newest ? sectors.padded(newest.offset + newest.length) : 0);
  return { page, slot: lowest - sectors.slotSize, data };
}

function readRecord(sectors: Sectors, at: number): SlotRecord {
  const { image, crcSize } = sectors;
  const valid = sectors.valid(at);
  const slot = valid ?? readSlot(image, at);
  const record: SlotRecord = {
    offset: at,
    length: sectors.slotSize,
    status: 'corrupt',
    slot,
    valid: valid !== undefined,
    fields: () => [...slotFields(sectors, at, ''), ...(valid ? valueFields(sectors, valid) : [])],
  };
  if (!valid) record.label = passesCrc(image.bytes, at) ? 'value outside the page' : 'fails its CRC';
  else if (slot.id === NO_ID) {
    record.status = 'internal';
    record.label = isMarker(slot) ? 'GC-done marker' : 'reserved id';
  } else {
    const start = sectors.valueStart(slot);
    record.key = String(slot.id);
    if (!slot.length) record.status = 'deleted';
    else if (slot.length >= crcSize) {
      record.value = image.view(start, slot.length - crcSize);
      record.checked = crcSize > 0 && endsInCrc(image, start, slot.length);
      if (record.checked || !crcSize) record.status = 'current';
    }
  }
  return record;
}

export function closeSlotFields(sectors: Sectors, page: number): Field[] {
  const at = sectors.closeSlot(page);
  if (sectors.isClosed(page)) return slotFields(sectors, at, 'close slot ');
  return [field('close slot', 'status', at, sectors.slotSize, 'empty')];
}

function slotFields({ image }: Sectors, at: number, prefix: string): Field[] {
  const { id, offset, length } = readSlot(image, at);
  return [
    field(`${prefix}id`, 'key', at + SLOT.id, 2, `${id} (${hex(id, 4)})`),
    field(`${prefix}offset`, 'other', at + SLOT.offset, 2, hex(offset, 4)),
    field(`${prefix}length`, 'other', at + SLOT.length, 2, count(length, 'byte')),
    bytesField(image, `${prefix}part`, 'other', at + SLOT.part, 1),
    checksumField(`${prefix}CRC-8`, at + SLOT.crc, 1, image.u8(at + SLOT.crc), slotChecksum(image.bytes, at)),
  ];
}

export function valueFields(sectors: Sectors, slot: Slot): Field[] {
  const { image, crcSize } = sectors;
  const start = sectors.valueStart(slot);
  const size = slot.length - crcSize;
  if (!slot.length || size < 0) return [];
  const value = bytesField(image, 'value', 'value', start, size);
  if (!crcSize) return [value];
  const computed = dataChecksum(image.view(start, size));
  return [value, checksumField('data CRC', start + size, crcSize, image.u32(start + size), computed)];
}
