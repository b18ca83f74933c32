// C's types, as sizes on a target and as the layout's variables.
import { roundUp } from '../../dump/bytes';
import { MAX_REGION_SIZE } from '../../schemes/params';
import type { Member, Variable } from '../values/variable';
import type { Target } from './targets';
import { Unclear } from './tokens';

export interface CType {
  size: number;
  align: number;
  variable: Variable & { type: string };
  /** Set for an integer, a bool or an enum. */
  signed?: boolean;
  /** An array of plain `char` is a string. */
  isChar?: boolean;
  /** Members, counted through nested structs. */
  weight?: number;
}

export interface Attributes {
  packed?: boolean;
  aligned?: number;
}

export interface Field extends Attributes {
  name?: string;
  type: CType;
  width?: number;
  line: number;
}

const MOST_MEMBERS = 10_000;

function integerType(target: Target, size: number, signed: boolean): CType {
  return { size, align: Math.min(size, target.align), signed, variable: { type: `${signed ? 'i' : 'u'}${8 * size}` } };
}

export function settled<T>(fact: T | undefined, what: string, line: number): T {
  if (fact === undefined) throw new Unclear(`${what} depends on the compiler and its options on this target.`, line);
  return fact;
}

export const BASIC_WORDS = new Set('void char short int long signed unsigned float double _Bool bool'.split(' '));

/** The names of <stdint.h>, and those that vendors' headers use for the same. */
export function sizedType(target: Target, name: string): CType | undefined {
  const match = /^(?:(u?)int(8|16|32|64)_t|(?:v?(u)|v?s)(8|16|32|64)(?:_t)?|(u?)s?int(8|16|32|64))$/.exec(name);
  if (!match) return undefined;
  return integerType(target, Number(match[2] ?? match[4] ?? match[6]) / 8, !(match[1] || match[3] || match[5]));
}

export function basicType(target: Target, words: string[], line: number): CType {
  const has = (word: string): boolean => words.includes(word);
  const longs = words.filter((word) => word === 'long').length;
  if (has('void') || (longs && (has('double') || has('short')))) {
    throw new Unclear(`The type ${words.join(' ')} is not understood.`, line);
  }
  if (has('bool') || has('_Bool')) return { ...integerType(target, 1, false), variable: { type: 'bool' } };
  if (has('float') || has('double')) {
    const size = has('float') ? 4 : settled(target.double, 'The size of a double', line);
    return { size, align: Math.min(size, target.align), variable: { type: `f${8 * size}` } };
  }
  if (has('char') && words.length === 1) return { ...integerType(target, 1, target.isCharSigned), isChar: true };
  return integerType(target, has('char') ? 1 : has('short') ? 2 : 4 * longs || target.int, !has('unsigned'));
}

export function pointerType(target: Target, line: number): CType {
  const type = integerType(target, settled(target.pointer, 'The size of a pointer', line), false);
  return { ...type, variable: { ...type.variable, format: 'hex' } };
}

/** A `count` of 0 is a flexible array. */
export function arrayType({ size, align, variable, isChar, weight }: CType, count: number, line: number): CType {
  if (count < 0 || size * count > MAX_REGION_SIZE) throw new Unclear(`An array cannot have ${count} elements.`, line);
  const type = (isChar ? 'string' : variable.type).replace(/\[|$/, `[${count || ''}]$&`);
  return { size: size * count, align, weight, variable: { ...variable, type } };
}

export function enumType(target: Target, values: [string, bigint][], least: number): CType {
  const signed = values.some(([, value]) => value < 0);
  const holdsAll = (size: number): boolean =>
    values.every(([, value]) => BigInt[signed ? 'asIntN' : 'asUintN'](8 * size, value) === value);
  return named(integerType(target, [1, 2, 4].find((size) => size >= least && holdsAll(size)) ?? 8, signed), values);
}

/** Of two names for one number, the first counts. */
export function named(type: CType, values: [string, bigint][]): CType {
  const names = Object.fromEntries(values.map(([name, value]) => [String(value), name]).reverse());
  return { ...type, isChar: false, variable: { type: type.variable.type, enum: names } };
}

/** Follows GCC. `pack` is the limit that a pragma sets. */
export function structType(
  target: Target,
  fields: readonly Field[],
  { isUnion, packed, aligned = 1, pack, line }: Attributes & { isUnion: boolean; pack?: number; line: number },
): CType {
  const members: Member[] = [];
  // Positions are in bits.
  let [next, end, align, weight] = [0, 0, aligned, 0];
  for (const field of fields) {
    const { name, type, width } = field;
    const isPacked = packed || field.packed;
    let own = Math.min(Math.max(isPacked ? 1 : type.align, field.aligned ?? 1), pack ?? Infinity);
    let at = isUnion ? 0 : next;
    if (width === undefined) {
      at = roundUp(at, 8 * own);
      const inner = name ? [{ name, ...type.variable, at: 0 }] : (type.variable.members ?? []);
      for (const member of inner) members.push({ ...member, at: at / 8 + (member.at ?? 0) });
    } else {
      const style = settled(target.bitFields, 'The place of a bit field', field.line);
      const unit = 8 * type.align;
      const straddles = style !== 'tight' && !isPacked && !pack && (at % unit) + width > 8 * type.size;
      if (straddles || !width) at = roundUp(at, unit);
      if (name) members.push(bitField(name, field, at, width));
      if (pack) own = Math.min(type.align, pack);
      if (!width) own = type.align;
      if (!name && style !== 'arm') own = 1;
    }
    next = at + (width ?? 8 * type.size);
    [end, align, weight] = [Math.max(end, next), Math.max(align, own), weight + 1 + (type.weight ?? 0)];
    if (weight > MOST_MEMBERS) throw new Unclear(`It has more than ${MOST_MEMBERS} members.`, line);
  }
  if (!members.length) throw new Unclear('It has no members.', line);
  const size = roundUp(end, 8 * align) / 8;
  return { size, align, weight, variable: { type: 'struct', ...(size && { size }), members } };
}

/** In the fewest bytes that hold it. */
function bitField(name: string, { type: { variable, signed }, line }: Field, at: number, width: number): Member {
  const low = at % 8;
  const bits = roundUp(low + width, 8);
  if (bits > 64) throw new Unclear(`${name} spreads over more than 8 bytes.`, line);
  const type = variable.type === 'bool' ? 'bool' : `${signed ? 'i' : 'u'}${bits}${bits > 8 ? 'le' : ''}`;
  return { name, ...variable, type, at: Math.floor(at / 8), bits: width > 1 ? `${low}-${low + width - 1}` : low };
}
