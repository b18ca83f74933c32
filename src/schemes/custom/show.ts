// A slot as people see it: its status and its fields.
import { formatBytes } from '../../dump/words';
import type { Image } from '../../flash/image';
import { bytesField, checksumField, field as shownField } from '../mechanisms/fields';
import type { Field, RecordStatus, StoreRecord } from '../store';
import { keyText } from './pages';
import { isPartOf, type Placed } from './placed';
import type { Slot } from './record';
import type { Setup } from './setup';

export interface SlotRecord extends StoreRecord {
  slot?: Slot;
}

export function showSlot(image: Image, setup: Setup, slot: Slot): SlotRecord {
  const { record } = setup;
  const { offset, length, fault } = slot;
  const fields = (): Placed[] =>
    record.fields.filter(
      (field) => !record.isEndless(slot) || field.offset + field.length <= Math.min(record.value.offset, length),
    );
  const keyIsLost = record.isEndless(slot) && record.key && record.key.offset >= record.value.offset;
  const hasKey = slot.key !== record.noKey && !keyIsLost;
  return {
    offset,
    length,
    slot,
    status: statusOf(image, setup, slot),
    key: hasKey ? String(slot.key) : undefined,
    label: hasKey ? undefined : keyIsLost ? 'bad length' : 'key not written',
    value: slot.valueLength ? record.valueOf(image, slot) : undefined,
    checked: !fault && record.checksum !== undefined,
    fields: () => fields().flatMap((field) => showField(image, setup, slot, field) ?? []),
  };
}

function statusOf(image: Image, setup: Setup, slot: Slot): RecordStatus {
  if (slot.fault) return isUnfinished(image, setup, slot, slot.fault) ? 'incomplete' : 'corrupt';
  if (slot.obsolete) return 'superseded';
  return slot.valueLength ? 'current' : 'deleted';
}

/** Whether a write that stopped early explains the fault. */
function isUnfinished(image: Image, { record }: Setup, slot: Slot, fault: Placed): boolean {
  const at = (field: Placed): number => slot.offset + record.spanOf(field, slot.valueLength).offset;
  if (fault.bytes) return isPartOf(image, at(fault), fault.bytes);
  if (record.isEndless(slot)) {
    const afterLength = fault.offset + fault.length;
    return image.isErased(slot.offset + afterLength, slot.length - afterLength);
  }
  const commit = record.marks.find(({ field }) => field === 'commit');
  const isCommitted = commit?.bytes && record.groups.length > 1 && image.holds(at(commit), commit.bytes);
  return !isCommitted && image.isErased(at(fault), fault.length);
}

export function showField(image: Image, setup: Setup, slot: Slot, field: Placed): Field | undefined {
  const { record } = setup;
  const { name, bytes } = field;
  const span = record.spanOf(field, slot.valueLength);
  const [offset, length] = [slot.offset + span.offset, span.length];
  const number = (): number => record.number(image, slot.offset, field, slot.valueLength);
  const expecting = (shown: Field, expected: string): Field => (slot.fault === field ? { ...shown, expected } : shown);
  switch (field.field) {
    case 'key':
      return expecting(shownField(name, 'key', offset, length, keyText(setup, slot.key)), 'a key that is not erased');
    case 'value':
      return length ? bytesField(image, name, 'value', offset, length) : undefined;
    case 'length': {
      const { min, max, step } = record.valueSize;
      const legal = [min, max].map((size) => (size + record.overhead) / step).join(' to ');
      return expecting(shownField(name, 'other', offset, length, String(number())), `${legal}, up to the next record`);
    }
    case 'sequence':
      return shownField(name, 'other', offset, length, String(number()));
    case 'checksum':
      return checksumField(
        name,
        offset,
        length,
        number(),
        record.computedChecksum(image, slot.offset, slot.valueLength),
      );
    case 'padding':
      return bytesField(image, name, 'other', offset, length);
    default: {
      const shown = bytesField(image, name, 'status', offset, length);
      const isWrong = bytes && field !== record.obsolete && !image.holds(offset, bytes);
      return isWrong ? { ...shown, expected: formatBytes(bytes) } : shown;
    }
  }
}
