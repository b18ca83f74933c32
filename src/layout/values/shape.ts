// Where the parts of a value lie: a variable's type, worked out to bytes and bits.
import type { Endian } from '../../dump/bytes';
import type { Variable } from './variable';

interface Sized {
  /** In bytes; the least, if it is open. */
  size: number;
  /** Whether it takes the rest of the value, however long that is. */
  open?: boolean;
}

export interface Scalar extends Sized {
  kind: 'integer' | 'float' | 'bool' | 'time';
  signed: boolean;
  endian: Endian;
  bits?: Bits;
  meaning: Variable;
}

export interface Bits {
  low: number;
  width: number;
}

export type Leaf = Scalar | (Sized & { kind: 'string' | 'bytes' });

export type Shape =
  | Leaf
  | (Sized & { kind: 'array'; element: Shape })
  | (Sized & { kind: 'struct' | 'bitFields'; members: { name: string; at: number; shape: Shape }[] });

export interface TypeName {
  kind: Leaf['kind'] | 'struct';
  size: number;
  signed: boolean;
  endian?: Endian;
  /** Outermost first; 0 stands for `[]`. */
  dimensions: number[];
}

/** The usual types, for a picker. */
export const TYPE_NAMES: readonly string[] = [
  ...['u8', 'u16', 'u24', 'u32', 'u64', 'i8', 'i16', 'i24', 'i32', 'i64', 'f32', 'f64'],
  ...['bool', 'string', 'bytes', 'time32', 'time64', 'u8[]', 'u16[]', 'u32[]'],
  ...['u16', 'u32', 'u64', 'i16', 'i32', 'i64', 'f32', 'f64'].flatMap((name) => [`${name}be`, `${name}le`]),
];

const TYPE_NAME =
  /^(?:([ui](?:8|16|24|32|40|48|56|64)|(?:f|time)(?:32|64))(le|be)?|(bool|string|bytes|struct))((?:\[(?:[1-9]\d{0,8})?\]){0,8})$/;

/** What vendors call the types that flash holds. */
const ALIASES = new Map(Object.entries({ blob: 'bytes', float: 'f32', double: 'f64' }));

export function parseTypeName(text: string): TypeName | undefined {
  const match = TYPE_NAME.exec(ALIASES.get(text) ?? text);
  if (!match) return undefined;
  const [, number, order, word, brackets] = match;
  const dimensions = Array.from(brackets.matchAll(/\[(\d*)/g), ([, digits]) => Number(digits));
  if (word) return { kind: word as TypeName['kind'], size: 1, signed: false, dimensions };
  return {
    kind: number[0] === 'f' ? 'float' : number[0] === 't' ? 'time' : 'integer',
    size: Number(number.replace(/\D+/, '')) / 8,
    signed: number[0] === 'i' || number === 'time64',
    endian: order ? (order === 'le' ? 'little' : 'big') : undefined,
    dimensions,
  };
}

/** `3`, `4-7` or `7-4`. */
export function parseBits(bits: number | string | undefined): Bits | undefined {
  const match = /^(\d\d?)(?: *(?:-|:|\.\.) *(\d\d?))?$/.exec(String(bits));
  if (!match) return undefined;
  const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
  return { low: Math.min(first, last), width: Math.abs(last - first) + 1 };
}

/** Members make a struct, unless they are bit fields with no place of their own. */
export function declaredType({ type, members }: Variable): string | undefined {
  return type ?? (members?.some(({ bits, at }) => bits === undefined || at !== undefined) ? 'struct' : undefined);
}

export function shapeOf(variable: Variable, endian: Endian, type = declaredType(variable)): Shape {
  const name = parseTypeName(type ?? '');
  if (!name) return { kind: 'bytes', size: 0, open: true };
  const dimensions = [...name.dimensions];
  let shape: Shape;
  if (name.kind === 'string' || name.kind === 'bytes') {
    const size = dimensions.pop() ?? 0;
    shape = { kind: name.kind, size, open: !size };
  } else if (name.kind === 'struct') shape = structOf(variable, endian);
  else {
    const { kind, size, signed } = name;
    const bits = parseBits(variable.bits);
    shape = { kind, size, signed, endian: name.endian ?? endian, bits, meaning: variable };
    if (variable.members) shape = bitFieldsOf(shape);
  }
  return dimensions.reduceRight<Shape>(
    (element, count) => ({ kind: 'array', element, size: count * element.size, open: !count }),
    shape,
  );
}

function structOf({ members = [], size = 0 }: Variable, endian: Endian): Shape {
  let [next, end] = [0, size];
  const placed = members.map((member) => {
    const [at, shape] = [member.at ?? next, shapeOf(member, endian)];
    next = at + shape.size;
    end = Math.max(end, next);
    return { name: member.name, at, shape };
  });
  return { kind: 'struct', members: placed, size: end, open: placed.at(-1)?.shape.open };
}

function bitFieldsOf(word: Scalar): Shape {
  const members = (word.meaning.members ?? []).map((meaning) => {
    const own = parseTypeName(meaning.type ?? '');
    const kind = own?.kind === 'bool' ? 'bool' : 'integer';
    const shape: Scalar = { ...word, kind, signed: own?.signed ?? false, bits: parseBits(meaning.bits), meaning };
    return { name: meaning.name, at: 0, shape };
  });
  return { kind: 'bitFields', members, size: word.size };
}

export function isScalar(shape: Shape): shape is Scalar {
  return 'meaning' in shape;
}

/** The bytes that a variable takes, where its type settles that. */
export function byteLength(variable: Variable): number | undefined {
  const { size, open } = shapeOf(variable, 'little');
  return open ? undefined : (variable.at ?? 0) + size;
}
