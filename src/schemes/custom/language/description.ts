// A scheme as the layout describes it, with defaults filled in. This is a stored format: add to it, rename nothing.
import type { Endian } from '../../../dump/bytes';
import type { Rewrite } from '../../../flash/flash';
import type { CrcModel, CrcName } from '../../mechanisms/crc';
import type { PageRole } from '../../store';

export const SUMS = ['sum', 'negated-sum', 'inverted-sum', 'xor'] as const;
/** Each of these lies a fixed distance round the ring from `this`. */
export const NEIGHBOURS = { this: 0, next: 1, afterNext: 2, previous: -1 };
/** Words that a condition takes besides the names of states. */
export const WILDCARDS = ['any', 'blank'];
export const VERBS = ['erase', 'mark', 'copy', 'write', 'fail'] as const;

export type Pattern = number | 'erased' | { repeat: number } | { bytes: number[] };
export type Algorithm = (typeof SUMS)[number] | CrcName | CrcModel;

/** The schema gives each kind of field only the properties that it uses. */
export interface FieldSpec {
  field:
    'state' | 'key' | 'length' | 'value' | 'checksum' | 'sequence' | 'commit' | 'obsolete' | 'constant' | 'padding';
  name?: string;
  size?: number;
  endian?: Endian;
  value?: Pattern;
  fill?: number;
  maxSize?: number;
  align?: number;
  counts?: 'value' | 'record';
  unit?: number;
  start?: number;
  algorithm?: Algorithm;
  covers?: string[];
  wordSize?: number;
}

export interface StateSpec {
  role: PageRole;
  value?: Pattern | 'any' | (Pattern | 'any')[];
}

export type Neighbour = keyof typeof NEIGHBOURS;
export type OnePage = Neighbour | number;
export type SomePages = OnePage | 'others' | 'all';
export type Condition = string | string[];

export interface Action {
  erase?: SomePages;
  mark?: SomePages;
  as?: string;
  copy?: OnePage;
  to?: OnePage;
  skip?: 'present' | { firstKeyOf: OnePage };
  order?: 'first-written' | 'ascending' | 'key-table';
  write?: OnePage;
  fail?: string;
  if?: Condition;
  unless?: Condition;
}

export type Step = Action | 'format';

export interface BootRow {
  when?: Condition[] | Partial<Record<Neighbour | 'others', Condition>>;
  do: Step[];
  why?: string;
  continue?: boolean;
}

export type Description = {
  pageSize: number;
  pageCount: number;
  pageStride?: number;
  eraseSize?: number;
  endian: Endian;
  erased: number;
  programSize: number;
  rewrite: Exclude<Rewrite, 'free'>;
  align?: number;
  header: FieldSpec[];
  states: Record<string, StateSpec>;
  record: FieldSpec[];
  keys?: number[];
  read: {
    pages: 'newest' | 'all';
    stopsAt: 'free-slot' | 'bad-record' | 'page-end';
    stopsAfterKeys?: number;
    freeIfErased?: string[];
    wins: 'last' | 'first' | 'highest-sequence';
  };
  write: { order?: (string | string[])[]; skipUnchanged: boolean; delete?: 'zero-length' | 'obsolete' };
  transfer?: Action[];
  format?: Action[];
  boot: BootRow[];
  errors: { full: string; refused: string; noLivePage: string };
};

export type Path = (string | number)[];

export function nameOf({ name, field }: FieldSpec): string {
  return name ?? field;
}

/** The state of a header that matches no value. */
export function catchAllState({ states }: Description): string {
  return Object.keys(states).find((name) => states[name].value === undefined) ?? 'OTHER';
}

/** Every step of the description, with where it stands. */
export function stepsOf({
  transfer = [],
  format = [],
  boot,
}: Description): { step: Step; path: Path; row?: BootRow }[] {
  return [
    ...transfer.map((step, i) => ({ step, path: ['transfer', i] })),
    ...format.map((step, i) => ({ step, path: ['format', i] })),
    ...boot.flatMap((row, at) => row.do.map((step, i) => ({ step, path: ['boot', at, 'do', i], row }))),
  ];
}

/** The entries of a value that may be one thing or a list, each with its own path. */
export function entriesOf<T>(given: T | T[] | undefined, path: Path): [T, Path][] {
  if (given === undefined) return [];
  return Array.isArray(given) ? given.map((one, i) => [one, [...path, i]]) : [[given, path]];
}
