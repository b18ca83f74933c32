// Which of several layouts describes a dump; detection runs when none fits. The view and the text editor both ask here.
import type { Dump } from '../dump/dump';
import { extent } from '../dump/memory';
import { InputError, isError, type Problem } from '../dump/problem';
import type { LoadedLayout } from '../layout/load';
import { covers, type Capture } from './capture';
import { decodeCapture } from './decode';
import type { Candidate } from './detect';
import { storedValues } from './inspect';
import { survey } from './survey';

export type Placement = Pick<LoadedLayout, 'regions' | 'flashBase'>;

export interface Offer {
  layouts: Placement[];
  /** Whether the only layout holds the user's own regions, which apply even if they do not fit. */
  isBinding?: boolean;
  /** The address of the dump's first byte. */
  at?: number;
}

export interface Attempt {
  captures: Capture[];
  problems: Problem[];
  /** 0: the dump has no byte of any region. Higher when the regions are whole, and again when they hold values. */
  fit: number;
  /** From an address in the file to that in flash. */
  shift: number;
  candidates?: Candidate[];
}

export interface Choice {
  /** One for each layout. */
  attempts: Attempt[];
  /** The indexes of the layouts that fit best, of which the first is chosen. Empty if detection is. */
  best: number[];
  chosen: Attempt;
}

export function chooseLayout(dump: Dump, { layouts, isBinding, at }: Offer): Choice {
  const attempts = layouts.map((layout) => attempt(dump, layout, at, layouts.length > 1));
  const bestFit = Math.max(0, ...attempts.map(({ fit }) => fit));
  if (bestFit || isBinding) {
    const best = attempts.flatMap(({ fit }, index) => (fit === bestFit ? index : []));
    return { attempts, best, chosen: attempts[best[0]] };
  }
  const detected = attempt(dump, undefined, at, false);
  // A file that leaves erased bytes out has nothing of a blank store.
  const isBlank = attempts.length === 1 && attempts[0].captures.length > 0 && !detected.captures.length;
  return isBlank ? { attempts, best: [0], chosen: attempts[0] } : { attempts, best: [], chosen: detected };
}

function attempt(read: Dump, layout: Placement | undefined, at: number | undefined, hasRivals: boolean): Attempt {
  try {
    const { dump, captures, candidates } = survey(read, layout, at);
    const covered = captures.filter(({ region }) => covers(dump, region));
    const fit = Math.max(0, ...covered.map((capture) => (hasRivals ? grade(capture) : 1)));
    const shift = extent(dump.memory).address - extent(read.memory).address;
    return { captures, candidates, problems: dump.problems, fit, shift };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problem: Problem = { code: 'dump.unplaced', severity: 'error', message: error.message };
    return { captures: [], problems: [problem], fit: 0, shift: 0 };
  }
}

function grade(capture: Capture): number {
  if (capture.unknown.length) return 1;
  const store = decodeCapture(capture);
  if (!storedValues(store).size) return 2;
  return store.findings.some(isError) ? 3 : 4;
}
