// A value as text that can be edited, and that text laid back over the value's bytes.
import { isMap, isScalar as isYamlScalar, isSeq, parseDocument } from 'yaml';
import { padBytes } from '../../dump/bytes';
import { InputError } from '../../dump/problem';
import { count, listOf } from '../../dump/words';
import { areFlags } from './describe';
import { leafSource, quoteIfNeeded } from './leaf';
import { isHex, parseHex, parseLeaf } from './parseLeaf';
import { bytesOf, childrenOf, elementOf, fullName, isLeaf, neededLength, type Part } from './parts';
import { isScalar } from './shape';

/** What was typed, with its brackets and braces taken apart. Quoted text keeps its quotes. */
type Given = string | Given[] | Map<string, Given>;

export function sourceOf(part: Part, value: Uint8Array): string {
  if (isLeaf(part)) return leafSource(part.shape, bytesOf(part, value));
  const children = [...childrenOf(part, value.length)];
  if (part.shape.kind === 'array') return `[${children.map((child) => sourceOf(child, value)).join(', ')}]`;
  return `{ ${children.map((child) => `${quoteIfNeeded(child.name)}: ${sourceOf(child, value)}`).join(', ')} }`;
}

/** Such a part keeps its bytes, so that a NaN, a value out of range or a union survives an edit beside it. */
export function isUnchanged(part: Part, text: string, present: Uint8Array): boolean {
  return isLeaf(part) && neededLength(part) <= present.length && text === sourceOf(part, present);
}

export function layOver(present: Uint8Array, whole: Part, text: string, name: string): Uint8Array {
  const draft = new Draft(name, present);
  draft.write(whole, isLeaf(whole) ? text : takeApart(text, name));
  return Uint8Array.from(draft.bytes);
}

function takeApart(text: string, name: string): Given {
  if (!/^[[{]/.test(text)) return text;
  const { contents, errors } = parseDocument(text, { schema: 'failsafe', prettyErrors: false });
  if (errors.length) throw new InputError(`The value of ${name} cannot be read: ${errors[0].message}.`);
  const convert = (node: unknown): Given => {
    if (isSeq(node)) return node.items.map(convert);
    if (isMap(node)) return new Map(node.items.map(({ key, value }) => [String(key), convert(value)]));
    if (!isYamlScalar(node)) return '';
    return node.type === 'PLAIN' ? String(node.value ?? '') : JSON.stringify(node.value);
  };
  return convert(contents);
}

/** A value that is being laid over the present one, part by part. */
class Draft {
  /** Holes count as zeros. */
  readonly bytes: number[];

  constructor(
    private readonly name: string,
    private readonly present: Uint8Array,
  ) {
    this.bytes = [...present];
  }

  write(part: Part, given: Given): void {
    const { offset, shape } = part;
    const what = fullName(this.name, part);
    if (typeof given === 'string' && isHex(given)) {
      if (isScalar(shape) && shape.bits) throw new InputError(`${what} is a bit field; give it as a number.`);
      if (!isUnchanged(part, given, this.present))
        this.put(part, parseHex(given, what, shape.open ? undefined : shape.size));
    } else if (isLeaf(part)) {
      if (typeof given !== 'string') throw new InputError(`${what} takes a single value.`);
      if (isUnchanged(part, given, this.present)) return;
      const shared = padBytes(this.bytes.slice(offset, offset + shape.size), shape.size, 0);
      this.put(part, parseLeaf(part.shape, given, shared, what));
    } else if (shape.kind === 'array') {
      const length = shape.size / shape.element.size;
      if (!Array.isArray(given) || (!shape.open && given.length !== length)) {
        throw new InputError(`${what} takes a list${shape.open ? '' : ` of ${count(length, 'value')}`}, in brackets.`);
      }
      if (shape.open) this.bytes.length = offset + given.length * shape.element.size;
      given.forEach((element, index) => this.write(elementOf(part, shape.element, index), element));
    } else this.writeMembers(part, given, what);
  }

  private writeMembers(part: Part, given: Given, what: string): void {
    const members = new Map(Array.from(childrenOf(part, Infinity), (member) => [member.name, member]));
    const names = [...members.keys()];
    if (typeof given === 'string' && areFlags(part.shape)) {
      const set = given === 'none' ? [] : given.split('|').map((flag) => flag.trim());
      given = new Map([...names, ...set].map((flag) => [flag, set.includes(flag) ? '1' : '0']));
    }
    if (!(given instanceof Map)) throw new InputError(`${what} takes members in braces, as in { ${names[0]}: … }.`);
    for (const [name, value] of given) {
      const member = members.get(name);
      if (!member) throw new InputError(`${what} has no member called ${name}; it has ${listOf(names, 8)}.`);
      this.write(member, value);
    }
    this.bytes.length = Math.max(this.bytes.length, part.offset + part.shape.size);
  }

  private put({ offset, shape }: Part, bytes: Uint8Array): void {
    if (shape.open) this.bytes.length = offset;
    bytes.forEach((byte, i) => (this.bytes[offset + i] = byte));
  }
}
