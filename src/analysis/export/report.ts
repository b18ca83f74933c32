// A report to attach to a ticket: one HTML file, with no script and nothing to fetch.
import { overlap } from '../../dump/memory';
import type { Problem } from '../../dump/problem';
import { count, formatAddress, formatBytes, formatRange, formatSize, listOf } from '../../dump/words';
import { spansOverlap } from '../../flash/image';
import { styledParams } from '../../layout/edit';
import type { Note } from '../../layout/notes';
import { modelOf, type Region } from '../../layout/region';
import { inline } from '../../layout/render';
import { formatKey, formatValue, keyName, valueParts } from '../../layout/values/describe';
import type { Finding } from '../../schemes/findings';
import { rangeOf } from '../capture';
import { EVIDENCE_WORDS } from '../evidence';
import type { Inspection } from '../inspect';
import { pageMap } from './map';
import { badge, code, folded, lines, markup, section, table, type Content, type Markup } from './markup';
import { STYLE } from './style';
import { valueRows, type ValueRow } from './values';

const LEVEL_WORDS = { ok: 'Healthy', info: 'Info', warning: 'Warning', error: 'Error' };
const MOST_MEMBERS = 256;
const LONGEST_VALUE = 768;

/** `problems` are those of the dump's file itself. */
export function htmlReport(
  fileName: string,
  inspections: readonly Inspection[],
  notes: readonly Note[],
  problems: readonly Problem[] = [],
): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${fileName} · Flashlens report</title>
<style>${STYLE}</style></head>
<body><main>
<header><p class="product">Flashlens report</p><h1>${fileName}</h1></header>
${problems.length > 0 && section('The file', folded(problems, 8, problemList))}
${inspections.map((inspection) => regionReport(inspection, notes))}
${notes.length > 0 && section('Notes', noteList(notes, inspections))}
<footer>The next boot was simulated on a copy of the dump, with a model of the driver.</footer>
</main></body></html>
`.source;
}

function regionReport(inspection: Inspection, notes: readonly Note[]): Markup {
  const { region, verdict, findings } = inspection;
  const { scheme, evidence } = modelOf(region);
  const place = `${formatRange(region.base, region.size)}, ${formatSize(region.size)}`;
  return markup`<article><h2>${region.name}</h2>
<p class="faint">${scheme.title}, ${EVIDENCE_WORDS[evidence]} · ${place}</p>
<p class="verdict ${verdict.level}"><b>${LEVEL_WORDS[verdict.level]}</b>${verdict.text}</p>
${section('Pages', pageMap(inspection, notes))}
${findings.length > 0 && section('Findings', folded(findings, 12, findingList))}
${section('Values', valueTable(inspection, notes))}
${section('The next boot', bootSteps(inspection))}
${section('Evidence and assumptions', basis(region))}</article>\n`;
}

function problemList(problems: readonly Problem[]): Content {
  return problems.map(({ severity, line, message }) => entry(severity, line ? `Line ${line}: ${message}` : message));
}

/** Of a run of findings of one kind, the last explains them all. */
function findingList(findings: readonly Finding[]): Content {
  return findings.map(({ severity, message, cause, remedy, code: id }, i) => {
    const advice = markup`<dl><dt>Cause</dt><dd>${cause}</dd><dt>What to do</dt><dd>${remedy}</dd></dl>`;
    return entry(
      severity,
      [message, ' ', markup`<code class="faint">${id}</code>`],
      findings[i + 1]?.code !== id && advice,
    );
  });
}

function entry(severity: Problem['severity'], message: Content, advice?: Content): Markup {
  return markup`<div class="finding"><div>${badge(severity, LEVEL_WORDS[severity])}</div><div>${message}${advice}</div></div>\n`;
}

function valueTable(inspection: Inspection, notes: readonly Note[]): Content {
  const { region, boot } = inspection;
  const rows = valueRows(inspection, notes).map((row) => {
    const key = formatKey(region, row.key);
    const read = boot.values.get(row.key);
    const fate = read ? `reads ${formatValue(region, row.key, read, row.flashType, 24)}` : 'lost';
    return [
      markup`<b>${row.name ?? key}</b>${row.name !== undefined && markup` <code class="faint">${key}</code>`}`,
      [valueCell(region, row), row.notes.map((text) => markup`<p class="aside">${lines(text)}</p>`)],
      row.type,
      code(formatAddress(row.address)),
      row.checked ? 'good' : 'none',
      row.nextBoot === 'lost' ? badge('error', fate) : 'kept',
    ];
  });
  if (!rows.length) return markup`<p>The store holds no values.</p>`;
  return folded(rows, 100, (some) => table(['Key', 'Value', 'Type', 'Record', 'Checksum', 'Next boot'], some));
}

function valueCell(region: Region, { key, value, flashType }: ValueRow): Content {
  const text = formatValue(region, key, value, flashType, LONGEST_VALUE);
  const parts = text.length > 48 ? valueParts(region, key, value, flashType) : [];
  if (!parts.length || parts.length > MOST_MEMBERS || text.startsWith('['))
    return markup`<span class="value">${text}</span>`;
  return markup`<dl class="members">${parts.map((part) => markup`<dt>${part.name}</dt><dd>${part.text}</dd>`)}</dl>`;
}

function bootSteps({ region, boot }: Inspection): Content {
  const outcome = boot.result === 'ok' ? `It ${boot.account}.` : `It ends in ${boot.result}. ${boot.account}`;
  const rows = boot.operations.map((operation, index) => [
    index + 1,
    operation.op,
    code(formatAddress(region.base + operation.offset)),
    operation.op === 'erase' ? formatSize(operation.length) : code(formatBytes(operation.data, 8)),
    operation.why,
  ]);
  const steps = folded(rows, 20, (some) => table(['Step', 'Operation', 'Address', 'Data', 'Why'], some));
  return [markup`<p>${outcome}</p>`, rows.length > 0 && steps];
}

function basis(region: Region): Markup {
  const { scheme, evidence, assumptions, params } = modelOf(region);
  const { detected } = region;
  const undetected = detected?.assumed.length ? [`The dump does not show ${listOf(detected.assumed, Infinity)}.`] : [];
  const assumed = [...undetected, ...assumptions.map(({ text }) => text)];
  const settings = styledParams(region, params).filter(([, value]) => value !== undefined);
  return markup`<dl class="facts">
<dt>Scheme</dt><dd>${scheme.title} ${code(scheme.id)}, ${EVIDENCE_WORDS[evidence]}</dd>
<dt>Placed by</dt><dd>${detected ? `Detection, with ${detected.confidence} confidence. ${detected.why}` : 'The layout'}</dd>
<dt>Parameters</dt><dd>${settings.map(([name, value]) => markup`<code class="chip">${name}: ${inline(value)}</code> `)}</dd>
${assumed.length > 0 && markup`<dt>Assumed</dt><dd><ul>${assumed.map((text) => markup`<li>${text}</li>`)}</ul></dd>`}
</dl>`;
}

function noteList(notes: readonly Note[], inspections: readonly Inspection[]): Content {
  return notes.map(
    (note, i) => markup`<div class="note" id="note-${i + 1}"><span class="pin">${i + 1}</span><div>
<p class="faint">${code(formatRange(note.address, note.length))} ${whatLiesAt(note, inspections)}</p>
<p>${lines(note.text)}</p></div></div>\n`,
  );
}

function whatLiesAt(note: Note, inspections: readonly Inspection[]): string {
  const inspection = inspections.find(({ region }) => overlap(rangeOf(region), note));
  if (!inspection) return 'outside the stores';
  const { region, pages } = inspection;
  const span = { offset: note.address - region.base, length: note.length };
  const touched = pages.filter((page) => spansOverlap(page, span));
  const records = touched.flatMap((page) => page.records.filter((record) => spansOverlap(record, span)));
  const [first] = records;
  const name = first?.key === undefined ? (first?.label ?? 'a record') : keyName(region, first.key, first);
  const what = records.length === 1 ? `${name} (${first.status})` : records.length && count(records.length, 'record');
  return [region.name, listOf(touched.map((page) => page.name)), what].filter(Boolean).join(' · ');
}
