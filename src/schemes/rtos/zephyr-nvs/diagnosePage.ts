// Findings within a page: its slots, its values, and the gap between them.
import { count, formatRange, hex } from '../../../dump/words';
import type { Finding } from '../../findings';
import type { History } from '../../store';
import { FINDINGS } from './findings';
import { DATA_CRC_SIZE, endsInCrc, NO_ID, passesCrc, SLOT, slotChecksum } from './format';
import { valueFields, type ReadPage, type SlotRecord } from './records';
import type { Sectors } from './sectors';

/** The boot tests the gap of the write page only if it has no collection to deal with. */
export function diagnoseGap(sectors: Sectors, { ends, records }: ReadPage, spareIsBlank: boolean): Finding[] {
  const { image } = sectors;
  if (ends.touching) {
    const { id, at } = ends.touching;
    const message = `The value of id ${id} ends exactly at its own slot, ${image.at(at)}.`;
    return [FINDINGS.report('value-touches-slot', message, { offset: at, length: sectors.slotSize })];
  }
  const used = spareIsBlank ? image.usedLength(ends.data, ends.slot - ends.data) : 0;
  if (!used) return [];
  const skipped = image.view(ends.data, used).findIndex((byte) => byte !== image.erased[0]);
  const span = { offset: ends.data + skipped, length: used - skipped };
  const unlisted = `No valid slot lists the ${count(span.length, 'byte')} at ${formatRange(image.base + span.offset, span.length)}`;
  if (ends.data + sectors.padded(used) >= ends.slot) {
    return [FINDINGS.report('no-gap', `${unlisted}, just below the next free slot.`, span)];
  }
  // They belong to a slot that is torn, damaged or outdone by a ghost, which has a finding of its own.
  const reaches = ({ slot, valid }: SlotRecord): boolean =>
    valid && sectors.valueStart(slot) + slot.length >= ends.data + used;
  if (records.at(-1)?.valid === false || records.some(reaches)) return [];
  const isValue = skipped <= Math.max(span.length, sectors.slotSize);
  return [FINDINGS.report(isValue ? 'write-interrupted' : 'gap-not-blank', `${unlisted}.`, span)];
}

export function diagnoseSlots(sectors: Sectors, page: ReadPage, head: ReadPage, history: History): Finding[] {
  const findings = closeSlot(sectors, page);
  let expected = sectors.firstSlot(page.number);
  for (const record of page.records) {
    if (!record.valid) findings.push(invalidSlot(sectors, record, head, history));
    else if (record.offset !== expected) findings.push(ghostSlot(sectors, record, expected));
    if (record.valid && record.status === 'corrupt') findings.push(badValue(sectors, record, history));
    expected = record.offset - sectors.slotSize;
  }
  return findings;
}

function closeSlot(sectors: Sectors, { number, closed, records }: ReadPage): Finding[] {
  if (!closed) return [];
  const { image } = sectors;
  const span = { offset: sectors.closeSlot(number), length: sectors.slotSize };
  const what = `The close slot of page ${number} at ${image.at(span.offset)}`;
  const newest = sectors.closedAt(number);
  if (newest === undefined) {
    const fault = passesCrc(image.bytes, span.offset)
      ? 'has a good CRC, but names no slot of the page'
      : crcFault(sectors, span.offset);
    return [FINDINGS.report('close-slot-bad', `${what} ${fault}.`, span)];
  }
  const hidden = records.filter(({ offset }) => offset < newest).length;
  if (!hidden) return [];
  const message = `${what} puts the newest slot at ${image.at(newest)}, which hides ${count(hidden, 'slot')} below it.`;
  return [FINDINGS.report('close-slot-hides', message, span)];
}

function crcFault({ image }: Sectors, at: number): string {
  return `has the CRC ${hex(image.u8(at + SLOT.crc), 2)} where its bytes give ${hex(slotChecksum(image.bytes, at), 2)}`;
}

function invalidSlot(sectors: Sectors, record: SlotRecord, head: ReadPage, history: History): Finding {
  const { at, id, offset, length } = record.slot;
  const what = `The slot at ${sectors.image.at(at)}, which reads as id ${id},`;
  const hasCrc = passesCrc(sectors.image.bytes, at);
  const message = hasCrc
    ? `${what} puts ${count(length, 'byte')} at offset ${hex(offset, 4)}, beyond the room for values.`
    : `${what} ${crcFault(sectors, at)}.`;
  const page = sectors.pageOf(at);
  const endsWalk = at === sectors.firstSlot(page) && sectors.reach(head.number).at(-1) === page;
  const isRead = endsWalk && length > 0 && offset + length < sectors.setup.pageSize && !history.has(String(id));
  if (isRead && id !== NO_ID) return FINDINGS.report('invalid-slot-read', message, record);
  if (hasCrc) return FINDINGS.report('value-outside', message, record);
  return FINDINGS.report(record === head.records.at(-1) ? 'newest-slot-bad' : 'slot-bad', message, record);
}

function ghostSlot(sectors: Sectors, record: SlotRecord, firstEmpty: number): Finding {
  const { image, slotSize } = sectors;
  const empty = count((firstEmpty - record.offset) / slotSize, 'empty slot');
  const message = `The bytes at ${image.at(record.offset)} pass as a slot for id ${record.slot.id}, below ${empty}.`;
  return FINDINGS.report('ghost-slot', message, record);
}

function badValue(sectors: Sectors, record: SlotRecord, history: History): Finding {
  const { slot } = record;
  const crc = valueFields(sectors, slot).at(-1);
  const fault = crc ? `has the CRC ${crc.found} where its bytes give ${crc.expected}` : 'is too short to hold a CRC';
  const message = `The value of id ${slot.id} at ${sectors.image.at(sectors.valueStart(slot))} ${fault}.`;
  const isNewest = history.get(String(slot.id))?.at(-1) === record;
  return FINDINGS.report(isNewest ? 'value-corrupt' : 'old-value-corrupt', message, record);
}

/** Nothing in flash records a parameter, but the values can contradict one. */
export function diagnoseParams(sectors: Sectors, pages: ReadPage[]): Finding[] {
  const { image, setup } = sectors;
  const values = pages.flatMap(({ records }) => records.filter(({ value }) => value));
  const findings: Finding[] = [];
  const unaligned = values.find(({ slot }) => slot.offset % setup.writeBlockSize);
  if (unaligned) {
    const start = image.at(sectors.valueStart(unaligned.slot));
    const message = `The value of id ${unaligned.key} starts at ${start}, inside a write block of ${setup.writeBlockSize} bytes.`;
    findings.push(FINDINGS.report('values-unaligned', message, unaligned));
  }
  const hasCrc = ({ slot }: SlotRecord): boolean =>
    slot.length > DATA_CRC_SIZE && endsInCrc(image, sectors.valueStart(slot), slot.length);
  if (!setup.dataCrc && values.length && values.every(hasCrc)) {
    const message = `The store has ${count(values.length, 'value')}, and the last 4 bytes of each are the CRC-32 of the rest.`;
    findings.push(FINDINGS.report('data-crc-unexpected', message, values[0]));
  }
  return findings;
}
