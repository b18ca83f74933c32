// The tabs, their filter, and the hex pane beside them.
import type { VNode } from 'preact';
import { Button, Dropdown, Tabs, TextField } from '../controls';
import { useFilter } from '../filter';
import { content } from '../host';
import { ChangesPane } from '../panes/changes';
import { FindingsPane } from '../panes/findings';
import { HexPane } from '../panes/hex';
import { NotesPane } from '../panes/notes';
import { PagesPane } from '../panes/pages';
import { SchemePane } from '../panes/scheme';
import { ValuesPane } from '../panes/values';
import { comparison, notes, scene } from '../scene';
import { filterStatus, filterText, tab, tool, type Tab } from '../state';
import { RECORD_LOOKS } from '../status';

const PANES: Record<Tab, () => VNode> = {
  Pages: PagesPane,
  Values: ValuesPane,
  Findings: FindingsPane,
  Changes: ChangesPane,
  Notes: NotesPane,
  Scheme: SchemePane,
};

const STATUSES: [string, string][] = [
  ['', 'Any status'],
  ...Object.keys(RECORD_LOOKS).map((one): [string, string] => [one, one]),
];

function Filter(): VNode {
  return (
    <div class="toolbar filter">
      <TextField
        live
        label="Filter by key, value or status"
        value={filterText.value}
        onChange={(text) => (filterText.value = text)}
      />
      <Dropdown
        label="Status"
        value={filterStatus.value}
        options={STATUSES}
        onChange={(status) => (filterStatus.value = status)}
      />
      {tab.value === 'Values' && <Button label="Edit values" onClick={() => (tool.value = 'rescue')} />}
    </div>
  );
}

export function Explorer(): VNode {
  useFilter();
  const tabs: { name: Tab; badge?: number }[] = [
    { name: 'Pages' },
    { name: 'Values' },
    { name: 'Findings', badge: scene.value.findings.length },
    ...(comparison.value ? [{ name: 'Changes' as const }] : []),
    ...(content.value?.notes ? [{ name: 'Notes' as const, badge: notes.value.length }] : []),
    { name: 'Scheme' },
  ];
  const active = tabs.some(({ name }) => name === tab.value) ? tab.value : 'Pages';
  const Pane = PANES[active];
  return (
    <div class="explorer">
      <Tabs tabs={tabs} active={active} onChange={(name) => (tab.value = name)}>
        {(active === 'Pages' || active === 'Values') && <Filter />}
        <Pane />
      </Tabs>
      {active !== 'Scheme' && <HexPane />}
    </div>
  );
}
