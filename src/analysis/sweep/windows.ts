// Failures in words, one by one and grouped by their cause.
import { count } from '../../dump/words';
import { TEARS } from '../../flash/tear';
import type { Cut, Harm, Outage } from './plan';

/** Failures that have one cause. */
export interface Window {
  kind: Harm['kind'];
  sentence: string;
  failures: number;
  /** Of all cuts, from 0 to 1. */
  share: number;
  example: Outage;
}

/** The step without its reason: "Mark page 1 VALID". */
function stepOf({ operation }: Cut): string {
  return `“${operation.why.replace(/(:|,|\.$).*/, '')}”`;
}

function whenOf(cut: Cut): string {
  return cut.tear ? `inside ${stepOf(cut)}, with ${TEARS[cut.tear]}` : `just before ${stepOf(cut)}`;
}

function consequence({ kind, account }: Harm, effect: string): string {
  if (kind === 'boot') return `Then ${effect}.`;
  return `The next boot ${account}, ${kind === 'value' ? 'and' : 'but'} ${effect}.`;
}

export function describeCuts({ entry, first, second }: Outage): string {
  return `Power fails in write ${entry + 1}, ${whenOf(first)}${second ? `, and again in the next boot, ${whenOf(second)}` : ''}`;
}

export function storyOf(outage: Outage, harm: Harm): string {
  return `${describeCuts(outage)}. ${consequence(harm, harm.effect)}`;
}

interface Tally {
  harm: Harm;
  example: Outage;
  /** Where the run of failures that starts with the example ends. */
  last: Outage;
  failures: number;
}

export class Windows {
  private readonly tallies = new Map<string, Tally>();

  /** A cause is what the boot then does, and for a tear also which step is torn. Page numbers and keys do not count. */
  add(outage: Outage, harm: Harm): void {
    const { first, second } = outage;
    const decisive = second ?? first;
    const parts = [
      harm.kind,
      harm.account,
      harm.generally,
      Boolean(second),
      decisive.tear ? stepOf(decisive).split(' ', 2) : '',
    ];
    const cause = parts.join('|').replace(/0x\w+|\d+/g, '');
    const tally = this.tallies.get(cause) ?? { harm, example: outage, last: outage, failures: 0 };
    this.tallies.set(cause, tally);
    tally.failures++;
    if (second ? first === tally.example.first : outage.entry === tally.example.entry) tally.last = outage;
  }

  list(cuts: number): Window[] {
    return Array.from(this.tallies.values(), ({ harm, example, last, failures }) => {
      const [from, to] = [example.second ?? example.first, last.second ?? last.first];
      const span =
        from.index === to.index
          ? `just before ${stepOf(from)}`
          : `anywhere from just before ${stepOf(from)} to just before ${stepOf(to)}`;
      const when = from.tear ? `inside ${stepOf(from)}` : span;
      const sentence = `Power fails ${example.second ? 'a second time, in the recovery, ' : ''}${when}. ${consequence(harm, harm.generally)}`;
      return { kind: harm.kind, sentence, failures, share: failures / cuts, example };
    }).sort((a, b) => b.failures - a.failures);
  }
}

export function describeShare({ failures, share }: Window): string {
  return `${count(failures, 'cut')}, ${Number((100 * share).toPrecision(2))}%`;
}
