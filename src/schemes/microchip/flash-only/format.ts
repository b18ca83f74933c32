// One copy of the structure: a counter, a version byte, and then each version's values and CRC.
import { concatBytes, uintBytes, type Endian } from '../../../dump/bytes';
import type { Image, Span } from '../../../flash/image';
import type { Crc } from '../../mechanisms/crc';

export const COUNTER_SIZE = 4;
export const VERSION_AT = 4;
export const CRC_SIZE = 4;

export interface Check {
  from: number;
  at: number;
}

/** Where one version of the structure keeps things, from the start of its slot. */
export interface Structure {
  version: number;
  values: Span[];
  valueSize: number;
  /** The CRCs that it holds, its own last. */
  checks: Check[];
}

export interface Setup {
  pageSize: number;
  pageCount: number;
  slotsPerPage: number;
  slotSize: number;
  hasVersion: boolean;
  endian: Endian;
  padding: number;
  firstCounter: number;
  eraseAhead: boolean;
  eraseAtBoot: boolean;
  crc: Crc;
  /** Oldest first; the last is the firmware's own. */
  structures: Structure[];
}

export interface Copy {
  slot: number;
  offset: number;
  counter: number;
  version: number;
  structure: Structure;
  sound: boolean;
}

export function structuresOf(params: {
  versions: { version: number; crcOffset: number }[];
  dataOffset: number;
  crcPerVersion: boolean;
  crcStart: number | 'previous';
}): Structure[] {
  const { versions, dataOffset, crcPerVersion, crcStart } = params;
  return versions.map(({ version }, index) => {
    const ends = versions.slice(crcPerVersion ? 0 : index, index + 1).map(({ crcOffset }) => crcOffset);
    const start = (part: number, first: number): number => (part ? ends[part - 1] + CRC_SIZE : first);
    const values = ends.map((end, part) => ({
      offset: start(part, dataOffset),
      length: end - start(part, dataOffset),
    }));
    const checks = ends.map((at, part) => ({ from: crcStart === 'previous' ? start(part, 0) : crcStart, at }));
    return { version, values, valueSize: values.reduce((sum, { length }) => sum + length, 0), checks };
  });
}

export function slotOffset({ pageSize, slotsPerPage, slotSize }: Setup, slot: number): number {
  return Math.floor(slot / slotsPerPage) * pageSize + (slot % slotsPerPage) * slotSize;
}

export function storedCrc(image: Image, setup: Setup, offset: number, { at }: Check): number {
  return image.u32(offset + at, setup.endian);
}

export function computedCrc(image: Image, setup: Setup, offset: number, { from, at }: Check): number {
  return setup.crc(image.bytes, offset + from, offset + at);
}

/** Every slot that is not blank. A version that the firmware does not know is judged as the firmware's own. */
export function readCopies(image: Image, setup: Setup): Copy[] {
  const { structures } = setup;
  const own = structures[structures.length - 1];
  const copies: Copy[] = [];
  for (let slot = 0; slot < setup.pageCount * setup.slotsPerPage; slot++) {
    const offset = slotOffset(setup, slot);
    if (image.isErased(offset, setup.slotSize)) continue;
    const version = setup.hasVersion ? image.u8(offset + VERSION_AT) : own.version;
    const structure = structures.find((one) => one.version === version) ?? own;
    // An earlier CRC matters only where the last one leaves its bytes out.
    const last = structure.checks[structure.checks.length - 1];
    const sound = structure.checks
      .filter((check) => check === last || check.at < last.from)
      .every((check) => storedCrc(image, setup, offset, check) === computedCrc(image, setup, offset, check));
    copies.push({ slot, offset, counter: image.u32(offset, setup.endian), version, structure, sound });
  }
  return copies;
}

export function byAge(a: Copy, b: Copy): number {
  return a.counter - b.counter || a.version - b.version;
}

/** The newest sound copy, and any that are just as new. */
export function newestCopies(copies: Copy[]): Copy[] {
  const sound = copies.filter((copy) => copy.sound).sort(byAge);
  return sound.filter((copy) => byAge(copy, sound[sound.length - 1]) === 0);
}

export function valueOf(image: Image, { offset, structure }: Copy): Uint8Array {
  return concatBytes(structure.values.map((span) => image.view(offset + span.offset, span.length)));
}

/** A whole slot; what lies beyond the structure stays erased. */
export function copyBytes(setup: Setup, structure: Structure, counter: number, value: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(setup.slotSize).fill(0xff).fill(setup.padding, 0, structure.values[0].offset);
  bytes.set(uintBytes(counter, COUNTER_SIZE, setup.endian));
  if (setup.hasVersion) bytes[VERSION_AT] = structure.version;
  let taken = 0;
  for (const { offset, length } of structure.values) bytes.set(value.subarray(taken, (taken += length)), offset);
  for (const { from, at } of structure.checks) {
    bytes.set(uintBytes(setup.crc(bytes, from, at), CRC_SIZE, setup.endian), at);
  }
  return bytes;
}
