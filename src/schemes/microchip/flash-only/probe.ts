// There are no marks, but two copies in a row give themselves away: a counter that steps by one, and two right CRCs.
import { roundUp, type Endian } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { crcNames, makeCrc, type Crc, type CrcName } from '../../mechanisms/crc';
import { placeRing } from '../../mechanisms/placement';
import { findAligned, runAround } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { CRC_SIZE, VERSION_AT } from './format';

const SMALLEST_BLOCK = 256;
const SLOT_SIZES = [32, 64, 128, 256, 512, 1024];
const ENDIANS: Endian[] = ['little', 'big'];
/** Far more saves than a flash survives. */
const MOST_SAVES = 2 ** 24;

interface Form {
  slotSize: number;
  endian: Endian;
  crcOffset: number;
  crc: CrcName;
  isSound(offset: number): boolean;
}

export function probe(image: Image): Guess[] {
  const crcs = crcNames(32).map((name) => [name, makeCrc(name)] as const);
  const guesses: Guess[] = [];
  let end = 0;
  // A counter below the limit has a zero byte at one end or the other, but it and the version are not both 0.
  const mayCount = (offset: number): boolean =>
    (image.bytes[offset + 3] === 0 || image.bytes[offset] === 0) && !image.isFilled(offset, VERSION_AT + 1, 0);
  for (const offset of findAligned(image, SMALLEST_BLOCK, mayCount)) {
    const form = offset >= end && formAt(image, offset, crcs);
    const found = form && place(image, offset, form);
    if (!found) continue;
    guesses.push(found.guess);
    end = found.end;
  }
  return guesses;
}

function formAt(image: Image, offset: number, crcs: (readonly [CrcName, Crc])[]): Form | undefined {
  for (const endian of ENDIANS) {
    const counter = image.u32(offset, endian);
    if (counter >= MOST_SAVES) continue;
    const lowByte = offset + (endian === 'little' ? 0 : 3);
    for (const slotSize of SLOT_SIZES) {
      if (image.bytes[lowByte + slotSize] !== ((counter + 1) & 0xff)) continue;
      if (image.u32(offset + slotSize, endian) !== counter + 1) continue;
      for (const crcOffset of crcPlaces(image, offset, slotSize)) {
        for (const [crc, compute] of crcs) {
          const isSound = (at: number): boolean =>
            compute(image.bytes, at, at + crcOffset) === image.u32(at + crcOffset, endian);
          if (isSound(offset) && isSound(offset + slotSize)) return { slotSize, endian, crcOffset, crc, isSound };
        }
      }
    }
  }
  return undefined;
}

/** The CRC ends the structure, and the rest of the slot is erased or zero. */
function crcPlaces(image: Image, offset: number, slotSize: number): Set<number> {
  const filler = image.u8(offset + slotSize - 1) ? 0xff : 0;
  const used = image.view(offset, slotSize).findLastIndex((byte) => byte !== filler) + 1;
  return new Set([roundUp(used, CRC_SIZE), used].map((end) => end - CRC_SIZE).filter((at) => at > VERSION_AT));
}

function place(image: Image, seed: number, form: Form): { guess: Guess; end: number } | undefined {
  const { slotSize, endian, crcOffset, crc } = form;
  for (const slotsPerPage of [4, 8, 2, 1]) {
    const pageSize = slotsPerPage * slotSize;
    if (pageSize < SMALLEST_BLOCK) continue;
    const soundIn = (block: number): number[] =>
      Array.from({ length: slotsPerPage }, (_, slot) => block + slot * slotSize).filter((at) => form.isSound(at));
    const first = seed - ((image.base + seed) % pageSize);
    // A block whose first save was torn holds no sound copy, but is blank after it.
    const belongs = (block: number): boolean =>
      soundIn(block).length > 0 || (slotsPerPage > 1 && image.isErased(block + slotSize, pageSize - slotSize));
    const run = runAround(image, first, pageSize, belongs);
    const ring = run && placeRing(image, run, { least: 2, usual: 2 });
    if (!run || !ring) continue;
    const copies = run.marked.flatMap(soundIn);
    const version = image.u8(seed + VERSION_AT);
    const dataOffset = crcOffset > 8 ? {} : { dataOffset: VERSION_AT + 1 };
    const { offset, pageCount, assumed } = ring;
    const guess: Guess = {
      offset,
      params: { pageSize, pageCount, slotsPerPage, versions: [{ version, crcOffset }], crc, endian, ...dataOffset },
      assumed: [...assumed, 'pageSize', 'versions'],
      confidence: 'high',
      score: 32 * (copies.length + 1),
      why: `${count(copies.length, 'copy', 'copies')} of a structure, ${slotSize} bytes apart, begin with a counter and end in a right ${crc}.`,
    };
    return { guess, end: offset + pageCount * pageSize };
  }
  return undefined;
}
