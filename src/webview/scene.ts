// What follows from the content and the user's choices.
import { batch, computed } from '@preact/signals';
import { replay } from '../analysis/boot';
import { decodeCapture } from '../analysis/decode';
import { diff } from '../analysis/diff';
import type { Scene } from '../analysis/explain';
import { inspect, type Inspection } from '../analysis/inspect';
import { locate, pageAt, type Locus } from '../analysis/locate';
import { bySeverity } from '../dump/problem';
import type { Span } from '../flash/image';
import { content, sweeping } from './host';
import { regionIndex, selection, setOpen, step, tool, type Selection } from './state';

/** The region as the dump or the target has it. Read it only while the content has a capture. */
export const actual = computed(() => {
  const captures = content.value?.captures ?? [];
  return captures[regionIndex.value] ?? captures[0];
});

/** A simulated state that stands in for the real one, such as the flash after a power cut. */
export const whatIf = computed(() =>
  sweeping.value.region === actual.value.region.name ? sweeping.value.whatIf : undefined,
);

export const inspection = computed<Inspection>(() => inspect(whatIf.value?.capture ?? actual.value));

export const stepsDone = computed(() =>
  tool.value === 'recovery' ? Math.min(step.value, inspection.value.boot.operations.length) : 0,
);

/** What the map, the tree and the hex pane show: the inspection, or the flash part-way through its recovery. */
export const scene = computed<Scene>(() => {
  const { region, bytes, boot, unknown } = inspection.value;
  if (!stepsDone.value) return inspection.value;
  const capture = {
    region,
    unknown,
    omitted: [],
    bytes: replay(region, bytes, boot.operations.slice(0, stepsDone.value)),
  };
  const store = decodeCapture(capture);
  return { ...capture, ...store, findings: store.findings.sort(bySeverity) };
});

export const comparison = computed(() => {
  const { baseline } = content.value ?? {};
  const { region } = inspection.value;
  const others = baseline?.captures.filter((one) => one.region.scheme === region.scheme) ?? [];
  const other = others.find((one) => one.region.base === region.base) ?? others[0];
  if (!baseline || !other || whatIf.value) return undefined;
  const before = inspect(other);
  return { title: baseline.title, before, changes: diff(before, inspection.value) };
});

/** The bytes to highlight: those of the last step, or those that differ from the baseline. */
export const changedSpans = computed<Span[]>(() =>
  stepsDone.value ? [inspection.value.boot.operations[stepsDone.value - 1]] : (comparison.value?.changes.bytes ?? []),
);

/** The notes that lie in the region. */
export const notes = computed(() => {
  const { base, size } = inspection.value.region;
  return (content.value?.notes ?? [])
    .map((note) => ({ ...note, offset: note.address - base }))
    .filter(({ offset, length }) => offset + length > 0 && offset < size);
});

export const selected = computed<Locus>(() => {
  const chosen = selection.value;
  if (!chosen) return {};
  if (chosen.kind === 'page') return { page: pageAt(scene.value, chosen.offset) };
  const { page, record, field } = locate(scene.value, chosen.offset);
  if (chosen.kind !== 'record') return { page, record, field };
  return { page, record: record ?? page?.records.find(({ offset }) => offset === chosen.offset) };
});

export function select(kind: Selection['kind'], { offset, length }: Span): void {
  selection.value = { kind, offset, length };
}

/** Selects the bytes, and opens their page so that the tree can show them. */
export function reveal(span: Span, kind?: Selection['kind']): void {
  const page = pageAt(scene.value, span.offset);
  batch(() => {
    select(kind ?? (page?.length === span.length ? 'page' : 'bytes'), span);
    if (page) setOpen(`page ${page.offset}`, true);
  });
}
