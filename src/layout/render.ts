// Values as YAML or JSON text, in the style of a layout written by hand.
import { hex } from '../dump/words';

const WIDTH = 110;

/** A number that reads best in hex. JSON gets it in decimal. */
export class Hex {
  constructor(
    readonly value: number,
    readonly digits = value > 0xffff ? 8 : 0,
  ) {}

  toJSON(): number {
    return this.value;
  }
}

export type Key = string | Hex;

export function nameOf(key: Key): string {
  return key instanceof Hex ? String(key.value) : key;
}

/** The fields of a `Map` or an object; undefined for anything else. */
export function fieldsOf(value: unknown): [Key, unknown][] | undefined {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || value instanceof Hex) return undefined;
  return (value instanceof Map ? [...value] : Object.entries(value)).filter(([, field]) => field !== undefined);
}

/** For JSON text: escapes the characters that JSON allows, but that a terminal acts on or YAML forbids. */
export function escapeControls(json: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g, escape);
}

function quote(text: string): string {
  return escapeControls(JSON.stringify(text));
}

/** Words such as `off` are quoted too, since older YAML readers take them for booleans. */
function renderText(text: string, json: boolean): string {
  const isPlain =
    /^[\p{L}_°%][\p{L}\w ./°%-]*(?<! )$/u.test(text) && !/^(%|(true|false|null|yes|no|on|off|y|n)$)/i.test(text);
  return isPlain && !json ? text : quote(text);
}

export function renderKey(key: Key, json = false): string {
  if (json) return quote(nameOf(key));
  return key instanceof Hex ? inline(key) : /^(0|-?[1-9]\d{0,14})$/.test(key) ? key : renderText(key, false);
}

export function inline(value: unknown, json = false): string {
  if (value instanceof Hex) return json ? String(value.value) : hex(value.value, value.digits);
  if (typeof value === 'string') return renderText(value, json);
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, json)).join(', ')}]`;
  const fields = fieldsOf(value)?.map(([key, field]) => `${renderKey(key, json)}: ${inline(field, json)}`);
  if (!fields) return JSON.stringify(value);
  return fields.length ? `{ ${fields.join(', ')} }` : '{}';
}

/** Undefined for a value that stays on the line of its key: one that is short and is not a collection of maps. */
export function blockLines(value: unknown, indent: number): string[] | undefined {
  const fields = fieldsOf(value);
  const items: unknown[] = Array.isArray(value) ? value : (fields?.map(([, field]) => field) ?? []);
  if (!items.length || (!items.every(fieldsOf) && indent + inline(value).length <= WIDTH)) return undefined;
  if (fields) return fields.flatMap(([key, field]) => entryLines(key, field, indent));
  return items.some(fieldsOf) ? items.flatMap((item) => entryLines(undefined, item, indent)) : undefined;
}

/** One field of a block map, or with no key one item of a block list. */
export function entryLines(key: Key | undefined, value: unknown, indent: number): string[] {
  const lead = ' '.repeat(indent) + (key === undefined ? '-' : `${renderKey(key)}:`);
  const lines = blockLines(value, indent + 2);
  if (!lines) return [`${lead} ${inline(value)}`];
  return key === undefined ? [`${lead} ${lines[0].trimStart()}`, ...lines.slice(1)] : [lead, ...lines];
}
