// A single number, string or run of bytes, as text and as data.
import { toHex } from '../../dump/bytes';
import { formatBytes } from '../../dump/words';
import { bitsOf, dateOf, enumName, isScaled, quantityOf, readRaw, withUnit, type Raw } from './scalar';
import { isScalar, type Leaf, type Scalar } from './shape';

/** Up to the NUL, or to the erased bytes that follow a string that has none. */
function characters(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return bytes.subarray(0, end < 0 ? bytes.findLastIndex((byte) => byte !== 0xff) + 1 : end);
}

/** Undefined unless it is UTF-8. */
function readString(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(characters(bytes));
  } catch {
    return undefined;
  }
}

function quoteBytes(bytes: Uint8Array): string {
  const spell = (byte: number): string =>
    byte < 0x20 || byte > 0x7e
      ? `\\x${toHex(Uint8Array.of(byte))}`
      : String.fromCharCode(byte).replace(/["\\]/, '\\$&');
  return `"${Array.from(characters(bytes), spell).join('')}"`;
}

function numberText(shape: Scalar, raw: Raw): string {
  const { meaning } = shape;
  if (meaning.format !== 'hex' || typeof raw !== 'bigint' || isScaled(meaning)) {
    return Object.is(raw, -0) ? '-0' : String(quantityOf(shape, raw));
  }
  const digits = (raw < 0n ? -raw : raw).toString(16).toUpperCase();
  return `${raw < 0n ? '-' : ''}0x${digits.padStart(Math.ceil(bitsOf(shape).width / 4), '0')}`;
}

export function scalarText(shape: Scalar, raw: Raw): string {
  const name = enumName(shape, raw);
  if (name !== undefined) return name;
  if (shape.kind === 'bool') return raw > 1 ? `true (${raw})` : String(Boolean(raw));
  if (shape.kind === 'time') return dateOf(shape, raw)?.replace('T', ' ').replace('Z', ' UTC') ?? String(raw);
  return withUnit(shape.meaning, numberText(shape, raw));
}

/** For people; not yet `printable`. Runs of bytes are cut after `mostBytes`. */
export function leafText(shape: Leaf, bytes: Uint8Array, mostBytes?: number): string {
  if (isScalar(shape)) return scalarText(shape, readRaw(shape, bytes));
  if (!bytes.length) return '(empty)';
  if (shape.kind === 'bytes') return formatBytes(bytes, mostBytes);
  if (bytes.every((byte) => byte === 0xff)) return '(erased)';
  const text = readString(bytes);
  return text === undefined ? quoteBytes(bytes) : JSON.stringify(text);
}

/** For JSON, where a number that it cannot hold exactly is a string. */
export function leafData(shape: Leaf, bytes: Uint8Array): string | number | boolean {
  if (!isScalar(shape)) return (shape.kind === 'string' ? readString(bytes) : undefined) ?? `hex:${toHex(bytes)}`;
  const raw = readRaw(shape, bytes);
  const name = enumName(shape, raw);
  if (name !== undefined) return name;
  if (shape.kind === 'bool') return Boolean(raw);
  if (shape.kind === 'time') return dateOf(shape, raw) ?? String(raw);
  const quantity = quantityOf(shape, raw);
  const isExact = typeof quantity === 'bigint' ? Number.isSafeInteger(Number(quantity)) : Number.isFinite(quantity);
  return isExact ? Number(quantity) : String(quantity);
}

/** For an input box: one line, which is also a value in YAML's braces. */
export function leafSource(shape: Leaf, bytes: Uint8Array): string {
  if (!isScalar(shape)) {
    const text = shape.kind === 'string' ? readString(bytes) : undefined;
    return text === undefined ? `hex:${toHex(bytes)}` : JSON.stringify(text);
  }
  const raw = readRaw(shape, bytes);
  const name = enumName(shape, raw);
  if (name !== undefined) return quoteIfNeeded(name);
  return shape.kind === 'bool' || shape.kind === 'time' ? String(leafData(shape, bytes)) : numberText(shape, raw);
}

export function quoteIfNeeded(name: string): string {
  return /^\w+$/.test(name) ? name : JSON.stringify(name);
}
