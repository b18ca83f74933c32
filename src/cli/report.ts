// The report on one region, for people.
import { nothingFound } from '../analysis/detect';
import type { Survey } from '../analysis/survey';
import { assumedNames, EVIDENCE_WORDS } from '../analysis/evidence';
import type { Inspection } from '../analysis/inspect';
import { count, formatAddress, formatSize } from '../dump/words';
import { modelOf, type Region } from '../layout/region';
import { formatKey, formatValue, keyName } from '../layout/values/describe';
import { currentRecords } from '../schemes/mechanisms/history';
import { print, printTable } from './terminal';

const MOST_ROWS = 40;
const MOST_FINDINGS = 10;

export function printHeading(file: string, region: Region): void {
  const { scheme, evidence } = modelOf(region);
  print(`${file}: ${region.name} at ${formatAddress(region.base)}, ${formatSize(region.size)}`, 'strong');
  print(`${scheme.title}, ${EVIDENCE_WORDS[evidence]}`, 'faint');
  if (region.detected) print(`Detected: ${region.detected.why}`, 'faint');
  const assumed = assumedNames(region);
  if (assumed.length) print(`Assumed: ${assumed.join(', ')}`, 'faint');
}

export function printNoStore(file: string, { captures, candidates }: Survey): void {
  if (candidates && !captures.length) print(`${file}: ${nothingFound(candidates)}`, 'warning');
}

export function printVerdict({ verdict }: Inspection): void {
  print();
  print(verdict.text, verdict.level);
}

export function printSection(title: string, rows: readonly string[][], most = MOST_ROWS): void {
  if (!rows.length) return;
  print();
  print(title, 'strong');
  printTable(rows.slice(0, most));
  if (rows.length > most) print(`  … and ${rows.length - most} more; --json lists them all`, 'faint');
}

export function printPages({ region, pages }: Inspection): void {
  const rows = pages.map(({ name, offset, status, records, used, length }) => [
    name,
    formatAddress(region.base + offset),
    status,
    count(records.length, 'record'),
    `${Math.round((100 * used) / length)}% used`,
  ]);
  printSection('Pages', rows);
}

export function printValues({ region, history }: Inspection): void {
  const rows = Array.from(currentRecords(history), ([key, record]) => {
    const [name, number] = [keyName(region, key, record), formatKey(region, key)];
    return [name, name === number ? '' : number, `= ${formatValue(region, key, record.value, record.type)}`];
  });
  printSection('Values', rows);
}

export function printFindings({ findings }: Inspection): void {
  if (!findings.length) return;
  print();
  print('Findings', 'strong');
  findings.slice(0, MOST_FINDINGS).forEach(({ severity, message, code, remedy }, i) => {
    print(`  ${severity}: ${message} [${code}]`, severity);
    if (severity !== 'info' && findings[i + 1]?.code !== code) print(`    ${remedy}`, 'faint');
  });
  if (findings.length > MOST_FINDINGS) {
    print(`  … and ${findings.length - MOST_FINDINGS} more; --json lists them all`, 'faint');
  }
}
