// A stored value, taken apart by its type.
import { modelOf, type Region } from '../region';
import { declaredType, isScalar, parseBits, parseTypeName, shapeOf, type Leaf, type Shape } from './shape';
import type { Variable } from './variable';

/** A shape at its place in a value. */
export interface Part<S extends Shape = Shape> {
  /** From the value down, as in `pid.kp` or `table[2]`; empty for the value itself. */
  path: string;
  /** The last step of the path. */
  name: string;
  offset: number;
  shape: S;
}

/** The longest value that is taken for a number when nothing gives its type. */
const LONGEST_GUESS = 4;

export function variableOf(region: Region, key: string): Variable | undefined {
  return Object.hasOwn(region.variables, key) ? region.variables[key] : undefined;
}

/** The layout's type, else the one in flash, else an unsigned integer if the value is short or is said to be a number. */
function typeOf(variable: Variable, length: number, flashType?: string): string {
  const declared = declaredType(variable);
  if (declared) return declared;
  const { enum: names, members, bits, scale, offset, unit, format, min, max } = variable;
  const isNumber = [names, members, bits, scale, offset, unit, format, min, max].some((one) => one !== undefined);
  const inFlash = parseTypeName(flashType ?? '')?.kind;
  if (flashType && inFlash && (!isNumber || inFlash === 'integer' || inFlash === 'float')) return flashType;
  const room = length - (variable.at ?? 0);
  if (room < 1 || room > (isNumber ? 8 : LONGEST_GUESS)) return 'bytes';
  const ends = [variable, ...(members ?? [])].flatMap((one) => parseBits(one.bits) ?? []).map((b) => b.low + b.width);
  return `u${8 * Math.max(room, Math.ceil(Math.max(0, ...ends) / 8))}`;
}

/** Whether the driver takes this value as one integer, which the firmware casts, and not as a run of bytes. */
export function isWord(region: Region, key: string, flashType?: string): boolean {
  const { min, max } = modelOf(region).keys.valueSize(key, flashType);
  return min === max && [2, 4, 8].includes(max);
}

/** A type narrower than the value lies in the low bytes of a word, and in the leading bytes of anything else. */
export function wholeOf(region: Region, key: string | undefined, length: number, flashType?: string): Part {
  const variable = (key !== undefined && variableOf(region, key)) || {};
  const { endian } = modelOf(region);
  const shape = shapeOf(variable, endian, typeOf(variable, length, flashType));
  const isCast = shape.kind === 'bitFields' || (isScalar(shape) && shape.kind !== 'float');
  const isLast = endian === 'big' && isCast && key !== undefined && isWord(region, key, flashType);
  return { path: '', name: '', offset: variable.at ?? (isLast ? Math.max(length - shape.size, 0) : 0), shape };
}

export function isLeaf(part: Part): part is Part<Leaf> {
  return !('members' in part.shape || 'element' in part.shape);
}

/** A string that is the whole value may stop at its NUL. */
export function neededLength({ path, offset, shape }: Part): number {
  return offset + (shape.kind === 'string' && !path ? 0 : shape.size);
}

export function elementOf({ path, offset }: Part, shape: Shape, index: number): Part {
  return { path: `${path}[${index}]`, name: String(index), offset: offset + index * shape.size, shape };
}

/** The members or elements that a value of this length holds. */
export function* childrenOf(part: Part, length: number): Generator<Part> {
  const { path, offset, shape } = part;
  const isHeld = (child: Part): boolean => (isLeaf(child) ? neededLength(child) <= length : child.offset < length);
  if (shape.kind === 'array') {
    const end = shape.open ? length : Math.min(offset + shape.size, length);
    for (let index = 0; shape.element.size && offset + index * shape.element.size < end; index++) {
      const element = elementOf(part, shape.element, index);
      if (isHeld(element)) yield element;
    }
  } else if ('members' in shape) {
    for (const { name, at, shape: own } of shape.members) {
      const member = { path: path ? `${path}.${name}` : name, name, offset: offset + at, shape: own };
      if (isHeld(member)) yield member;
    }
  }
}

export function* leavesOf(part: Part, length: number): Generator<Part<Leaf>> {
  if (!isLeaf(part)) for (const child of childrenOf(part, length)) yield* leavesOf(child, length);
  else if (neededLength(part) <= length) yield part;
}

export function bytesOf({ offset, shape }: Part, value: Uint8Array): Uint8Array {
  return value.subarray(offset, shape.open ? undefined : offset + shape.size);
}

/** As in `config.pid.kp` or `table[2]`. */
export function fullName(keyName: string, { path }: Pick<Part, 'path'>): string {
  return keyName + (/^[^[]/.test(path) ? `.${path}` : path);
}
