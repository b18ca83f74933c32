// The parts that rows in several panes share.
import type { VNode } from 'preact';
import { explain, type Explanation } from '../../analysis/explain';
import { pageAt, touching } from '../../analysis/locate';
import { formatAddress } from '../../dump/words';
import type { Span } from '../../flash/image';
import type { StoreRecord } from '../../schemes/store';
import { Icon } from '../controls';
import { changedSpans, notes, scene } from '../scene';
import { SeverityIcon } from '../status';

export function Address({ offset }: { offset: number }): VNode {
  return <span class="mono faint address">{formatAddress(scene.value.region.base + offset)}</span>;
}

/** The worst finding on the bytes, and whether they have a note. */
export function Flags({ span }: { span: Span }): VNode {
  const [worst] = touching(scene.value.findings, span);
  return (
    <span class="flags">
      {touching(notes.value, span).length > 0 && (
        <span role="img" aria-label="has a note">
          <Icon name="note" tone="info" />
        </span>
      )}
      {worst && <SeverityIcon severity={worst.severity} />}
    </span>
  );
}

export function NoteText({ span }: { span: Span }): VNode {
  return (
    <span class="note-text">
      {touching(notes.value, span)
        .map(({ text }) => text)
        .join('; ')}
    </span>
  );
}

export function changeClass(span: Span): string {
  return touching(changedSpans.value, span).length ? 'changed' : '';
}

export function explainRecord(record: StoreRecord): Explanation | undefined {
  const page = pageAt(scene.value, record.offset);
  return page && explain(scene.value, { page, record });
}

export function Empty({ text }: { text: string }): VNode {
  return <p class="empty faint">{text}</p>;
}
