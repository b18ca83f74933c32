// Key names and struct layouts from the firmware's own header.
import { printable } from '../../dump/words';
import { unquote } from '../values/literals';
import { variableSchema, type Variable } from '../values/variable';
import { evaluate } from './constant';
import { Header } from './header';
import { closingBracket, type Macro, type Macros } from './macros';
import { Preprocessor } from './preprocess';
import { TARGETS, type Target } from './targets';
import { orUnclear, Unclear } from './tokens';

/** What could not be understood. */
export interface Skipped {
  name?: string;
  line: number;
  reason: string;
}

export interface ImportedKey {
  /** A decimal number, or the text of a string. */
  key: string;
  kind: 'number' | 'string';
  variable: Variable & { name: string };
  line: number;
  /** The enum that it belongs to, if that has a name. */
  group?: string;
}

export interface ImportedStruct {
  variable: Variable & { name: string };
  size: number;
  line: number;
}

/** Every `#define` and enumerator that is a constant, in the header's order. The user picks those that are keys. */
export function importKeys(headerText: string, target = TARGETS[0]): { keys: ImportedKey[]; skipped: Skipped[] } {
  const { macros, tokens, failures } = new Preprocessor(headerText);
  const header = new Header(tokens, target);
  const keys: ImportedKey[] = [];
  const skipped = unread(failures, header, ['enum']);
  const add = (name: string, line: number, value: bigint | string | Unclear, group?: string): void => {
    if (value instanceof Unclear) skipped.push({ name, line, reason: value.message });
    else if (typeof value === 'bigint' && value < 0) skipped.push({ name, line, reason: `It is negative: ${value}.` });
    else
      keys.push({
        key: String(value),
        kind: typeof value === 'string' ? 'string' : 'number',
        variable: { name },
        line,
        group,
      });
  };
  for (const [name, { line, constant, group }] of header.enumerators) {
    add(name, line, constant instanceof Unclear ? constant : constant.value, group.name);
  }
  for (const [name, macro] of macros.defined) {
    const { line, params, body } = macro;
    if (line && !params && body.length && !(body[0].text === name && header.enumerators.has(name)))
      add(
        name,
        line,
        orUnclear(line, () => valueOf(name, macro, macros, header)),
      );
  }
  return { keys: byLine(keys), skipped: tidy(skipped) };
}

function valueOf(name: string, macro: Macro, macros: Macros, header: Header): bigint | string {
  const { line, body } = macro;
  const tokens = macros.expand([{ text: name, line }]);
  const inner = tokens.filter(({ text }) => !'()'.includes(text));
  if (inner.length && inner.every(({ text, doubt }) => !doubt && text.startsWith('"'))) {
    if (inner.some(({ text }) => unquote(text) === text)) throw new Unclear('The string is not understood.', line);
    return inner.map(({ text }) => unquote(text)).join('');
  }
  const constant = evaluate(tokens, header, line);
  // Addresses are often each defined from the one before; this keeps such a chain from being worked out again and again.
  if (closingBracket(body, 0) === body.length - 1) macro.body = [{ text: String(constant.value), line, constant }];
  return constant.value;
}

/** Every struct and union that has a tag or a typedef, laid out as the target's compiler would. */
export function importStructs(headerText: string, target: Target): { structs: ImportedStruct[]; skipped: Skipped[] } {
  const { tokens, failures } = new Preprocessor(headerText);
  const header = new Header(tokens, target);
  const skipped = unread(failures, header, ['struct', 'union']);
  // A typedef takes the place of the tag of the same struct.
  const structs = new Map<object, ImportedStruct>();
  for (const [key, { line, type: pending }] of header.types) {
    const type = orUnclear(line, pending);
    if (type instanceof Unclear || !type.variable.members) continue;
    const name = key.replace(/^\w+ /, '');
    const { data, error } = variableSchema.safeParse({ name, ...type.variable });
    if (error) skipped.push({ name, line, reason: error.issues[0].message });
    else if (name === key || !structs.has(type))
      structs.set(type, { variable: { ...data, name }, size: type.size, line });
  }
  return { structs: byLine([...structs.values()]), skipped: tidy(skipped) };
}

function unread(unexpanded: Unclear[], header: Header, keywords: string[]): Skipped[] {
  const failures = header.failures.filter(({ bodies }) => keywords.some((keyword) => bodies.has(keyword)));
  return [
    ...unexpanded.map(({ line, message }) => ({ line, reason: message })),
    ...failures.map(({ name, why }) => ({ name, line: why.line, reason: why.message })),
  ];
}

function byLine<T extends { line: number }>(items: T[]): T[] {
  return items.sort((a, b) => a.line - b.line);
}

function tidy(skipped: Skipped[]): Skipped[] {
  return byLine(skipped).map(({ name, line, reason }) => ({
    name: name && printable(name),
    line,
    reason: printable(reason),
  }));
}
