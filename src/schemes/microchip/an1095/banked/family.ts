// The four families that share one design: a header, then equal slots of an address byte and a value.
import { blankBytes, type Image } from '../../../../flash/image';

export interface Family {
  name: string;
  erased: readonly number[];
  headerSize: number;
  statusAt: number;
  countAt: number;
  /** Masks of the status bits, which are true when 0. */
  inUse: number;
  current: number;
  expired: number;
  slotSize: number;
  addressAt: number;
  /** Bytes that the driver programs for an address. It reads only the first. */
  addressSize: number;
  valueAt: number;
  valueSize: number;
  /** The two older drivers pack a row at a time, and share their faults. */
  packsRows: boolean;
}

export const NO_ADDRESS = 0xff;
export const NO_COUNT = 0xffff;

const PIC24: Family = {
  name: 'PIC24',
  // An instruction has 24 bits; the fourth byte of the dump is a phantom.
  erased: [0xff, 0xff, 0xff, 0x00],
  headerSize: 4,
  statusAt: 2,
  countAt: 0,
  inUse: 0x04,
  current: 0x08,
  expired: 0x10,
  slotSize: 4,
  addressAt: 2,
  addressSize: 1,
  valueAt: 0,
  valueSize: 2,
  packsRows: true,
};

export const FAMILIES: Record<'pic24' | 'dspic33c' | 'dspic33a' | 'pic18', Family> = {
  pic24: PIC24,
  dspic33c: { ...PIC24, name: 'dsPIC33C', headerSize: 8, slotSize: 8, packsRows: false },
  dspic33a: {
    ...PIC24,
    name: 'dsPIC33A',
    erased: [0xff],
    headerSize: 16,
    slotSize: 16,
    addressAt: 0,
    addressSize: 4,
    valueAt: 4,
    valueSize: 4,
    packsRows: false,
  },
  pic18: {
    ...PIC24,
    name: 'PIC18',
    erased: [0xff],
    statusAt: 0,
    countAt: 2,
    inUse: 0x01,
    current: 0x02,
    expired: 0x04,
    slotSize: 2,
    addressAt: 0,
    valueAt: 1,
    valueSize: 1,
  },
};

export function hasPhantoms(family: Family): boolean {
  return family.erased.length > 1;
}

/** Passes over phantom bytes, which some tools fill with FF. */
export function isBlank(image: Image, family: Family, offset: number, length: number): boolean {
  if (!hasPhantoms(family)) return image.isFilled(offset, length, 0xff);
  for (let at = offset; at < offset + length; at += 4) if ((image.u32(at) & 0xffffff) !== 0xffffff) return false;
  return true;
}

/** The driver's own test, which looks at one field only. */
export function looksFree(image: Image, family: Family, slot: number): boolean {
  return family === FAMILIES.dspic33a
    ? image.u32(slot + family.valueAt) === 0xffffffff
    : image.u8(slot + family.addressAt) === NO_ADDRESS;
}

/** The status byte of a current page that has not expired. */
export function currentStatus(family: Family): number {
  return 0xff ^ family.inUse ^ family.current;
}

export function slotBytes(family: Family, address: number, value: Uint8Array): Uint8Array {
  const bytes = blankBytes(family.slotSize, family.erased);
  bytes.fill(0, family.addressAt, family.addressAt + family.addressSize)[family.addressAt] = address;
  bytes.set(value, family.valueAt);
  return bytes;
}
