// Keys and values as people read them.
import { InputError } from '../../dump/problem';
import { formatBytes, hex, listOf, parseNumber, printable } from '../../dump/words';
import type { Span } from '../../flash/image';
import type { StoreRecord } from '../../schemes/store';
import { modelOf, type Region } from '../region';
import { leafData, leafText } from './leaf';
import { bytesOf, childrenOf, isLeaf, leavesOf, neededLength, variableOf, wholeOf, type Part } from './parts';
import { readRaw } from './scalar';
import { declaredType, isScalar, type Shape } from './shape';

export { variableOf };

const SHORT_LINE = 72;

/** The key as the firmware's source would have it: `0x5555`, `17` or `wifi/ssid`. */
export function formatKey(region: Region, key: string): string {
  return modelOf(region).keys.style === 'hex' && /^\d+$/.test(key) ? hex(Number(key), 4) : printable(key);
}

/** The key's name in the layout or in flash, else the key itself. */
export function keyName(region: Region, key: string, record?: Pick<StoreRecord, 'label'>): string {
  return printable(variableOf(region, key)?.name ?? record?.label ?? formatKey(region, key));
}

/** The key that a name from the layout, a number or a name in flash stands for. The driver may still refuse it. */
export function findKey(region: Region, nameOrKey: string): string | undefined {
  if (variableOf(region, nameOrKey)) return nameOrKey;
  const named = Object.keys(region.variables).filter((key) => region.variables[key].name === nameOrKey);
  if (named.length > 1) {
    const keys = listOf(named.map((key) => formatKey(region, key)));
    throw new InputError(`Keys ${keys} have the same name, ${printable(nameOrKey)}. Give the key instead.`);
  }
  return named[0] ?? (modelOf(region).keys.style === 'name' ? nameOrKey : parseNumber(nameOrKey)?.toString());
}

/** The type that the layout or flash gives, if either does. */
export function typeName(region: Region, key: string, flashType?: string): string | undefined {
  return declaredType(variableOf(region, key) ?? {}) ?? flashType;
}

/** One line of about `most` characters. `type` is the one that flash holds, if any; the layout's comes first. */
export function formatValue(
  region: Region,
  key: string | undefined,
  value: Uint8Array,
  type?: string,
  most = SHORT_LINE,
): string {
  if (!value.length) return '(empty)';
  const whole = wholeOf(region, key, value.length, type);
  if (neededLength(whole) <= value.length) return partText(whole, value, most);
  const fits = leavesOf(whole, value.length).next().value;
  return `${fits ? partText(whole, value, most) : formatBytes(value, most / 4)} (too short for its type)`;
}

export interface ValuePart extends Span {
  name: string;
  text: string;
}

/** The innermost members of a struct, array or bit field, named as in `pid.kp`. Offsets count from the value's start. */
export function valueParts(region: Region, key: string | undefined, value: Uint8Array, type?: string): ValuePart[] {
  const whole = wholeOf(region, key, value.length, type);
  return Array.from(isLeaf(whole) ? [] : leavesOf(whole, value.length), (part) => ({
    name: printable(part.path),
    offset: part.offset,
    length: bytesOf(part, value).length,
    text: partText(part, value, SHORT_LINE),
  }));
}

/** The value as JSON would hold it; null if it is too short for its type. */
export function valueData(region: Region, key: string, value: Uint8Array, type?: string): unknown {
  const dataOf = (part: Part): unknown => {
    if (isLeaf(part)) return leafData(part.shape, bytesOf(part, value));
    const children = [...childrenOf(part, value.length)];
    if (part.shape.kind === 'array') return children.map(dataOf);
    return Object.fromEntries(children.map((child) => [child.name, dataOf(child)]));
  };
  const whole = wholeOf(region, key, value.length, type);
  return neededLength(whole) <= value.length ? dataOf(whole) : null;
}

function partText(part: Part, value: Uint8Array, most: number): string {
  if (isLeaf(part)) {
    const text = printable(leafText(part.shape, bytesOf(part, value), most > SHORT_LINE ? most / 3 : undefined));
    return isScalar(part.shape) || part.shape.kind === 'bytes' ? text : shorten(text, most);
  }
  const flags = flagsText(part, value);
  if (flags) return shorten(printable(flags), most);
  const isArray = part.shape.kind === 'array';
  const items: string[] = [];
  let room = most;
  for (const child of childrenOf(part, value.length)) {
    const label = isArray ? '' : `${printable(child.name)}: `;
    const item = label + partText(child, value, Math.max(room - label.length, 16));
    room -= item.length + 2;
    const isCut = room < 0 && items.length > 0;
    items.push(isCut ? '…' : item);
    if (isCut) break;
  }
  return isArray ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`;
}

function shorten(text: string, most: number): string {
  // The cut must not leave half of a surrogate pair.
  return text.length > most ? `${text.slice(0, most - 1).replace(/\p{Cs}$/u, '')}…` : text;
}

/** Bit fields that are all single bits read best as the names of those that are set. */
export function areFlags(shape: Shape): boolean {
  const isFlag = (own: Shape): boolean => isScalar(own) && own.bits?.width === 1 && !own.meaning.enum;
  return shape.kind === 'bitFields' && shape.members.every((member) => isFlag(member.shape));
}

function flagsText(part: Part, value: Uint8Array): string | undefined {
  if (!areFlags(part.shape)) return undefined;
  const set = [...leavesOf(part, value.length)].filter(
    (flag) => isScalar(flag.shape) && readRaw(flag.shape, bytesOf(flag, value)),
  );
  return set.map(({ name }) => name).join(' | ') || 'none';
}
