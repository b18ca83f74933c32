import type { Endian } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';

export const COUNT_SIZE = 2;

/** `invalid` is a status without an erase count, which the note's table does not have. */
export type State = 'blank' | 'alternative' | 'update' | 'active' | 'invalid';

export interface Setup {
  pageSize: number;
  pageCount: number;
  activePages: number;
  headerSize: number;
  statusOffset: number;
  eraseCountOffset: number;
  idSize: number;
  dataSize: number;
  endian: Endian;
  statusValue: number;
  firstEraseCount: number;
  copyOrder: 'position' | 'id';
  newRecord: 'after' | 'before';
  /** Where each field lies in a record. */
  at: Record<'status' | 'id' | 'data', number>;
  recordSize: number;
  /** Records in a sector. */
  slots: number;
}

export function slotAt({ pageSize, headerSize, recordSize }: Setup, page: number, slot: number): number {
  return page * pageSize + headerSize + slot * recordSize;
}

export function eraseCountOf(image: Image, { pageSize, eraseCountOffset, endian }: Setup, page: number): number {
  return image.u16(page * pageSize + eraseCountOffset, endian);
}

export function hasId(image: Image, { at, idSize }: Setup, record: number): boolean {
  return !image.isErased(record + at.id, idSize);
}

export function hasStatus(image: Image, { at }: Setup, record: number): boolean {
  return image.u8(record + at.status) !== 0xff;
}

export function idOf(image: Image, { at, idSize, endian }: Setup, record: number): number {
  return image.uint(record + at.id, idSize, endian);
}

export function stateOf(image: Image, setup: Setup, page: number): State {
  const marked = image.u8(page * setup.pageSize + setup.statusOffset) !== 0xff;
  const begun = hasId(image, setup, slotAt(setup, page, 0));
  if (eraseCountOf(image, setup, page) === 0xffff) return marked || begun ? 'invalid' : 'blank';
  return marked ? 'active' : begun ? 'update' : 'alternative';
}
