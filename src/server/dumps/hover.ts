// What a byte's digits mean.
import type { Hover, Position } from 'vscode-languageserver';
import { EVIDENCE_WORDS } from '../../analysis/evidence';
import { describeSpan, explainByte, type Explanation } from '../../analysis/explain';
import type { Inspection } from '../../analysis/inspect';
import { contains, locate } from '../../analysis/locate';
import { equalBytes } from '../../dump/bytes';
import { byteAtPosition, type TextPlace } from '../../dump/locate';
import type { Range } from '../../dump/memory';
import { count, formatAddress } from '../../dump/words';
import { modelOf, type Region } from '../../layout/region';
import { valueParts } from '../../layout/values/describe';
import type { Finding } from '../../schemes/findings';
import { escapeMarkdown, markdown } from '../text';
import { notesOn, rangeOfPlace, shorten, storesOn, type Annotated, type PrintedStore } from './annotated';

const MOST = { findings: 2, notes: 3, noteLength: 600, members: 4 };
const SEVERITY_WORDS = { error: 'Error', warning: 'Warning', info: 'Remark' };

export function hover(dump: Annotated, { line, character }: Position): Hover | undefined {
  const place = byteAtPosition(dump.rows, line + 1, character + 1);
  if (!place) return undefined;
  const byte = { address: place.address, length: 1 };
  const [store] = storesOn(dump, byte);
  const paragraphs = store ? inStore(dump, store, place) : outside(dump, byte);
  return { contents: markdown(paragraphs), range: rangeOfPlace(place) };
}

function outside(dump: Annotated, byte: Range): string[] {
  const why = dump.stores.length ? 'not part of a store' : 'no store was found in this file';
  return [`**${formatAddress(byte.address)}** · ${why}`, ...notes(dump, byte), lines(guesses(dump))];
}

function inStore(dump: Annotated, store: PrintedStore, place: TextPlace): string[] {
  const { inspection } = store;
  const { region } = inspection;
  const offset = place.address - region.base;
  const { title, meaning, where, span, fields, findings, nextBoot } = explainByte(inspection, offset);
  // A header's span is its whole page, with every note in it.
  const noted = locate(inspection, offset).record ? span : { offset, length: 1 };
  return [
    lines([
      `**${escapeMarkdown(title)}**${meaning ? ` · ${escapeMarkdown(meaning)}` : ''}`,
      escapeMarkdown(where),
      modelOf(region).evidence === 'note' && `_Decoded ${EVIDENCE_WORDS.note}; no driver confirms it._`,
    ]),
    fields.length ? describeFields(inspection, offset, fields) : '',
    ...notes(dump, { address: region.base + noted.offset, length: noted.length }),
    ...findings.slice(0, MOST.findings).map((finding) => describeFinding(finding, isSquiggled(store, finding, place))),
    nextBoot.length ? `**Next boot:** ${escapeMarkdown(nextBoot.join(' '))}` : '',
    '---',
    lines([escapeMarkdown(origin(dump, region)), ...guesses(dump)]),
  ];
}

/** The editor's hover is too low for a table. */
function describeFields(inspection: Inspection, offset: number, fields: Explanation['fields']): string {
  const byte = `Byte ${describeSpan(inspection.region, { offset, length: 1 })}`;
  const [own, others] = [fields.find(({ pointed }) => pointed), fields.filter(({ pointed }) => !pointed)];
  const members = membersAt(inspection, offset).map((member) => `, member **${escapeMarkdown(member)}**`);
  return lines([
    own ? `${byte} is in **${describeField(own)}**${members.join('')}` : `${byte} is in no field.`,
    others.length > 0 && `Other fields: ${others.map(describeField).join(' · ')}`,
  ]);
}

/** The members of a struct, array or bit field that the byte is part of, if flash holds the value in one piece. */
function membersAt(inspection: Inspection, offset: number): string[] {
  const { record, field } = locate(inspection, offset);
  if (!record?.value || field?.role !== 'value') return [];
  if (!equalBytes(record.value, inspection.bytes.subarray(field.offset, field.offset + record.value.length))) return [];
  return valueParts(inspection.region, record.key, record.value, record.type)
    .filter((part) => contains(part, offset - field.offset))
    .slice(0, MOST.members)
    .map((part) => `${part.name} = ${part.text}`);
}

function describeField({ name, found, expected }: Explanation['fields'][number]): string {
  const verdict = expected === undefined ? '' : expected === found ? ' ✓' : ` (expected ${expected})`;
  return escapeMarkdown(`${name}: ${found}${verdict}`.trim());
}

/** The editor puts a squiggle's message above the hover, so it is not said again. */
function describeFinding({ severity, message, cause }: Finding, isShown: boolean): string {
  return lines([
    !isShown && `**${SEVERITY_WORDS[severity]}:** ${escapeMarkdown(message)}`,
    `**Likely cause:** ${escapeMarkdown(cause)}`,
  ]);
}

function isSquiggled(store: PrintedStore, { offset = 0, length }: Finding, { line, column }: TextPlace): boolean {
  const [first] = store.placesOf({ offset, length: length || 1 });
  return first?.line === line && column >= first.column && column < first.column + first.width;
}

function notes(dump: Annotated, range: Range): string[] {
  const found = notesOn(dump, range);
  const shown = found.slice(0, MOST.notes).map((note) => {
    const own = shorten(note.text, MOST.noteLength).split(/\s*\n\s*/);
    return `**Note:** ${lines(own.map(escapeMarkdown))}`;
  });
  return found.length > MOST.notes ? [...shown, `${count(found.length - MOST.notes, 'more note')} here.`] : shown;
}

function origin({ choice: { best }, context }: Annotated, region: Region): string {
  const { scheme, evidence } = modelOf(region);
  const rivals = best.length > 1 ? `, one of ${best.length} layouts that fit` : '';
  const source = region.detected
    ? 'detected without a layout'
    : context.offer.isBinding
      ? 'as chosen in the Flashlens view'
      : `${region.name} in ${context.layoutNames[best[0]]}${rivals}`;
  return `${scheme.title}${evidence === 'note' ? '' : `, ${EVIDENCE_WORDS[evidence]}`} · ${source}`;
}

/** What had to be assumed about the file, such as its address or byte order. */
function guesses({ choice }: Annotated): string[] {
  return choice.chosen.problems
    .filter(({ severity }) => severity === 'info')
    .map(({ message }) => escapeMarkdown(message));
}

function lines(parts: readonly (string | false)[]): string {
  return parts.filter(Boolean).join('  \n');
}
