// Ours rather than a library's: it must take any model from a layout, and run over part of an image without a copy.
import * as z from 'zod';
import { integer } from '../params';

/** The usual catalogue form. `init` is the register before any reflection. */
export interface CrcModel {
  width: number;
  polynomial: number;
  init: number;
  reflectIn: boolean;
  reflectOut: boolean;
  xorOut: number;
}

export type Crc = (bytes: ArrayLike<number>, start?: number, end?: number) => number;

function model(width: number, polynomial: number, init: number, reflect: boolean, xorOut: number): CrcModel {
  return { width, polynomial, init, reflectIn: reflect, reflectOut: reflect, xorOut };
}

const CRC_MODELS = {
  'crc-8/smbus': model(8, 0x07, 0, false, 0),
  'crc-8/maxim': model(8, 0x31, 0, true, 0),
  'crc-8/sae-j1850': model(8, 0x1d, 0xff, false, 0xff),
  'crc-16/arc': model(16, 0x8005, 0, true, 0),
  'crc-16/maxim': model(16, 0x8005, 0, true, 0xffff),
  'crc-16/modbus': model(16, 0x8005, 0xffff, true, 0),
  'crc-16/usb': model(16, 0x8005, 0xffff, true, 0xffff),
  'crc-16/umts': model(16, 0x8005, 0, false, 0),
  'crc-16/cms': model(16, 0x8005, 0xffff, false, 0),
  'crc-16/ccitt-false': model(16, 0x1021, 0xffff, false, 0),
  'crc-16/aug-ccitt': model(16, 0x1021, 0x1d0f, false, 0),
  'crc-16/genibus': model(16, 0x1021, 0xffff, false, 0xffff),
  'crc-16/xmodem': model(16, 0x1021, 0, false, 0),
  'crc-16/kermit': model(16, 0x1021, 0, true, 0),
  'crc-16/mcrf4xx': model(16, 0x1021, 0xffff, true, 0),
  'crc-16/x-25': model(16, 0x1021, 0xffff, true, 0xffff),
  'crc-32/iso-hdlc': model(32, 0x04c11db7, 0xffffffff, true, 0xffffffff),
  'crc-32/jamcrc': model(32, 0x04c11db7, 0xffffffff, true, 0),
  'crc-32/bzip2': model(32, 0x04c11db7, 0xffffffff, false, 0xffffffff),
  'crc-32/mpeg-2': model(32, 0x04c11db7, 0xffffffff, false, 0),
  'crc-32/cksum': model(32, 0x04c11db7, 0, false, 0xffffffff),
  'crc-32/iscsi': model(32, 0x1edc6f41, 0xffffffff, true, 0xffffffff),
};

export type CrcName = keyof typeof CRC_MODELS;

export function crcNames(width?: number): CrcName[] {
  return (Object.keys(CRC_MODELS) as CrcName[]).filter((name) => !width || CRC_MODELS[name].width === width);
}

/** A parameter that names a catalogue model or spells one out. */
export function crcParam(width?: 8 | 16 | 32): z.ZodType<CrcName | CrcModel> {
  const word = integer(0, 2 ** (width ?? 32) - 1);
  const spelt = z.strictObject({
    width: (width ? z.literal(width).default(width) : integer(1, 32)).describe('Bits in the CRC.'),
    polynomial: word.describe('Without its top bit, and not reflected.'),
    init: word.default(0).describe('The start value, before any reflection.'),
    reflectIn: z.boolean().default(false).describe('Whether each byte goes in lowest bit first.'),
    reflectOut: z.boolean().default(false).describe('Whether the result is reflected.'),
    xorOut: word.default(0).describe('XORed into the result.'),
  });
  return z.union([z.enum(crcNames(width)), spelt]);
}

function reflect(value: number, width: number): number {
  let reflected = 0;
  for (let bit = 0; bit < width; bit++) reflected = (reflected << 1) | ((value >>> bit) & 1);
  return reflected >>> 0;
}

/** Its table is built on first use, so a module can make one as it loads. */
export function makeCrc(given: CrcName | CrcModel): Crc {
  const { width, polynomial, init, reflectIn, reflectOut, xorOut } =
    typeof given === 'string' ? CRC_MODELS[given] : given;
  // An unreflected register is kept at the top of 32 bits, so one loop serves every width.
  const spare = 32 - width;
  const divisor = reflectIn ? reflect(polynomial, width) : polynomial << spare;
  const first = reflectIn ? reflect(init, width) | 0 : init << spare;
  const entry = (_: unknown, byte: number): number => {
    let rest = reflectIn ? byte : byte << 24;
    for (let bit = 0; bit < 8; bit++) {
      rest = reflectIn ? (rest >>> 1) ^ (rest & 1 ? divisor : 0) : (rest << 1) ^ (rest < 0 ? divisor : 0);
    }
    return rest;
  };
  let built: Int32Array | undefined;
  return (bytes, start = 0, end = bytes.length) => {
    const table = (built ??= Int32Array.from({ length: 256 }, entry));
    let register = first;
    if (reflectIn) for (let i = start; i < end; i++) register = (register >>> 8) ^ table[(register ^ bytes[i]) & 0xff];
    else for (let i = start; i < end; i++) register = (register << 8) ^ table[(register >>> 24) ^ bytes[i]];
    const result = reflectIn ? register : register >>> spare;
    return ((reflectIn === reflectOut ? result : reflect(result, width)) ^ xorOut) >>> 0;
  };
}
