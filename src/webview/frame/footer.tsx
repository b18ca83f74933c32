// Says what is selected, and offers what can be done with it.
import type { VNode } from 'preact';
import { describeSpan, keyTitle } from '../../analysis/explain';
import { count } from '../../dump/words';
import { Link } from '../controls';
import { ask, content } from '../host';
import { scene, selected, stepsDone, whatIf } from '../scene';
import { selection } from '../state';

export function Footer(): VNode {
  const { region } = scene.value;
  const { page, record, field } = selected.value;
  const chosen = selection.value;
  const orNote = content.value?.notes ? ' or add a note' : '';
  if (!chosen) return <footer class="faint">Select a row or a byte to name its key{orNote}.</footer>;
  const span = chosen.kind === 'bytes' && chosen.length === 1 ? (record ?? field ?? chosen) : chosen;
  const key = record?.key;
  const canNote = content.value?.notes && !whatIf.value && !stepsDone.value;
  return (
    <footer>
      <span class="text">
        {key === undefined ? page?.name : keyTitle(region, key, record)}{' '}
        <span class="faint">
          {describeSpan(region, span)}, {count(span.length, 'byte')}
        </span>
      </span>
      {key !== undefined && <Link label="Name key" onClick={() => ask('nameKey', region, key)} />}
      {key !== undefined && <Link label="Set type" onClick={() => ask('typeKey', region, key)} />}
      {canNote && (
        <Link
          label="Add note"
          onClick={() => ask('addNote', { address: region.base + span.offset, length: span.length })}
        />
      )}
    </footer>
  );
}
