import { Marks } from '../../mechanisms/marks';

export const SLOT_SIZE = 4;
export const KEY_AT = 2;
export const NO_KEY = 0xffff;

export const STATUS = new Marks({ ERASED: [0xff, 0xff], RECEIVE: [0xee, 0xee], VALID: [0x00, 0x00] }, 'OTHER');
export type Status = ReturnType<typeof STATUS.read>;

export interface Setup {
  pageSize: number;
  /** The offset of each page. */
  pages: number[];
  keys: number[];
  variant: 'stdperiph' | 'cube' | 'cube-legacy';
}
