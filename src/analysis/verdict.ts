import type { Severity } from '../dump/problem';
import { count } from '../dump/words';
import type { Inspection } from './inspect';

/** The answer in one or two plain sentences. */
export interface Verdict {
  level: Exclude<Severity, 'info'> | 'ok';
  text: string;
}

export function verdictOf({ findings, boot, values }: Omit<Inspection, 'verdict'>): Verdict {
  const serious = findings.filter(({ severity }) => severity !== 'info');
  const level = (serious[0]?.severity ?? 'ok') as Verdict['level'];
  const state = serious.find(({ code }) => !code.startsWith('boot.'))?.summary;
  const harm = serious.find(({ code }) => code.startsWith('boot.'))?.message;
  if (harm) return { level, text: [state, harm].filter(Boolean).join(' ') };
  const kept = values.size ? `; all ${count(values.size, 'value')} survive` : '';
  return { level, text: `${state ?? 'The store is healthy.'} The next boot ${boot.account}${kept}.` };
}
