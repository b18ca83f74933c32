// The report on one region, for people.
import { assumedNames, EVIDENCE_WORDS } from '../analysis/evidence';
import type { Inspection } from '../analysis/inspect';
import { surveyFindings, type Survey } from '../analysis/survey';
import { count, formatAddress, formatRange, formatSize } from '../dump/words';
import type { Note } from '../layout/notes';
import { modelOf, type Region } from '../layout/region';
import { formatKey, formatValue, keyName } from '../layout/values/describe';
import { currentRecords } from '../schemes/mechanisms/history';
import type { Page } from '../schemes/store';
import { print } from './terminal';
import { printRows, printText } from './wrap';

const MOST_ROWS = 40;
/** With more pages, neighbours in one state share a row. */
const MOST_PAGES = 12;
const MOST_VALUES = 24;
const MOST_FINDINGS = 10;

/** On PIC24 and dsPIC33C the processor's address is half the dump's. */
export function placeOf(region: Region, address: number): string {
  const { bytesPerAddress = 1 } = modelOf(region);
  const own = formatAddress(Math.floor(address / bytesPerAddress));
  return formatAddress(address) + (bytesPerAddress > 1 ? ` (program address ${own})` : '');
}

export function printHeading(file: string, region: Region): void {
  const { scheme, evidence, params } = modelOf(region);
  printText(`${file}: ${region.name} at ${placeOf(region, region.base)}, ${formatSize(region.size)}`, 'strong');
  printText(`${scheme.title}, ${EVIDENCE_WORDS[evidence]}`, 'faint');
  if (region.detected) printText(region.detected.why, 'faint', 'Detected: ');
  const assumed = assumedNames(region).map((name) =>
    params[name] === undefined || typeof params[name] === 'object' ? name : `${name}=${params[name]}`,
  );
  if (assumed.length) printText(assumed.join(', '), 'faint', 'Assumed:  ');
}

export function printNoStore(file: string, found: Survey): void {
  for (const { message } of surveyFindings(found)) printText(`${file}: ${message}`, 'warning');
}

export function printVerdict({ verdict }: Inspection): void {
  print();
  printText(verdict.text, verdict.level);
}

export function printSection(title: string, rows: readonly string[][], most = MOST_ROWS, total = rows.length): void {
  if (!rows.length) return;
  print();
  print(title, 'strong');
  printRows(rows.slice(0, most).map((cells) => ({ cells })));
  printRest(total - most);
}

function printRest(amount: number): void {
  if (amount > 0) printText(`… and ${count(amount, 'more', 'more')}; --json lists them all`, 'faint', '  ');
}

export function printPages({ region, pages }: Inspection): void {
  const groups: Page[][] = [];
  for (const page of pages) {
    const last = groups.at(-1);
    if (pages.length > MOST_PAGES && last?.[0].status === page.status) last.push(page);
    else groups.push([page]);
  }
  const isMixed = groups.length > MOST_PAGES;
  const statuses = [...new Set(pages.map(({ status }) => status))];
  const rows = (isMixed ? statuses.map((one) => pages.filter(({ status }) => status === one)) : groups).map((group) => {
    const [{ name, offset, status }] = group;
    const sum = (amount: (page: Page) => number): number => group.reduce((total, page) => total + amount(page), 0);
    return [
      group.length === 1 ? name : count(group.length, 'page'),
      `${group.length === 1 ? '' : 'from '}${placeOf(region, region.base + offset)}`,
      status,
      count(
        sum(({ records }) => records.length),
        'record',
      ),
      `${Math.round((100 * sum(({ used }) => used)) / sum(({ length }) => length))}% used`,
    ];
  });
  printSection(groups.length < pages.length || isMixed ? `Pages (${pages.length})` : 'Pages', rows);
}

export function printValues({ region, history }: Inspection): void {
  const records = [...currentRecords(history)];
  const isLong = records.length > MOST_ROWS;
  const rows = records.slice(0, isLong ? MOST_VALUES : undefined).map(([key, record]) => {
    const [name, number] = [keyName(region, key, record), formatKey(region, key)];
    return [name, name === number ? '' : number, `= ${formatValue(region, key, record.value, record.type)}`];
  });
  printSection(
    isLong ? `Values (${byNamespace(records.map(([key]) => key))})` : 'Values',
    rows,
    rows.length,
    records.length,
  );
}

/** As in `1,300 keys in 4 namespaces`. */
function byNamespace(keys: readonly string[]): string {
  const { size } = new Set(keys.filter((key) => key.includes('/')).map((key) => key.split('/')[0]));
  return count(keys.length, 'key') + (size > 1 ? ` in ${count(size, 'namespace')}` : '');
}

export function printFindings({ findings }: Inspection): void {
  if (!findings.length) return;
  print();
  print('Findings', 'strong');
  findings.slice(0, MOST_FINDINGS).forEach(({ severity, message, code, remedy }, i, shown) => {
    const lead = `  ${severity}: `;
    printText(`${message} [${code}]`, severity, lead);
    if (severity !== 'info' && shown[i + 1]?.code !== code) printText(remedy, 'faint', ' '.repeat(lead.length));
  });
  printRest(findings.length - MOST_FINDINGS);
}

export function printNotes(notes: readonly Note[]): void {
  const rows = notes.map(({ address, length, text }) => [
    formatRange(address, length),
    text.trim().replace(/\s*\n\s*/g, ' '),
  ]);
  printSection('Notes', rows);
}
