// A scheme is a model of its driver: what the bytes mean, and what the vendor's code does to them, bugs included.
import type * as z from 'zod';
import type { Endian } from '../dump/bytes';
import type { Flash, Physics } from '../flash/flash';
import type { Image, Span } from '../flash/image';
import type { FindingCatalog } from './findings';
import type { Store } from './store';

export type Params = Record<string, unknown>;
export type Values = Map<string, Uint8Array>;

/** `driver`: matches recordings of the vendor's code. `note`: built from the application note. `user`: the layout's own. */
export type Evidence = 'driver' | 'note' | 'user';

export interface Scheme<Schema extends z.ZodObject = z.ZodObject> {
  id: string;
  /** Short, as in "ST AN2594". */
  title: string;
  /** One line: the parts it is for, and its idea. */
  description: string;
  evidence: Evidence;
  /** Every parameter is optional and has a description. A function, so that only the schemes in use pay for theirs. */
  params(): Schema;
  findings: FindingCatalog;
  /** Throws a `ParamError` for a combination that makes no sense. */
  configure(params: z.output<Schema>): Model;
  /** Parameters that reach each variant other than the default; the tests and the docs' tables run them all. */
  variants?: Record<string, Params>;
  /** Looks for stores anywhere in a large image. It must be cheap, and decline without throwing. */
  probe?(image: Image): Guess[];
}

/** A scheme with its parameters filled in. */
export interface Model {
  /** Every parameter in force, derived ones too. Configuring with these gives the same model. */
  params: Params;
  size: number;
  pages: Span[];
  physics: Physics;
  endian: Endian;
  keys: KeyRules;
  /** Set when this variant has weaker evidence than its scheme. */
  evidence?: Evidence;
  /** What had to be chosen because the note does not say. */
  assumptions?: Assumption[];
  /** What is known to go wrong with these parameters, for `validate`. */
  cautions?: Caution[];
  /** Dump bytes in one of the processor's addresses: 2 on PIC24 and dsPIC33C. */
  bytesPerAddress?: number;
  /** Reads past any damage and never throws. */
  decode(image: Image): Store;
  /** The driver as after a reset: it has no state in RAM yet. */
  driver(flash: Flash): Driver;
}

/** Calls fail by throwing a `DriverError`. All but `boot` come after a `boot`, which may have failed. */
export interface Driver {
  /** Returns what it did, to follow "The next boot": "finishes the transfer", "changes nothing". */
  boot(): string;
  /** What the firmware can read now. It changes nothing and never throws; the values may be windows on the flash. */
  readAll(): Values;
  /** One key as `readAll` would give it, where that is much cheaper. */
  readOne?(key: string): Uint8Array | undefined;
  /** When this returns, the write counts as acknowledged. Key and size have passed the `KeyRules`. */
  write(key: string, value: Uint8Array, type?: string): void;
  remove?(key: string): void;
  /** The application's follow-up to a write, such as an erase; it does nothing unless the write asked for it. */
  cleanUp?(): void;
  /** The driver's further calls, such as `clear` or `rollback`, for a list of writes to name. */
  calls?: Record<string, (key?: string, value?: Uint8Array) => void>;
}

export interface KeyRules {
  /** How people write a key. In JSON a numbered key is always decimal. */
  style: 'hex' | 'decimal' | 'name';
  /** A few keys that work, for a workload when the layout names none. */
  examples: string[];
  /** Why the driver cannot store this key, as a sentence. */
  whyIllegal(key: string): string | undefined;
  /** Why a transfer would drop this legal key, as a sentence. */
  whyDropped?(key: string): string | undefined;
  valueSize(key: string, type?: string): ValueSize;
  /** The type names that flash can hold, where it holds any. */
  types?: readonly string[];
}

export interface ValueSize {
  min: number;
  max: number;
  step?: number;
  /** Whether a shorter value reads back filled up to `max`. */
  padded?: boolean;
}

export interface Assumption {
  /** The parameter that settles it. Once the layout gives that, it is no longer assumed. */
  param?: string;
  text: string;
  /** Other plausible values of the parameter, for fitting to a dump. */
  alternatives?: readonly unknown[];
}

export interface Caution {
  code: 'scheme.known-loss' | 'scheme.too-few-pages';
  severity: 'error' | 'warning' | 'info';
  param?: string;
  message: string;
}

export interface Guess {
  offset: number;
  params: Params;
  /** What the bytes cannot tell: `size`, `base`, or a parameter's name. */
  assumed: string[];
  confidence: 'high' | 'low';
  /** About how many bits of the image had to be just so; of overlapping guesses the highest wins. */
  score: number;
  /** What was seen, as a sentence. */
  why: string;
}

export function defineScheme<Schema extends z.ZodObject>(scheme: Scheme<Schema>): Scheme<Schema> {
  return scheme;
}
