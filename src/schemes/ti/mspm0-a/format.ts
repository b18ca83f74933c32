import type { Image, Span } from '../../../flash/image';
import { Marks } from '../../mechanisms/marks';

/** The size of a slot's header, and of one program operation. */
export const WORD = 8;

export const HEADER = new Marks(
  {
    Erased: [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff],
    Recording: [0xff, 0xff, 0x00, 0x00, 0xff, 0xff, 0xff, 0xff],
    Active: [0xff, 0xff, 0x00, 0x00, 0xff, 0xff, 0x00, 0x00],
    Used: [0x00, 0x00, 0x00, 0x00, 0xff, 0xff, 0x00, 0x00],
  },
  'invalid',
);

export interface Setup {
  pageSize: number;
  pageCount: number;
  recordSize: number;
  variant: 'sdk-2.03' | 'sdk-1.10';
}

export interface Slot extends Span {
  sector: number;
  state: ReturnType<typeof HEADER.read>;
  /** Written, though an earlier slot of its sector is not. */
  outOfOrder: boolean;
}

export function readSlots(image: Image, sector: number, { pageSize, recordSize }: Setup): Slot[] {
  const slots: Slot[] = [];
  let gap = false;
  for (let offset = sector * pageSize; offset < (sector + 1) * pageSize; offset += recordSize) {
    const state = HEADER.read(image, offset);
    slots.push({ offset, length: recordSize, sector, state, outOfOrder: gap && state !== 'Erased' });
    gap ||= state === 'Erased';
  }
  return slots;
}

/** The record that the driver takes for the value. */
export function currentSlot(slots: readonly Slot[]): Slot | undefined {
  return slots.findLast(({ state, outOfOrder }) => state === 'Active' && !outOfOrder);
}

export function isFormatError({ state, outOfOrder }: Slot): boolean {
  return outOfOrder || state === 'Recording' || state === 'invalid';
}
