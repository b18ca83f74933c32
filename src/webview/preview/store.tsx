// One store close up: its pages against the erase units and its neighbours, its life, and its findings.
import type { VNode } from 'preact';
import type { FlashMap, Note, StorePicture } from '../../analysis/validate/picture';
import type { Range } from '../../dump/memory';
import { formatAddress, formatSize, printable } from '../../dump/words';
import { revealing } from './host';
import { shareOf } from './scale';

/** More boxes than this in a row cannot be told apart. */
const MOST_BOXES = 160;

type Box = Range & { kind: string; text: string };

export function Store({ store, map, notes }: { store: StorePicture; map: FlashMap; notes: Note[] }): VNode {
  const { name, summary, closeUp, pages, life, line } = store;
  const isNear = (range: Range): boolean => !store.apart && shareOf(range, closeUp) !== undefined;
  const neighbours = map.blocks.filter((block) => isNear(block) && !(block.kind === 'store' && block.name === name));
  const ofKind = (kind: string): Box[] =>
    neighbours.filter((block) => block.kind === kind).map((block) => ({ ...block, text: printable(block.name) }));
  const units = map.units
    .filter(isNear)
    .map((unit) => ({ ...unit, kind: 'unit', text: formatSize(unit.length).replace(/ (K|M)iB| bytes?/, '$1') }));
  const own = pages.length > MOST_BOXES ? [store] : pages;
  const rows: [string, Box[]][] = [
    ['Pages', own.map((page, i) => ({ ...page, kind: 'store', text: own === pages ? String(i) : '' }))],
    ['Erase units', units.length > MOST_BOXES ? [] : units],
    ['Firmware', ofKind('firmware')],
    ['Reserved', ofKind('reserved')],
    ['Other stores', ofKind('store')],
  ];
  const across = (range: Range): Record<string, string> => {
    const { start = 0, size = 0 } = shareOf(range, closeUp) ?? {};
    return { left: `${100 * start}%`, width: `${100 * size}%` };
  };
  return (
    <section class="card" aria-label={printable(name)}>
      <h2>
        <button onClick={revealing(line)}>{printable(name)}</button> <span class="faint">{summary}</span>
      </h2>
      <div class="close-up" aria-hidden="true">
        <span />
        <div class="edges mono faint">
          <div style={across(store)}>
            <span>{formatAddress(store.address)}</span>
            <span>{formatAddress(store.address + store.length)}</span>
          </div>
        </div>
        {rows
          .filter(([, boxes]) => boxes.length)
          .map(([title, boxes]) => (
            <>
              <span class="faint small">{title}</span>
              <div class="row">
                {boxes.map((box) => (
                  <div class={`box ${box.kind}`} style={across(box)}>
                    <span>{box.text}</span>
                  </div>
                ))}
                {map.collisions.filter(isNear).map((range) => (
                  <div class="collision" style={across(range)} />
                ))}
              </div>
            </>
          ))}
      </div>
      {life && <Life {...life} />}
      <Notes notes={notes} />
    </section>
  );
}

function Life({ text, share }: NonNullable<StorePicture['life']>): VNode {
  return (
    <p class="life">
      <span class="faint small">Life</span>
      <span>
        {share !== undefined && (
          <span class={`meter shade-${share < 1 ? 'error' : 'ok'}`} aria-hidden="true">
            <span style={{ width: `${100 * Math.min(share, 1)}%` }} />
          </span>
        )}
        <span class="life-text">{text}</span>
      </span>
    </p>
  );
}

export function Notes({ notes }: { notes: Note[] }): VNode {
  return (
    <ul class="notes">
      {notes.map(({ severity, message, line }) => (
        <li>
          <button onClick={revealing(line)} title={`Go to line ${line}`}>
            <span class={`codicon codicon-${severity} tone-${severity}`} role="img" aria-label={severity} />
            <span>{printable(message)}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}
