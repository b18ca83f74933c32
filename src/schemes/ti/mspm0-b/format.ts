import type { Image } from '../../../flash/image';
import { Marks } from '../../mechanisms/marks';

/** The size of the header, of an item, and of one program operation. */
export const WORD = 8;
export const COMMIT_AT = 2;
export const VALUE_AT = 4;
export const VALUE_SIZE = 4;

export const HEADER = new Marks(
  {
    Erased: [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff],
    Receiving: [0xff, 0xff, 0x00, 0x00, 0xff, 0xff, 0xff, 0xff],
    Active: [0x00, 0x00, 0x00, 0x00, 0xff, 0xff, 0xff, 0xff],
    Erasing: [0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00],
  },
  'invalid',
);
export type State = ReturnType<typeof HEADER.read>;

export interface Setup {
  pageSize: number;
  pageCount: number;
  repair: boolean;
  variant: 'sdk-2.04' | 'sdk-1.10';
}

/** Erasing is the one state for which the driver looks at only half of the header. */
export function stateAt(image: Image, offset: number): State {
  return image.u32(offset + 4) === 0 ? 'Erasing' : HEADER.read(image, offset);
}

export function isCommitted(image: Image, item: number): boolean {
  return image.u16(item + COMMIT_AT) === 0;
}

export function slotsPerGroup({ pageSize }: Setup): number {
  return pageSize / WORD - 1;
}

/** The group whose items the boot keeps, or -1. */
export function sourceGroup(states: readonly State[], { repair }: Setup): number {
  if (!states.includes('invalid')) return states.lastIndexOf('Active');
  return repair && !states.includes('Active') ? states.lastIndexOf('invalid') : -1;
}
