import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import { EVIDENCE_WORDS } from '../../analysis/evidence';
import { printable } from '../../dump/words';
import { modelOf } from '../../layout/region';
import { Button, Dropdown, Icon, IconButton } from '../controls';
import { ask } from '../host';
import type { Content } from '../protocol';
import { actual } from '../scene';
import { edits, regionIndex, selection, tab, toggled, tool } from '../state';
import { openRecovery } from '../tools/recovery';

function chooseRegion(index: string): void {
  batch(() => {
    regionIndex.value = Number(index);
    selection.value = tool.value = undefined;
    edits.value = [];
    toggled.value = {};
  });
}

function RegionTitle({ captures }: Content): VNode {
  const { region } = actual.value;
  const { scheme, evidence } = modelOf(region);
  const options = captures.map(({ region: { name } }, i): [string, string] => [String(i), printable(name)]);
  return (
    <>
      {captures.length > 1 && (
        <Dropdown
          label="Region"
          value={String(captures.indexOf(actual.value))}
          options={options}
          onChange={chooseRegion}
        />
      )}
      <button
        class="evidence"
        title="Show the scheme’s parameters and assumptions"
        onClick={() => (tab.value = 'Scheme')}
      >
        <Icon
          name={evidence === 'driver' ? 'verified' : 'unverified'}
          tone={evidence === 'driver' ? 'ok' : 'warning'}
        />
        <span>
          {scheme.title} · {EVIDENCE_WORDS[evidence]}
        </span>
      </button>
    </>
  );
}

export function Header(shown: Content): VNode {
  const hasStore = shown.captures.length > 0;
  return (
    <header>
      <div class="titles">
        <h1>{printable(shown.title)}</h1>
        {hasStore && <RegionTitle {...shown} />}
        <span class="faint optional">{printable(shown.origin)}</span>
      </div>
      <div class="buttons">
        {hasStore && <Button label="Try power cuts" onClick={() => (tool.value = 'sweep')} />}
        {hasStore && <Button primary label="Simulate recovery" onClick={openRecovery} />}
        {shown.undoable && <IconButton icon="discard" label={`Undo: ${shown.undoable}`} onClick={() => ask('undo')} />}
        <IconButton icon="ellipsis" label="More actions" onClick={() => ask('showMenu')} />
      </div>
    </header>
  );
}
