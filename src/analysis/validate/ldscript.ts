// Reads from a GNU ld script where the linker may put code.
import type { Range } from '../../dump/memory';

export interface CodeRegion {
  name: string;
  /** Absent if its expressions use something that the script does not define. */
  range?: Range;
}

const NAME = '[A-Za-z_][\\w.$]{0,127}';
const EXPRESSION = '[^,;{}\\n]{1,400}';
const MEMORY_LINE = new RegExp(
  `\\b(${NAME})\\s*(?:\\(([^()]{0,20})\\)\\s*)?:\\s*(?:ORIGIN|org|o)\\s*=\\s*(${EXPRESSION})[,\\n]\\s*(?:LENGTH|len|l)\\s*=\\s*` +
    `(${EXPRESSION}?)(?=[,;}\\n]|\\s${NAME}\\s*(?:\\([^()]{0,20}\\)\\s*)?:\\s*(?:ORIGIN|org|o)\\s*=)`,
  'g',
);
const ASSIGNMENT = new RegExp(`(PROVIDE\\s*\\(\\s*)?\\b(${NAME})\\s*=\\s*(${EXPRESSION});`, 'g');
const ALIAS = new RegExp(`REGION_ALIAS\\s*\\(\\s*"?(${NAME})"?\\s*,\\s*(${NAME})`, 'g');
/** The end of an output section, with the regions that it runs in and is loaded to. */
const PLACEMENT = new RegExp(`\\}\\s*(?:>\\s*(${NAME})\\s*)?(?:AT\\s*>\\s*(${NAME}))?`, 'g');

/** The MEMORY regions that sections are loaded to; in a script that places none, those that can hold code. */
export function codeRegions(script: string): CodeRegion[] {
  const text = script
    .replace(/\/\*[^]*?(?:\*\/|$)/g, ' ')
    .replace(/[^\S\n]+/g, ' ')
    .replace(/\n\s*/g, '\n');
  const definitions = new Map<string, string>();
  for (const [, provided, name, value] of text.matchAll(ASSIGNMENT)) {
    definitions.set(name, provided ? value.replace(/\) ?$/, '') : value);
  }
  const lines = [...text.matchAll(MEMORY_LINE)].map(([, name, flags = '', origin, length]) => {
    definitions.set(`ORIGIN(${name})`, origin).set(`LENGTH(${name})`, length);
    return { name, holdsCode: /^[^!]*x/i.test(flags) || /^(flash|rom)/i.test(name) };
  });
  const aliases = new Map(Array.from(text.matchAll(ALIAS), ([, alias, name]) => [alias, name]));
  const targets = new Set(loadTargets(text).map((name) => aliases.get(name) ?? name));
  const evaluator = new Evaluator(definitions);
  return lines
    .filter(({ name, holdsCode }) => (targets.size ? targets.has(name) : holdsCode))
    .map(({ name }) => {
      const [address, length] = [evaluator.valueOf(`ORIGIN(${name})`), evaluator.valueOf(`LENGTH(${name})`)];
      return { name, range: Number.isFinite(address + length) ? { address, length } : undefined };
    });
}

function loadTargets(text: string): string[] {
  let start = 0;
  return [...text.matchAll(PLACEMENT)].flatMap(({ 1: runs, 2: loads, index }) => {
    const section = text.slice(start, index);
    start = index;
    return section.includes('NOLOAD') ? [] : (loads ?? runs ?? []);
  });
}

/** Weakest first. */
const OPERATORS: Record<string, (a: number, b: number) => number>[] = [
  { '<<': (a, b) => a * 2 ** b, '>>': (a, b) => Math.floor(a / 2 ** b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => Math.floor(a / b) },
];
const UNITS: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20 };
const DEEPEST = 16;

/** Gives NaN for whatever it cannot work out. */
class Evaluator {
  private readonly known = new Map<string, number>();
  private depth = 0;

  constructor(private readonly definitions: Map<string, string>) {}

  valueOf(name: string): number {
    const known = this.known.get(name);
    if (known !== undefined || this.depth >= DEEPEST) return known ?? NaN;
    // A definition that refers to itself finds this.
    this.known.set(name, NaN);
    const tokens = this.definitions.get(name)?.match(/(?:ORIGIN|LENGTH) ?\( ?[\w.$]+ ?\)|[\w.$]+|<<|>>|\S/g) ?? [];
    this.depth++;
    const value = this.expression(tokens, 0);
    this.depth--;
    this.known.set(name, tokens.length ? NaN : value);
    return tokens.length ? NaN : value;
  }

  private expression(tokens: string[], level: number): number {
    if (level === OPERATORS.length) return this.operand(tokens);
    let value = this.expression(tokens, level + 1);
    while (Object.hasOwn(OPERATORS[level], tokens[0])) {
      value = OPERATORS[level][tokens.shift() ?? ''](value, this.expression(tokens, level + 1));
    }
    return value;
  }

  private operand(tokens: string[]): number {
    const token = tokens.shift() ?? '';
    if (token === '(') {
      const value = this.expression(tokens, 0);
      return tokens.shift() === ')' ? value : NaN;
    }
    const [, digits, unit] = /^(0x[\da-f]+|\d+)([km]?)$/.exec(token.toLowerCase()) ?? [];
    if (!digits) return this.valueOf(token.replaceAll(' ', ''));
    return Number(/^0\d/.test(digits) ? `0o${digits}` : digits) * UNITS[unit];
  }
}
