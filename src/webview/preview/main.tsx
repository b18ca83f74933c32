import { render, type VNode } from 'preact';
import type { Note } from '../../analysis/validate/picture';
import { count } from '../../dump/words';
import { send } from './host';
import { Overview } from './overview';
import type { PreviewMessage } from '../../server/protocol';
import { Notes, Store } from './store';

function Preview({ picture: { map, notes }, stale }: PreviewMessage): VNode {
  const notesOn = (store?: string): Note[] => notes.filter((note) => note.store === store);
  return (
    <main>
      <header>
        <h1>
          {map?.title ?? 'Flash'} <span class="faint">{map?.subtitle}</span>
        </h1>
        <Tally notes={notes} />
      </header>
      <Notes notes={notesOn(undefined)} />
      {stale && (
        <p class="faint">{map ? 'This is the layout as it last could be read.' : 'There is no region to draw yet.'}</p>
      )}
      {map && (
        <div class={stale ? 'drawing stale' : 'drawing'}>
          <Overview map={map} />
          {map.stores.map((store) => (
            <Store key={store.name} store={store} map={map} notes={notesOn(store.name)} />
          ))}
        </div>
      )}
    </main>
  );
}

function Tally({ notes }: { notes: Note[] }): VNode {
  const tallies = (['error', 'warning'] as const)
    .map((severity) => ({ severity, amount: notes.filter((note) => note.severity === severity).length }))
    .filter(({ amount }) => amount);
  const worst = tallies.at(0)?.severity;
  return (
    <p class="status" role="status">
      <span class={`codicon codicon-${worst ?? 'pass'} tone-${worst ?? 'ok'}`} aria-hidden="true" />
      {tallies.map(({ severity, amount }) => count(amount, severity)).join(', ') || 'No errors'}
    </p>
  );
}

window.addEventListener('message', ({ data }: MessageEvent<PreviewMessage>) =>
  render(<Preview {...data} />, document.body),
);
render(<main class="faint">Checking the layout…</main>, document.body);
send({ type: 'ready' });
