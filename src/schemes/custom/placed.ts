// What the fields of a header and of a record have in common.
import { uintBytes, type Endian } from '../../dump/bytes';
import { count, hex } from '../../dump/words';
import type { Image, Span } from '../../flash/image';
import { ParamError } from '../params';
import { nameOf, type Description, type FieldSpec, type Path, type Pattern } from './language/description';

/** A field with its place. A value of variable size takes no room here. */
export interface Placed extends FieldSpec, Span {
  name: string;
  endian: Endian;
  /** What a mark, a constant or filled padding is programmed with. */
  bytes?: Uint8Array;
}

export function place(description: Description, list: 'header' | 'record'): Placed[] {
  let end = 0;
  return description[list].map((spec, index) => {
    const { size: length = 0, endian = description.endian, value, fill } = spec;
    const field: Placed = { ...spec, name: nameOf(spec), offset: end, length, endian };
    end += length;
    if (spec.field === 'padding' && fill !== undefined) field.bytes = new Uint8Array(length).fill(fill);
    if (value === undefined) return field;
    const bytes = patternBytes(value, field, description.erased, [list, index, 'value']);
    if (spec.field !== 'constant' && bytes.every((byte) => byte === description.erased)) {
      throw new ParamError([list, index, 'value'], 'A mark must differ from erased flash.');
    }
    return { ...field, bytes };
  });
}

export function patternBytes(pattern: Pattern, { length, endian }: Placed, erased: number, path: Path): Uint8Array {
  const room = count(length, 'byte');
  if (pattern === 'erased') return new Uint8Array(length).fill(erased);
  if (typeof pattern === 'number') {
    if (pattern >= 256 ** length) throw new ParamError(path, `${hex(pattern)} does not fit in a field of ${room}.`);
    return uintBytes(pattern, length, endian);
  }
  if ('repeat' in pattern) return new Uint8Array(length).fill(pattern.repeat);
  if (pattern.bytes.length === length) return Uint8Array.from(pattern.bytes);
  throw new ParamError(path, `This lists ${count(pattern.bytes.length, 'byte')} for a field of ${room}.`);
}

export function erasedNumber({ length }: Span, erased: number): number {
  return erased ? 256 ** length - 1 : 0;
}

/** It wraps, and passes over the number that erased flash reads as. */
export function nextSequence(field: Placed, last: number | undefined, erased: number): number {
  const next = last === undefined ? (field.start ?? 1) : (last + 1) % 256 ** field.length;
  return next === erasedNumber(field, erased) ? (next + 1) % 256 ** field.length : next;
}

/** Positive if `a` is the later of two sequence numbers that may have wrapped. */
export function compareSequences({ length }: Span, a: number, b: number): number {
  const range = 256 ** length;
  return ((a - b + 1.5 * range) % range) - range / 2;
}

/** Whether programming the rest of `bytes` would make the flash hold them. */
export function isPartOf(image: Image, offset: number, bytes: Uint8Array): boolean {
  const [erased] = image.erased;
  return bytes.every((byte, i) => ((image.u8(offset + i) ^ erased) & ~(byte ^ erased)) === 0);
}
