// One number: its bits, and what it stands for.
import { parseDate, parseInteger } from './literals';
import type { Bits, Scalar } from './shape';
import type { Variable } from './variable';

/** As flash holds it, before any scaling: a number for a float, otherwise a bigint. */
export type Raw = bigint | number;

export function bitsOf({ bits, size }: Scalar): Bits {
  return bits ?? { low: 0, width: 8 * size };
}

function readWord({ endian }: Scalar, bytes: Uint8Array): bigint {
  return (endian === 'big' ? bytes : bytes.toReversed()).reduce((word, byte) => (word << 8n) | BigInt(byte), 0n);
}

export function readRaw(shape: Scalar, bytes: Uint8Array): Raw {
  if (shape.kind === 'float') {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    return view[shape.size === 4 ? 'getFloat32' : 'getFloat64'](0, shape.endian === 'little');
  }
  const { low, width } = bitsOf(shape);
  return BigInt[shape.signed ? 'asIntN' : 'asUintN'](width, readWord(shape, bytes) >> BigInt(low));
}

/** The bytes with this number in them; bits that are not its own stay as they are. */
export function withRaw(shape: Scalar, bytes: Uint8Array, raw: Raw): Uint8Array {
  const changed = new Uint8Array(shape.size);
  if (typeof raw === 'number') {
    new DataView(changed.buffer)[shape.size === 4 ? 'setFloat32' : 'setFloat64'](0, raw, shape.endian === 'little');
    return changed;
  }
  const { low, width } = bitsOf(shape);
  const mask = ((1n << BigInt(width)) - 1n) << BigInt(low);
  const word = (readWord(shape, bytes) & ~mask) | ((raw << BigInt(low)) & mask);
  for (let i = 0; i < changed.length; i++) changed[i] = Number((word >> BigInt(8 * i)) & 0xffn);
  return shape.endian === 'big' ? changed.reverse() : changed;
}

export function isScaled({ scale = 1, offset = 0 }: Variable): boolean {
  return scale !== 1 || offset !== 0;
}

function decimalsOf(number: number): number {
  const [digits, exponent] = number.toExponential().split('e');
  return Math.min(Math.max((digits.split('.')[1]?.length ?? 0) - Number(exponent), 0), 100);
}

/** The shortest decimal that is the same 32-bit float: 0.1, not 0.10000000149. */
function shortestSingle(single: number): number {
  for (let digits = 1; digits < 10 && single; digits++) {
    const shorter = Number(single.toPrecision(digits));
    if (Math.fround(shorter) === single) return shorter;
  }
  return single;
}

/** After scaling, without the noise of binary arithmetic. */
export function quantityOf({ meaning, size }: Scalar, raw: Raw): number | bigint {
  const stored = typeof raw === 'number' && size === 4 ? shortestSingle(raw) : raw;
  if (!isScaled(meaning)) return stored;
  const { scale = 1, offset = 0 } = meaning;
  const decimals = Math.max(decimalsOf(scale), decimalsOf(offset));
  const quantity = Number(stored) * scale + offset;
  return Number((typeof raw === 'bigint' ? Number(quantity.toFixed(decimals)) : quantity).toPrecision(15));
}

export function epochOf({ epoch }: Variable): number {
  return parseDate(epoch ?? '') ?? 0;
}

/** In ISO form; undefined outside the years 0 to 9999. */
export function dateOf({ meaning }: Scalar, raw: Raw): string | undefined {
  const date = new Date(epochOf(meaning) + Math.round(Number(raw) * (meaning.scale ?? 1) * 1000));
  const year = date.getUTCFullYear();
  return year >= 0 && year <= 9999 ? date.toISOString().replace('.000', '') : undefined;
}

const enums = new WeakMap<Scalar, Map<bigint, string>>();

/** By bit pattern, so that 0xFFFF names -1 in an i16, and -1 names 65535 in a u16. */
export function enumOf(shape: Scalar): Map<bigint, string> {
  const known = enums.get(shape);
  if (known) return known;
  const { width } = bitsOf(shape);
  const names = new Map<bigint, string>();
  for (const [text, name] of Object.entries(shape.meaning.enum ?? {})) {
    const number = parseInteger(text) ?? 0n;
    const fits = number === BigInt.asIntN(width, number) || number === BigInt.asUintN(width, number);
    if (fits) names.set(BigInt[shape.signed ? 'asIntN' : 'asUintN'](width, number), String(name));
  }
  enums.set(shape, names);
  return names;
}

export function enumName(shape: Scalar, raw: Raw): string | undefined {
  return shape.meaning.enum && typeof raw === 'bigint' ? enumOf(shape).get(raw) : undefined;
}

export function withUnit({ unit }: Variable, number: Raw | string): string {
  return unit ? `${number} ${unit}` : String(number);
}

/**
 * How a number goes against what the layout declares; the reason follows "it is".
 * An enum lists every legal value, unless a range, scale or unit shows that it only names special ones.
 */
export function breachOf(shape: Scalar, raw: Raw): { kind: 'range' | 'enum'; reason: string } | undefined {
  const { meaning } = shape;
  const { min, max, unit } = meaning;
  if (enumName(shape, raw) !== undefined) return undefined;
  if (min === undefined && max === undefined) {
    const isClosed = meaning.enum && shape.kind === 'integer' && !unit && !isScaled(meaning);
    return isClosed ? { kind: 'enum', reason: 'not in its enum' } : undefined;
  }
  const quantity = quantityOf(shape, raw);
  const outside = (reason: string): { kind: 'range'; reason: string } => ({ kind: 'range', reason });
  if (min !== undefined && quantity < min) return outside(`below its minimum of ${withUnit(meaning, min)}`);
  if (max !== undefined && quantity > max) return outside(`above its maximum of ${withUnit(meaning, max)}`);
  return Number.isNaN(quantity) ? outside('outside its range') : undefined;
}
