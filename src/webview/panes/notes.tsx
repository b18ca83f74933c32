import type { VNode } from 'preact';
import { describeSpan } from '../../analysis/explain';
import { Icon, IconButton, Link } from '../controls';
import { ask } from '../host';
import { notes, reveal, scene } from '../scene';
import { Empty } from './rows';

export function NotesPane(): VNode {
  const { region } = scene.value;
  if (!notes.value.length)
    return <Empty text="No notes yet. Select a record or some bytes, and choose “Add note” below." />;
  return (
    <ul class="cards" aria-label="Notes">
      {notes.value.map(({ offset, address, length, text }) => (
        <li class="card">
          <Icon name="note" tone="info" />
          <div>
            <p class="written">{text}</p>
            <Link label={describeSpan(region, { offset, length })} onClick={() => reveal({ offset, length })} />
          </div>
          <IconButton icon="edit" label="Edit note" onClick={() => ask('editNote', { address, length, text })} />
          <IconButton icon="trash" label="Delete note" onClick={() => ask('removeNote', { address, length, text })} />
        </li>
      ))}
    </ul>
  );
}
