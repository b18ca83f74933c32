import type { Severity } from '../dump/problem';
import { count } from '../dump/words';
import type { Finding } from '../schemes/findings';
import { currentRecords } from '../schemes/mechanisms/history';
import { imageOf } from './capture';
import { totalLength } from './decode';
import type { Facts } from './inspect';

/** The answer in one or two plain sentences. */
export interface Verdict {
  level: Exclude<Severity, 'info'> | 'ok';
  text: string;
}

/** `findings` come worst first. */
export function verdictOf(facts: Facts, findings: readonly Finding[]): Verdict {
  const serious = findings.filter(({ severity }) => severity !== 'info');
  const level = (serious[0]?.severity ?? 'ok') as Verdict['level'];
  const state = serious.find(({ code }) => !code.startsWith('boot.'))?.summary;
  const harm = serious.find(({ code }) => code.startsWith('boot.'));
  const say = (...sentences: (string | undefined)[]): Verdict => ({ level, text: sentences.filter(Boolean).join(' ') });

  if (facts.unknown.length) {
    const lack = `The dump lacks ${count(totalLength(facts.unknown), 'byte')} of the store, so the next boot cannot be predicted for certain.`;
    return say(
      lack,
      `In the rest, ${count(facts.values.size, 'value is', 'values are')} readable; newer ones may be missing.`,
    );
  }
  // A warning not to power up must be the first thing read.
  if (harm) return harm.code.endsWith('loses-values') ? say(harm.message, state) : say(state, harm.message);
  const outcome = isInDoubt(facts, serious)
    ? '; the firmware will read that value as it is'
    : survivors(facts.values.size, level === 'error' || (level === 'warning' && hasCorruptRecord(facts)));
  return say(state ?? restingState(facts), `The next boot ${facts.boot.account}${outcome}.`);
}

/** A store's only value does not "survive" if the leading finding is about its very bytes. */
function isInDoubt({ history, values }: Facts, findings: readonly Finding[]): boolean {
  const [record] = values.size === 1 ? currentRecords(history).values() : [];
  return record !== undefined && record.offset === findings[0]?.offset && record.length === findings[0].length;
}

function hasCorruptRecord({ pages }: Facts): boolean {
  return pages.some(({ records }) => records.some(({ status }) => status === 'corrupt'));
}

function restingState(facts: Facts): string {
  if (facts.values.size) return 'The store is healthy.';
  const image = imageOf(facts);
  return facts.pages.every(({ offset, length }) => image.isErased(offset, length))
    ? 'The region is blank.'
    : 'The store holds no values.';
}

/** After damage, "all" could hide that a value is gone already. */
function survivors(values: number, isDamaged: boolean): string {
  if (isDamaged && values)
    return `; ${count(values, 'value that is still readable survives', 'values that are still readable survive')}`;
  return ['', '; the value survives', '; both values survive'][values] ?? `; all ${count(values, 'value')} survive`;
}
