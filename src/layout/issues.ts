// Checks a value against a zod schema, and says in plain words what does not fit.
import * as z from 'zod';
import { count, hex, listOf } from '../dump/words';
import { nearest, suggesting, type Path, type Remark } from './remark';

type Issue = z.core.$ZodIssue & { fields?: string[] };

/** `code` lacks its prefix. */
export type Complaint = Omit<Remark, 'severity'>;

const KINDS: Record<string, string> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map of fields',
  record: 'a map of fields',
};

export function checkValue<T>(schema: z.ZodType<T>, value: unknown, path: Path): { data?: T; complaints: Complaint[] } {
  const { data, error } = schema.safeParse(value, { reportInput: true, error: keepForLater, jitless: true });
  return { data, complaints: error?.issues.flatMap((issue) => explain(issue, path)) ?? [] };
}

/** Leaves the message empty, to be told from one that the schema gives, and notes the fields that would be known. */
function keepForLater(issue: z.core.$ZodRawIssue): string {
  if (issue.inst instanceof z.ZodObject) Object.assign(issue, { fields: Object.keys(issue.inst.shape) });
  return '';
}

function explain(issue: Issue, parent: Path): Complaint[] {
  const path = [...parent, ...issue.path];
  const invalid = (message: string): Complaint[] => [{ code: 'invalid', path, message }];
  if (issue.message) return invalid(issue.message);
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownField(path, key, issue.fields ?? []));
  if (issue.code === 'invalid_key') {
    return issue.issues.flatMap((inner) => explain(inner, path)).map((one) => ({ ...one, onKey: true }));
  }
  const likeliest = issue.code === 'invalid_union' && likeliestBranch(issue.errors);
  if (likeliest) return likeliest.flatMap((inner) => explain(inner, path));

  const found = foundBy(issue);
  const wanted = alternatives(wantedBy(issue));
  if (found === undefined && path.length) {
    return [{ code: 'missing-field', path, message: `${subject(path)} is missing. It must be ${wanted}.` }];
  }
  const message = `${subject(path)} must be ${wanted}, but it is ${describe(found)}.`;
  if (issue.code === 'invalid_type' && issue.expected === 'string' && typeof found !== 'object') {
    return invalid(`${message} Put it in quotes.`);
  }
  const meant = typeof found === 'string' ? nearest(found, choicesOf(issue).map(String)) : undefined;
  return [{ code: 'invalid', ...suggesting({ path }, message, meant) }];
}

function unknownField(path: Path, key: string, fields: string[]): Complaint {
  const target = { path: [...path, key], onKey: true };
  const known = fields.length ? `The fields here are ${listOf(fields, 16)}.` : '';
  return { code: 'unknown-field', ...suggesting(target, `There is no field ${key}.`, nearest(key, fields), known) };
}

/** Of a union's alternatives that take this kind of value at all, the one with the least to object to. */
function likeliestBranch(branches: Issue[][]): Issue[] | undefined {
  const weight = (issues: Issue[]): number =>
    issues.reduce((sum, issue) => sum + (issue.code === 'unrecognized_keys' ? issue.keys.length : 1), 0);
  return branches.filter((issues) => !issues.some(isOtherKind)).sort((a, b) => weight(a) - weight(b))[0];
}

function isOtherKind(issue: Issue): boolean {
  if (issue.path.length) return false;
  if (issue.code === 'invalid_union') return !likeliestBranch(issue.errors);
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

function foundBy(issue: Issue): unknown {
  const field = issue.code === 'invalid_union' ? issue.discriminator : undefined;
  return field === undefined ? issue.input : (issue.input as Record<string, unknown>)[field];
}

function choicesOf(issue: Issue): readonly unknown[] {
  if (issue.code === 'invalid_value') return issue.values;
  if (issue.code !== 'invalid_union') return [];
  return 'options' in issue && issue.options ? issue.options : issue.errors.flat().flatMap(choicesOf);
}

function wantedBy(issue: Issue): string[] {
  switch (issue.code) {
    case 'invalid_type':
      return [KINDS[issue.expected] ?? issue.expected];
    case 'invalid_value':
      return issue.values.map(String);
    case 'invalid_union':
      return issue.errors.length ? issue.errors.flat().flatMap(wantedBy) : choicesOf(issue).map(String);
    case 'too_small':
      return [limit(issue.origin, issue.inclusive ? 'at least' : 'more than', Number(issue.minimum))];
    case 'too_big':
      return [limit(issue.origin, issue.inclusive ? 'at most' : 'less than', Number(issue.maximum))];
    case 'not_multiple_of':
      return [`a multiple of ${issue.divisor}`];
    case 'invalid_format':
      return [`text of the form ${issue.pattern ?? issue.format}`];
    default:
      return ['something else'];
  }
}

function limit(origin: string, bound: string, amount: number): string {
  if (origin === 'array') return `a list of ${bound} ${count(amount, 'entry', 'entries')}`;
  if (origin === 'string') return `text of ${bound} ${count(amount, 'character')}`;
  return `${bound} ${amount >= 0xffff && Number.isInteger(Math.log2(amount + 1)) ? hex(amount) : amount}`;
}

function alternatives(words: string[]): string {
  const all = [...new Set(words)];
  return all.length > 1 ? `${all.slice(0, -1).join(', ')} or ${all.at(-1)}` : all.join('');
}

function subject(path: Path): string {
  const last = path.at(-1);
  if (last === undefined) return 'The file';
  if (typeof last !== 'number') return /^\d+$/.test(String(last)) ? 'This entry' : String(last);
  const list = path.at(-2);
  return typeof list === 'string' ? `This entry of ${list}` : 'This entry';
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (Array.isArray(value)) return value.length ? `a list of ${value.length}` : 'an empty list';
  if (typeof value === 'string') return `"${value.length > 40 ? `${value.slice(0, 40)}…` : value}"`;
  return typeof value === 'object' ? KINDS.object : String(value);
}
