// Reads a dump once, and tries each of the workspace's layouts on it; detection runs when none fits.
import { covers, type Capture } from '../../analysis/capture';
import { decodeCapture } from '../../analysis/decode';
import type { Candidate } from '../../analysis/detect';
import { storedValues } from '../../analysis/inspect';
import { survey } from '../../analysis/survey';
import type { Dump, ReadOptions } from '../../dump/dump';
import { extent, type Range } from '../../dump/memory';
import { InputError, isError, type Problem } from '../../dump/problem';
import { readDump } from '../../dump/read';
import type { LoadedLayout } from '../../layout/load';

export type Placement = Pick<LoadedLayout, 'regions' | 'flashBase'>;

export interface StoreRequest extends ReadOptions {
  bytes: Uint8Array;
  at?: number;
  layouts: Placement[];
}

export interface Attempt {
  captures: Capture[];
  problems: Problem[];
  /** 0: the dump has no byte of any region. Higher when the regions are whole, and again when they hold values. */
  fit: number;
  candidates?: Candidate[];
}

export interface FoundStores extends Pick<Dump, 'format' | 'addresses' | 'assumedByteOrder'> {
  extent: Range;
  /** Whether the user gave the address. */
  isMoved: boolean;
  /** One for each layout. */
  attempts: Attempt[];
  detected?: Attempt;
}

export function findStores({ bytes, at, layouts, ...options }: StoreRequest): FoundStores {
  const dump = readDump(bytes, options);
  const attempts = layouts.map((layout) => attempt(dump, layout, at, layouts.length > 1));
  const detected = attempts.some(({ fit }) => fit) ? undefined : attempt(dump, undefined, at, false);
  const { format, addresses, assumedByteOrder } = dump;
  return {
    format,
    addresses,
    assumedByteOrder,
    extent: extent(dump.memory),
    isMoved: at !== undefined,
    attempts,
    detected,
  };
}

function attempt(read: Dump, layout: Placement | undefined, at: number | undefined, hasRivals: boolean): Attempt {
  try {
    const { dump, captures, candidates } = survey(read, layout, at);
    const covered = captures.filter(({ region }) => covers(dump, region));
    const fit = Math.max(0, ...covered.map((capture) => (hasRivals ? grade(capture) : 1)));
    return { captures, candidates, problems: dump.problems, fit };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { captures: [], problems: [{ code: 'dump.unplaced', severity: 'error', message: error.message }], fit: 0 };
  }
}

function grade(capture: Capture): number {
  if (capture.unknown.length) return 1;
  const store = decodeCapture(capture);
  if (!storedValues(store).size) return 2;
  return store.findings.some(isError) ? 3 : 4;
}
