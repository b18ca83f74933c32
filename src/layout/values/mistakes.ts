// What can be wrong with a variable whose fields are each well-formed.
import { count } from '../../dump/words';
import { nearest } from '../remark';
import { parseDate, parseInteger } from './literals';
import { declaredType, parseBits, parseTypeName, shapeOf, TYPE_NAMES, type TypeName } from './shape';
import type { Variable } from './variable';

interface Mistake {
  path: PropertyKey[];
  message: string;
}

const APPLIES_TO: Partial<Record<keyof Variable, TypeName['kind'][]>> = {
  size: ['struct'],
  members: ['struct', 'integer'],
  bits: ['integer', 'bool'],
  enum: ['integer', 'bool', 'time'],
  scale: ['integer', 'float', 'time'],
  offset: ['integer', 'float'],
  unit: ['integer', 'float'],
  format: ['integer'],
  epoch: ['time'],
  min: ['integer', 'float'],
  max: ['integer', 'float'],
};

const wrong = (field: keyof Variable, message: string): Mistake => ({ path: [field], message });

/** `wordSize` is set for a bit field: the bytes in the integer that holds it. */
export function* mistakesIn(variable: Variable, wordSize?: number): Generator<Mistake> {
  const text = declaredType(variable) ?? 'u64';
  const type = parseTypeName(text);
  if (!type) return yield wrong('type', `There is no type called ${text}. ${suggestion(text)}`);
  for (const [field, kinds] of Object.entries(APPLIES_TO) as [keyof Variable, TypeName['kind'][]][]) {
    if (variable[field] === undefined || kinds.includes(type.kind)) continue;
    const typed = declaredType(variable) ? `the type ${text}` : 'a plain number';
    return yield wrong(field, `“${field}” does not apply to ${typed}.`);
  }
  yield* meaningMistakes(variable, wordSize ?? type.size);
  if (type.kind === 'struct') yield* structMistakes(variable);
  else yield* bitFieldMistakes(variable, type.size);
  for (let shape = shapeOf(variable, 'little'); shape.kind === 'array'; shape = shape.element) {
    if (shape.element.open) return yield wrong('type', 'The elements of an array need a fixed size.');
  }
}

function suggestion(text: string): string {
  const spelt = text.toLowerCase().replace(/^(u?)int(\d+)(_t)?/, (_, unsigned, bits) => `${unsigned || 'i'}${bits}`);
  const near = parseTypeName(spelt) ? spelt : nearest(spelt, TYPE_NAMES);
  if (near) return `Did you mean ${near}?`;
  return 'The types are u8 to u64, i8 to i64, f32, f64, bool, time32, time64, string, bytes and struct.';
}

function* meaningMistakes(variable: Variable, size: number): Generator<Mistake> {
  const { scale, epoch, min = -Infinity, max = Infinity } = variable;
  if (scale === 0) yield wrong('scale', 'The scale cannot be 0.');
  if (min > max) yield wrong('min', `The minimum, ${min}, is above the maximum, ${max}.`);
  if (epoch !== undefined && parseDate(epoch) === undefined) yield wrong('epoch', 'Give a date such as 2000-01-01.');
  for (const number of Object.keys(variable.enum ?? {}).filter((key) => parseInteger(key) === undefined)) {
    yield wrong('enum', `${number} is not a whole number. An enum maps numbers to names, as in { 0: idle }.`);
  }
  if (variable.bits === undefined) return;
  const bits = parseBits(variable.bits);
  if (!bits) yield wrong('bits', 'Give one bit, such as 3, or a range, such as 4-7.');
  else if (bits.low + bits.width > 8 * size) yield wrong('bits', `The integer has only bits 0 to ${8 * size - 1}.`);
}

function* structMistakes(variable: Variable): Generator<Mistake> {
  const { members, size } = variable;
  if (!members) return yield wrong('type', 'A struct needs members.');
  yield* memberMistakes(variable, undefined, (member, isLast) => {
    if (!declaredType(member)) return 'A member of a struct needs a type.';
    const isOpen = shapeOf(member, 'little').open;
    return isOpen && !isLast ? 'Only the last member can have no fixed size. Give one, as in string[16].' : undefined;
  });
  const needed = shapeOf({ members }, 'little', 'struct').size;
  if (size !== undefined && size < needed) yield wrong('size', `The members take ${count(needed, 'byte')}.`);
}

function bitFieldMistakes(variable: Variable, wordSize: number): Generator<Mistake> {
  return memberMistakes(variable, wordSize, ({ bits, at, members, type }) => {
    if (bits === undefined) return 'A member of an integer is a bit field, and needs bits.';
    const isPlain = at === undefined && !members && !type?.includes('[');
    return isPlain ? undefined : 'A bit field of an integer cannot be an array, or have “at” or members.';
  });
}

function* memberMistakes(
  { members = [] }: Variable,
  wordSize: number | undefined,
  whyMisplaced: (member: Variable, isLast: boolean) => string | undefined,
): Generator<Mistake> {
  const names = new Set<string>();
  for (const [index, member] of members.entries()) {
    const own = [...mistakesIn(member, wordSize)];
    const misplaced = own.length ? undefined : whyMisplaced(member, index === members.length - 1);
    if (misplaced) own.push({ path: [], message: misplaced });
    if (names.has(member.name)) own.push(wrong('name', `Two members are called ${member.name}.`));
    names.add(member.name);
    for (const { path, message } of own) yield { path: ['members', index, ...path], message };
  }
}
