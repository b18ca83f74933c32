// The file's own problems, and the findings of its stores, each at its digits.
import type { Diagnostic, Range } from 'vscode-languageserver';
import { EVIDENCE_WORDS } from '../../analysis/evidence';
import { overlap } from '../../dump/memory';
import type { Problem } from '../../dump/problem';
import { count } from '../../dump/words';
import { modelOf } from '../../layout/region';
import type { Finding } from '../../schemes/findings';
import { diagnosticOf } from '../text';
import { rangeOfLines, rangeOfPlace, type Annotated, type PrintedStore } from './annotated';

const MOST_FINDINGS = 200;

export function squiggles(dump: Annotated): Diagnostic[] {
  const problems = dump.choice.chosen.problems.filter(({ severity }) => severity !== 'info');
  return [
    ...problems.map((problem) => diagnosticAt(rangeOfLines(dump.document, problem.line ?? 1), problem)),
    ...dump.stores.flatMap((store) => ofStore(dump, store)),
  ];
}

export function diagnosticAt({ start, end }: Range, problem: Problem): Diagnostic {
  const [line, column, endLine, endColumn] = [start.line, start.character, end.line, end.character].map((n) => n + 1);
  return diagnosticOf({ ...problem, line, column, endLine, endColumn });
}

function ofStore(dump: Annotated, store: PrintedStore): Diagnostic[] {
  const { findings, region } = store.inspection;
  const marked = findings.filter(({ severity, offset }) => severity !== 'info' || offset !== undefined);
  const start = rangeOfPlace(store.placesOf({ offset: 0, length: region.size })[0]);
  const isNoteOnly = modelOf(region).evidence === 'note';
  const diagnostics = marked.slice(0, MOST_FINDINGS).map((finding) => {
    const doubt = isNoteOnly && !finding.code.startsWith('dump.') ? ` (Decoded ${EVIDENCE_WORDS.note}.)` : '';
    return diagnosticAt(rangeOfFinding(dump, store, finding) ?? start, {
      ...finding,
      message: finding.message + doubt,
    });
  });
  if (marked.length <= MOST_FINDINGS) return diagnostics;
  const message = `${region.name} has ${count(marked.length - MOST_FINDINGS, 'more finding')}. Open the file with Flashlens to see them all.`;
  return [...diagnostics, diagnosticAt(start, { code: 'dump.more-problems', severity: 'info', message })];
}

/** The first line of its bytes, since a squiggle under a whole page would hide the rest; or the line that lost them. */
function rangeOfFinding(dump: Annotated, store: PrintedStore, { offset, length }: Finding): Range | undefined {
  if (offset === undefined) return undefined;
  const [place] = store.placesOf({ offset, length: length || 1 });
  if (place) return rangeOfPlace(place);
  const bytes = { address: store.inspection.region.base + offset, length: length || 1 };
  const lostThem = (one: Problem): unknown => overlap({ address: one.address ?? 0, length: one.length ?? 0 }, bytes);
  const line = dump.choice.chosen.problems.find(lostThem)?.line;
  return line ? rangeOfLines(dump.document, line) : undefined;
}
