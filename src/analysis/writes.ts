// A user's list of writes: YAML or JSON, or a CSV table.
import Papa from 'papaparse';
import * as z from 'zod';
import { equalBytes, fromHex } from '../dump/bytes';
import { InputError, type Problem } from '../dump/problem';
import { decodeText } from '../dump/text';
import { printable } from '../dump/words';
import { modelOf, type Region } from '../layout/region';
import { findKey, formatValue } from '../layout/values/describe';
import { flashTypeOf, parseValue } from '../layout/values/parse';
import { readYaml } from '../layout/yaml';
import type { Call } from './calls';

const entrySchema = z.strictObject({
  key: z.string().optional(),
  value: z.string().nullable().optional(),
  set: z.unknown().optional(),
  type: z.string().nullable().optional(),
  call: z.string().optional(),
});

/** `value` is hex and `set` is by the key's type. */
type Entry = Omit<z.output<typeof entrySchema>, 'set'> & { set?: string; line: number };

export function readWrites(region: Region, file: Uint8Array, name: string): { calls: Call[]; problems: Problem[] } {
  const { entries, problems } = /\.[ct]sv$/i.test(name) ? readTable(decodeText(file)) : readList(file);
  const calls = entries.flatMap((entry, index) => {
    try {
      return callOf(region, entry);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({
        code: 'writes.invalid',
        severity: 'error',
        line: entry.line,
        message: `Entry ${index}: ${error.message}`,
      });
      return [];
    }
  });
  return { calls, problems };
}

function readList(file: Uint8Array): { entries: Entry[]; problems: Problem[] } {
  const {
    value = [],
    problems,
    yaml,
  } = readYaml(file, z.array(entrySchema), { kind: 'writes', verbatim: ['key', 'value', 'set'] });
  const entries = value.map(({ set, ...entry }, index) => ({
    ...entry,
    set: set === undefined || typeof set === 'string' ? set : JSON.stringify(set),
    line: yaml.place({ path: [index] }).line,
  }));
  return { entries, problems };
}

/** The first row that has a `key` or `name` cell and a `value` or `hex` cell is the heading; a title may stand above it. */
function readTable(text: string): { entries: Entry[]; problems: Problem[] } {
  const lines = text.split('\n');
  const start = lines.findIndex(
    (line) => /\b(key|name)\b/i.test(line) && /\b(value|hex)\b/i.test(line) && /[,;\t|]/.test(line),
  );
  const problem = (line: number, message: string): Problem => ({
    code: 'writes.invalid',
    severity: 'error',
    line,
    message,
  });
  if (start < 0)
    return {
      entries: [],
      problems: [problem(1, 'The table needs a heading with “key” or “name”, and “value” or “hex”.')],
    };

  const delimiter = /[,;\t|]/.exec(lines[start])?.[0];
  const { data, errors } = Papa.parse<string[]>(lines.slice(start).join('\n'), { delimiter, newline: '\n' });
  const columns = data[0].map((cell) => cell.trim().toLowerCase());
  const problems = errors.map(({ row = 0, message }) => problem(start + row + 1, `${message}.`));
  let next = start + 2;
  const entries = data.slice(1).flatMap((cells): Entry[] => {
    const line = next;
    next += cells.join().split('\n').length;
    // An apostrophe in front keeps a spreadsheet from taking the cell for a formula or a number.
    const cell = (column: string): string | undefined =>
      cells[columns.indexOf(column)]?.trim().replace(/^'/, '') || undefined;
    if (cells.slice(columns.length).some((one) => one.trim()))
      problems.push(problem(line, 'This row has more cells than the heading.'));
    if (cells.every((one) => !one.trim())) return [];
    const [set, type] = [cell('value'), cell('flashtype') ?? cell('type')];
    const isEmptyBlob = set === undefined && columns.includes('hex') && cell('address') !== undefined;
    return [
      { key: cell('key') ?? cell('name'), value: cell('hex') ?? (isEmptyBlob ? '' : undefined), set, type, line },
    ];
  });
  return { entries, problems };
}

function callOf(region: Region, entry: Entry): Call {
  if (entry.key === undefined) {
    if (entry.call === undefined) throw new InputError('It has no key.');
    return { call: entry.call };
  }
  const key = findKey(region, entry.key);
  if (key === undefined) throw new InputError(`${printable(entry.key)} is neither a key nor a name in the layout.`);
  const { types } = modelOf(region).keys;
  const type =
    types && (types.includes(entry.type ?? '') || !flashTypeOf(region, key) ? entry.type : flashTypeOf(region, key));
  const value = valueOf(region, key, entry, (types ? type : entry.type) ?? undefined);
  if (entry.call !== undefined) return { call: entry.call, key, value };
  if (value === undefined) throw new InputError('It has no value. Give one, or null to delete the key.');
  return { key, value, type: type ?? undefined };
}

function valueOf(region: Region, key: string, { value, set }: Entry, type?: string): Uint8Array | null | undefined {
  if (typeof value !== 'string') return set === undefined ? value : parseValue(region, key, set, type);
  const bytes = fromHex(value);
  if (!bytes) throw new InputError(`${printable(value)} is not whole bytes of hex in memory order, as in 2a00.`);
  // An exported table has both forms, and its user may have changed either.
  if (
    set === undefined ||
    set === formatValue(region, key, bytes, type) ||
    equalBytes(parseValue(region, key, set, type, bytes), bytes)
  )
    return bytes;
  throw new InputError('Its value and its hex disagree. Clear the one that is wrong.');
}
