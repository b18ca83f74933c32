// The inverse of describing: from what a person types to the bytes that the firmware would store.
import { equalBytes, padBytes, roundUp, toHex } from '../../dump/bytes';
import { InputError } from '../../dump/problem';
import { count } from '../../dump/words';
import type { ValueSize } from '../../schemes/scheme';
import { modelOf, type Region } from '../region';
import { keyName } from './describe';
import { isUnchanged, layOver, sourceOf } from './draft';
import { isHex, parseHex } from './parseLeaf';
import { bytesOf, isWord, neededLength, variableOf, wholeOf } from './parts';
import { readRaw } from './scalar';
import { declaredType, isScalar, parseTypeName } from './shape';

/**
 * `type` is the one for flash to hold, if it holds any. `present` is the value now stored: what the text leaves out,
 * or leaves as `editableText` gave it, keeps its bytes. `hex:2a00` gives bytes as they are, whatever the type.
 */
export function parseValue(region: Region, key: string, text: string, type?: string, present?: Uint8Array): Uint8Array {
  const name = keyName(region, key);
  const flashType = type ?? flashTypeOf(region, key);
  const sizes = modelOf(region).keys.valueSize(key, flashType);
  const kept = present && legalLength(sizes, present.length) === present.length ? present : undefined;
  const bytes = isHex(text.trim()) ? parseHex(text.trim(), name) : encode(region, key, text.trim(), flashType, kept);
  if (legalLength(sizes, bytes.length) === bytes.length) return bytes;
  const { min, max, step = 1 } = sizes;
  const stored = min === max ? count(min, 'byte') : `${min} to ${max} bytes${step > 1 ? `, in steps of ${step}` : ''}`;
  throw new InputError(`This value of ${name} has ${count(bytes.length, 'byte')}, but the driver stores ${stored}.`);
}

/** Text that `parseValue` takes back to the same bytes, when it is given them as `present`. */
export function editableText(region: Region, key: string, value: Uint8Array, type?: string): string {
  const whole = wholeOf(region, key, value.length, type);
  try {
    const text = neededLength(whole) <= value.length ? sourceOf(whole, value) : undefined;
    if (text && !isHex(text) && equalBytes(parseValue(region, key, text, type, value), value)) return text;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return `hex:${toHex(value)}`;
}

/** Where flash holds types, the one that suits the layout's: u8 for a bool, a blob for a struct. */
export function flashTypeOf(region: Region, key: string): string | undefined {
  const { types } = modelOf(region).keys;
  const declared = declaredType(variableOf(region, key) ?? {});
  const name = parseTypeName(declared ?? '');
  if (!types || !name) return undefined;
  const isWhole = ['integer', 'bool', 'time'].includes(name.kind) && !name.dimensions.length;
  const isString = name.kind === 'string' && name.dimensions.length < 2;
  const suited = isWhole ? `${name.signed ? 'i' : 'u'}${8 * name.size}` : isString ? 'string' : declared;
  return [suited, 'blob', 'bytes'].find((one) => one && types.includes(one));
}

/** The shortest length that the driver stores and that has room for `length` bytes. */
function legalLength({ min, max, step = 1 }: ValueSize, length: number): number | undefined {
  const legal = min + roundUp(Math.max(length - min, 0), step);
  return legal <= max ? legal : undefined;
}

function encode(region: Region, key: string, text: string, flashType?: string, present?: Uint8Array): Uint8Array {
  const name = keyName(region, key);
  const sizes = modelOf(region).keys.valueSize(key, flashType);
  const known = present?.length ?? (sizes.min === sizes.max || sizes.padded ? sizes.max : 0);
  const isTyped = declaredType(variableOf(region, key) ?? {}) !== undefined || parseTypeName(flashType ?? '');
  const whole = wholeOf(region, key, known, isTyped ? flashType : guessType(text, known, name));
  const needed = neededLength(whole);
  if (needed > sizes.max) {
    throw new InputError(`The type of ${name} takes ${count(needed, 'byte')}, but the driver stores ${sizes.max}.`);
  }
  if (present && isUnchanged(whole, text, present)) return present;

  const { shape } = whole;
  const own = layOver(present ?? new Uint8Array(), whole, text, name);
  // A string that flash knows as one ends with its NUL, whatever room its type has.
  if (flashType === 'string' && shape.kind === 'string') {
    return own.includes(0) ? own.slice(0, own.indexOf(0) + 1) : padBytes(own, own.length + 1, 0);
  }
  const bytes = padBytes(own, (shape.kind !== 'bytes' && legalLength(sizes, own.length)) || own.length, 0);

  const isCast = isScalar(shape) && shape.kind !== 'float' && !shape.bits && variableOf(region, key)?.at === undefined;
  if (!isCast || !isWord(region, key, flashType)) return bytes;
  // The firmware's cast fills the rest of the word with the sign.
  const word = new Uint8Array(bytes.length).fill(readRaw(shape, bytesOf(whole, bytes)) < 0 ? 0xff : 0);
  word.set(bytesOf(whole, bytes), whole.offset);
  return word;
}

/** With no type, quotes make a string, and a number fills the value if its length is known. */
function guessType(text: string, length: number, name: string): string {
  if (text.startsWith('"')) return 'string';
  if (length >= 1 && length <= 8) return `${text.startsWith('-') ? 'i' : 'u'}${8 * length}`;
  throw new InputError(`${name} has no type. Give it one, or give its bytes, as in hex:2a00.`);
}
