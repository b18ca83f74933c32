// Fit to this dump: which values of the parameters that a note leaves unstated explain the bytes best.
import { count, hex, listOf } from '../dump/words';
import type { Params } from '../schemes/scheme';
import type { Capture } from './capture';
import { changeCount, meritOf, sameValue, search, type Progress, type Search, type Trial } from './fitSearch';

export interface FitCandidate {
  /** The value of each fitted parameter, and no others. */
  params: Params;
  /** The share, from 0 to 1, of the dump's written bytes that lie in sound records and headers. */
  explained: number;
  /** The share that checksums vouch for. It counts again in the ranking. */
  checked: number;
}

/** Plain data, so it can come from a worker. */
export interface Fit {
  /**
   * `better`: other values fit better. `confirmed`: the dump supports the present ones.
   * `undecided`: it cannot tell. `no-fit`: no values explain enough of it. `nothing-open`: there is nothing to try.
   */
  outcome: 'better' | 'confirmed' | 'undecided' | 'no-fit' | 'nothing-open';
  /** One sentence. */
  conclusion: string;
  /** The best first, which is the present parameters unless others are clearly better. */
  candidates: FitCandidate[];
  /** The share that the present parameters explain. */
  present: number;
  /** What to write into the layout: all that the dump decides, and any other change that the best fit needs. */
  settings: Params;
  /** The fitted parameters for which the dump supports more than one value. */
  undecided: string[];
  /** How many combinations were decoded, and whether that was all of them. */
  tried: number;
  complete: boolean;
}

const MOST_CANDIDATES = 10;
/** A fit must explain half of the dump, or a quarter under checksums. */
const LEAST_SHARE = 0.5;
/** Without checksums, a wrong layout can gain this much by swallowing a cut or damaged record. */
const MARGIN = 0.1;

export function fit(capture: Capture, onProgress?: Progress): Fit {
  const found = search(capture, onProgress);
  const { present, trials, names, complete } = found;
  const equals = trials.filter((trial) => isAsGood(trial, trials[0]));
  const best = equals.includes(present) ? present : trials[0];
  const tied = names.filter((name) => equals.some(({ params }) => !sameValue(params[name], best.params[name])));
  const [outcome, conclusion] = conclude(found, best, tied);
  const trusted = outcome === 'better' || outcome === 'confirmed';
  const settled = names.filter((name) => trusted && (!tied.includes(name) || name in best.changes));
  return {
    outcome,
    conclusion,
    candidates: [...new Set([best, ...trials])].slice(0, names.length && MOST_CANDIDATES).map((trial) => ({
      params: valuesOf(trial, names),
      explained: trial.explained,
      checked: trial.checked,
    })),
    present: present.explained,
    settings: valuesOf(best, settled),
    undecided: trusted ? tied : names,
    tried: trials.length,
    complete,
  };
}

function isAsGood(trial: Trial, top: Trial): boolean {
  const behind = meritOf(top) - meritOf(trial);
  return behind === 0 || (!top.checked && behind <= MARGIN && trial.damagedPages <= top.damagedPages);
}

/** Rounded down, so that 100% means every byte. */
export function formatShare(share: number): string {
  return `${Math.floor(100 * share + 1e-9)}%`;
}

/** As YAML that can go into a layout. */
export function formatSettings(params: Params): string[] {
  return Object.entries(params).map(([name, value]) => `${name}: ${formatSetting(value)}`);
}

function formatSetting(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatSetting).join(', ')}]`;
  if (typeof value === 'object' && value) return `{ ${formatSettings(value as Params).join(', ')} }`;
  if (typeof value === 'number' && value > 4096) return hex(value);
  return typeof value === 'string' && /^[a-z][\w/.-]*$/i.test(value) ? value : JSON.stringify(value);
}

function valuesOf({ params, changes }: Trial, names: string[]): Params {
  const entries = names.map((name) => [name, changes[name] ?? params[name]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function conclude(found: Search, best: Trial, tied: string[]): [Fit['outcome'], string] {
  const { present, trials, names, complete } = found;
  const share = formatShare(best.explained);
  const changes = listOf(formatSettings(best.changes), 8);
  if (!names.length) {
    return [
      'nothing-open',
      'There is nothing to fit: the layout leaves no parameter open that has other values to try.',
    ];
  }
  if (!present.written) {
    return ['undecided', 'The dump cannot decide, because the store is blank.'];
  }
  if (best.explained + best.checked < LEAST_SHARE) {
    const which = `${complete ? '' : 'likeliest '}${count(trials.length, 'combination')}`;
    return [
      'no-fit',
      `None of the ${which} explains more than ${formatShare(trials.reduce((most, one) => Math.max(most, one.explained), 0))} of the dump, so check the scheme and the base.`,
    ];
  }
  if (tied.length === names.length && !changes) {
    return [
      'undecided',
      `The dump cannot decide ${listOf(tied, 8)}: the present values explain ${share} of it, and others do about as well.`,
    ];
  }
  const unforced = changes && !best.checked && Object.keys(best.changes).every((name) => tied.includes(name));
  const rivals = trials.filter((one) => meritOf(one) === meritOf(best) && changeCount(one) === changeCount(best));
  if (unforced && rivals.length > 1) {
    const now = `The present parameters explain ${formatShare(present.explained)} of the dump and several others ${share}`;
    return ['undecided', `${now}, but it cannot decide ${listOf(tied, 8)}.`];
  }
  const open = tied.length ? `; it cannot decide ${listOf(tied, 8)}` : '';
  if (!changes) return ['confirmed', `The present parameters fit best and explain ${share} of the dump${open}.`];
  return [
    'better',
    `With ${changes}${unforced ? ', the simplest of several fits' : ''}, ${gainOf(best, present)}${open}.`,
  ];
}

function gainOf(best: Trial, present: Trial): string {
  const against = (part: 'explained' | 'checked' | 'named', what: string): string =>
    `${formatShare(best[part])} of ${what}, against ${formatShare(present[part])} now`;
  if (best.explained > present.explained) return against('explained', 'the dump is explained');
  if (best.checked > present.checked) return against('checked', 'the dump is under matching checksums');
  return against('named', 'the layout’s variables are found');
}
