import { roundUp } from '../../../dump/bytes';
import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { usedSlots } from '../../mechanisms/slots';
import type { Field, History, Page, PageRole, RecordStatus, StoreRecord } from '../../store';
import { STATUS, type Setup, type Slots, type Status } from './format';

export interface StatusPage extends Page {
  status: Status;
  /** Bytes up to the last one that is programmed. */
  filled: number;
  /** Bytes at its start that an unfinished erase drove to zero. */
  zeroed: number;
}

const ROLES: Record<Status, PageRole> = { ERASED: 'spare', RECEIVE: 'receiving', VALID: 'live', OTHER: 'damaged' };
const RECENCY: Record<Status, number> = { ERASED: 0, VALID: 1, OTHER: 1, RECEIVE: 2 };

export function decode(image: Image, setup: Setup): { pages: StatusPage[]; history: History } {
  const pages = setup.pages.map((_, index) => decodePage(image, setup, index));
  // Between equals the emptier page is newer: a transfer starts from a full one.
  const oldestFirst = pages.toSorted((a, b) => RECENCY[a.status] - RECENCY[b.status] || b.filled - a.filled);
  return { pages, history: newestWins(oldestFirst.flatMap((page) => page.records)) };
}

function decodePage(image: Image, { pages, pageSize: length, slots }: Setup, index: number): StatusPage {
  const offset = pages[index];
  const status = STATUS.read(image, offset);
  const filled = image.usedLength(offset, length);
  const zeroed = zeroedLength(image, offset, length, slots);
  const records = usedSlots(
    image,
    offset + (zeroed || slots.size),
    offset + roundUp(filled, slots.size),
    slots.size,
  ).map((slot): StoreRecord => new SlotRecord(image, slot, slots));
  if (zeroed) records.unshift(zeroedSlots(image, offset + slots.size, zeroed - slots.size));
  const used = records.reduce((sum, record) => sum + record.length, status === 'ERASED' ? 0 : slots.size);
  const fields = [STATUS.field(image, 'status', offset)];
  const padding = slots.size - STATUS.length;
  if (padding) fields.push(bytesField(image, 'unused', 'other', offset + STATUS.length, padding));
  const role = zeroed ? 'damaged' : ROLES[status];
  return { name: `Page ${index}`, offset, length, status, role, used, filled, zeroed, fields, records };
}

/** Zeros look like VALID and like key 0, but no driver programs the unused part of the header. */
function zeroedLength(image: Image, offset: number, length: number, { size }: Slots): number {
  let zeroed = 0;
  while (size > STATUS.length && zeroed < length && image.isFilled(offset + zeroed, size, 0)) zeroed += size;
  return zeroed > size ? zeroed : 0;
}

function zeroedSlots(image: Image, offset: number, length: number): StoreRecord {
  const fields = (): Field[] => [bytesField(image, 'zeros', 'other', offset, length)];
  return { offset, length, status: 'corrupt', label: 'zeroed slots', fields };
}

/** A class, since a sector holds up to 32,767 records, and a closure for each would keep the garbage collector busy. */
class SlotRecord implements StoreRecord {
  readonly length: number;
  status: RecordStatus;
  key?: string;
  label?: string;
  value?: Uint8Array;

  constructor(
    private readonly image: Image,
    readonly offset: number,
    private readonly slots: Slots,
  ) {
    const key = slots.key(image, offset);
    const written = key !== slots.noKey;
    this.length = slots.size;
    this.status = written ? 'current' : 'incomplete';
    this.key = written ? String(key) : undefined;
    this.label = written ? undefined : 'key not written';
    this.value = image.view(offset + slots.valueAt, slots.width);
  }

  fields(): Field[] {
    const { image, offset, slots } = this;
    const { width, keyAt, valueAt, noKey } = slots;
    const key = slots.key(image, offset);
    return [
      bytesField(image, 'value', 'value', offset + valueAt, width),
      {
        ...field('key', 'key', offset + keyAt, width, hex(key, 2 * width)),
        expected: key === noKey ? `${hex(0, 2 * width)} to ${hex(noKey - 1)}` : undefined,
      },
    ].sort((a, b) => a.offset - b.offset);
  }
}
