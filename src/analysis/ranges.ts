// Values that go against what the layout declares for them.
import { count, formatAddress, printable } from '../dump/words';
import type { Region } from '../layout/region';
import { keyName } from '../layout/values/describe';
import { scalarText } from '../layout/values/leaf';
import { bytesOf, fullName, leavesOf, neededLength, wholeOf } from '../layout/values/parts';
import { breachOf, readRaw } from '../layout/values/scalar';
import { isScalar } from '../layout/values/shape';
import { FindingCatalog, type Finding } from '../schemes/findings';
import type { Store, StoreRecord } from '../schemes/store';

export const VALUE_FINDINGS = new FindingCatalog('value', {
  'out-of-range': {
    severity: 'warning',
    summary: 'A value lies outside its declared range.',
    cause: 'The firmware stored a wrong value, a write was torn, or the layout has the wrong type or limits.',
    remedy: 'Look at the key’s earlier values, and check its type, min and max in the layout.',
  },
  'not-in-enum': {
    severity: 'warning',
    summary: 'A value is not one of those that its enum names.',
    cause: 'The firmware stored a wrong value, a write was torn, or the layout’s enum is out of date.',
    remedy: 'Look at the key’s earlier values, and check its enum in the layout against the firmware.',
  },
  'too-short': {
    severity: 'warning',
    summary: 'A value is too short for its declared type.',
    cause: 'Another version of the firmware wrote it, or the layout has the wrong type or padding.',
    remedy: 'Check the key’s type in the layout against the firmware that wrote this flash.',
  },
});

/** Looks only at the current values of the keys that the layout declares. */
export function rangeFindings(region: Region, { history }: Pick<Store, 'history'>): Finding[] {
  return Object.keys(region.variables).flatMap((key) => {
    const record = history.get(key)?.findLast(({ status }) => status === 'current');
    return record?.value ? check(region, key, record, record.value) : [];
  });
}

function check(region: Region, key: string, record: StoreRecord, value: Uint8Array): Finding[] {
  const name = keyName(region, key, record);
  const where = `at ${formatAddress(region.base + record.offset)}`;
  const whole = wholeOf(region, key, value.length, record.type);
  const findings: Finding[] = [];
  if (neededLength(whole) > value.length) {
    const message = `${name} ${where} has ${count(value.length, 'byte')}, but its type takes ${neededLength(whole)}.`;
    findings.push(VALUE_FINDINGS.report('too-short', message, record));
  }
  const breaches = { range: [] as string[], enum: [] as string[] };
  for (const part of leavesOf(whole, value.length)) {
    if (!isScalar(part.shape)) continue;
    const raw = readRaw(part.shape, bytesOf(part, value));
    const breach = breachOf(part.shape, raw);
    if (!breach) continue;
    const found = `${fullName(name, part)} ${where} is ${scalarText(part.shape, raw)}`;
    breaches[breach.kind].push(`${found}, which is ${breach.reason}.`);
  }
  for (const [code, [first, ...others]] of [
    ['out-of-range', breaches.range],
    ['not-in-enum', breaches.enum],
  ] as const) {
    const more = others.length ? ` The same goes for ${count(others.length, 'other member')}.` : '';
    if (first) findings.push(VALUE_FINDINGS.report(code, printable(first) + more, record));
  }
  return findings;
}
