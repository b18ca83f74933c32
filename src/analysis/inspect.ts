import { bySeverity } from '../dump/problem';
import { isCurrent } from '../schemes/mechanisms/history';
import type { Values } from '../schemes/scheme';
import type { Store } from '../schemes/store';
import { lostKeys, simulateBoot, type Boot } from './boot';
import type { Capture } from './capture';
import { decodeCapture } from './decode';
import { evidenceFindings } from './evidence';
import { predict } from './predict';
import { rangeFindings } from './ranges';
import { verdictOf, type Verdict } from './verdict';

/** What is in flash, beside what the driver makes of it. */
export interface Facts extends Capture, Store {
  /** The newest sound value of each key, whether or not the boot keeps it. */
  values: Values;
  boot: Boot;
  /** The keys of `values` that the firmware reads differently, or not at all, after the boot. */
  lost: string[];
}

/** What is stored, what is wrong, and what the next boot will do. Its findings come worst first. */
export interface Inspection extends Facts {
  verdict: Verdict;
}

export function storedValues({ history }: Store): Values {
  const values: Values = new Map();
  history.forEach((records, key) => {
    const record = records.findLast(isCurrent);
    if (record) values.set(key, record.value);
  });
  return values;
}

export function inspect(capture: Capture): Inspection {
  const { region, bytes } = capture;
  const store = decodeCapture(capture);
  const values = storedValues(store);
  const boot = simulateBoot(region, bytes);
  const facts = { ...capture, ...store, values, boot, lost: lostKeys(values, boot.values) };
  const findings = [...store.findings, ...predict(facts), ...rangeFindings(region, store), ...evidenceFindings(region)];
  return { ...facts, findings: findings.sort(bySeverity), verdict: verdictOf(facts, findings) };
}
