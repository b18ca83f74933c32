import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { explain, recordTitle } from '../../analysis/explain';
import { pageAt } from '../../analysis/locate';
import { printable } from '../../dump/words';
import type { Field, Page, StoreRecord } from '../../schemes/store';
import { matches } from '../filter';
import { Tree, type Row } from '../lists/tree';
import { scene, select, selected } from '../scene';
import { selection, setOpen, toggled } from '../state';
import { PageMark, pageSummary, RecordMark } from '../status';
import { Address, changeClass, Empty, explainRecord, Flags, NoteText } from './rows';

type FieldItem = { field: Field; page: Page; record?: StoreRecord };
type Item = Page | StoreRecord | FieldItem;

/** Until the user chooses, the page with the leading finding is open, or else the last live one. */
const featured = computed(() => {
  const offset = scene.value.findings.find((one) => one.severity !== 'info' && one.offset !== undefined)?.offset;
  return offset === undefined ? scene.value.pages.findLast(({ role }) => role === 'live') : pageAt(scene.value, offset);
});

function pageId(page: Page): string {
  return `${matches.value ? 'filtered ' : ''}page ${page.offset}`;
}

function isOpen(page: Page): boolean {
  return toggled.value[pageId(page)] ?? (matches.value !== undefined || page === featured.value);
}

const openRecords = computed(
  () =>
    new Set(
      Object.entries(toggled.value).flatMap(([id, open]) =>
        open && id.startsWith('record ') ? Number(id.slice(7)) : [],
      ),
    ),
);

const items = computed(() => {
  const [wanted, open] = [matches.value, openRecords.value];
  const rows: Item[] = [];
  for (const page of scene.value.pages) {
    const records = wanted ? page.records.filter((record) => wanted.has(record)) : page.records;
    if (wanted && !records.length) continue;
    rows.push(page);
    if (!isOpen(page)) continue;
    if (!wanted) rows.push(...page.fields.map((field) => ({ field, page })));
    for (const record of records) {
      rows.push(record);
      if (open.has(record.offset)) rows.push(...record.fields().map((field) => ({ field, page, record })));
    }
  }
  return rows;
});

function describePage(page: Page): Row {
  return {
    class: `page ${changeClass(page)}`,
    branch: { open: isOpen(page), setOpen: (open) => setOpen(pageId(page), open) },
    explain: () => explain(scene.value, { page }),
    content: (
      <>
        <strong>{page.name}</strong> <Address offset={page.offset} />{' '}
        <span class="text faint">{pageSummary(page)}</span> <PageMark page={page} /> <Flags span={page} />
      </>
    ),
  };
}

function describeRecord(record: StoreRecord): Row {
  return {
    class: `${record.status} ${changeClass(record)}`,
    branch: { open: openRecords.value.has(record.offset), setOpen: (open) => setOpen(`record ${record.offset}`, open) },
    explain: () => explainRecord(record),
    content: (
      <>
        <Address offset={record.offset} />{' '}
        <span class="text">
          {recordTitle(scene.value.region, record)} <NoteText span={record} />
        </span>{' '}
        <RecordMark status={record.status} /> <Flags span={record} />
      </>
    ),
  };
}

function describeField(item: FieldItem): Row {
  const { name, role, found, expected, offset } = item.field;
  return {
    class: changeClass(item.field),
    explain: () => explain(scene.value, item),
    content: (
      <>
        <Address offset={offset} />{' '}
        <span class="text">
          <span class={`swatch field-${role}`} /> {name}: <span class="mono">{printable(found)}</span>
          {expected && (
            <span class={expected === found ? 'faint' : 'tone-error'}>
              {' '}
              {expected === found ? '(as computed)' : `expected ${expected}`}
            </span>
          )}
        </span>
        {!item.record && <Flags span={item.field} />}
      </>
    ),
  };
}

export function PagesPane(): VNode {
  const { page, record, field } = selected.value;
  const pointsAtField = field && (selection.value?.kind === 'field' || !record);
  const isSelected = (item: Item): boolean =>
    pointsAtField
      ? 'field' in item && item.field.offset === field.offset && item.field.name === field.name
      : item === (record ?? page);
  if (!items.value.length) return <Empty text="No record matches the filter." />;
  return (
    <Tree
      name="pages"
      label="Pages and records"
      items={items.value}
      levelOf={(item) => ('records' in item ? 1 : 'field' in item && item.record ? 3 : 2)}
      describe={(item) =>
        'records' in item ? describePage(item) : 'field' in item ? describeField(item) : describeRecord(item)
      }
      isSelected={isSelected}
      selectionKey={selection.value}
      onSelect={(item) =>
        'field' in item ? select('field', item.field) : select('records' in item ? 'page' : 'record', item)
      }
    />
  );
}
