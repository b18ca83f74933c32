import { bySeverity } from '../dump/problem';
import type { Finding } from '../schemes/findings';
import { currentRecords } from '../schemes/mechanisms/history';
import type { Values } from '../schemes/scheme';
import type { Store } from '../schemes/store';
import { lostKeys, simulateBoot, type Boot } from './boot';
import type { Capture } from './capture';
import { decodeCapture } from './decode';
import { evidenceFindings } from './evidence';
import { predict } from './predict';
import { verdictOf, type Verdict } from './verdict';

/** What is stored, what is wrong, and what the next boot will do. */
export interface Inspection extends Capture, Store {
  /** The newest sound value of each key, whether or not the boot keeps it. */
  values: Values;
  boot: Boot;
  /** The keys of `values` that the firmware reads differently, or not at all, after the boot. */
  lost: string[];
  verdict: Verdict;
}

export function storedValues({ history }: Store): Values {
  const values: Values = new Map();
  currentRecords(history).forEach((record, key) => values.set(key, record.value));
  return values;
}

export function inspect(capture: Capture): Inspection {
  const { region, bytes } = capture;
  const store = decodeCapture(capture);
  const values = storedValues(store);
  const boot = simulateBoot(region, bytes);
  const findings: Finding[] = [...store.findings, ...predict(region, values, boot), ...evidenceFindings(region)];
  const facts = {
    ...capture,
    ...store,
    findings: findings.sort(bySeverity),
    values,
    boot,
    lost: lostKeys(values, boot.values),
  };
  return { ...facts, verdict: verdictOf(facts) };
}
