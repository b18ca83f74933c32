import { computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { keyTitle, recordValue } from '../../analysis/explain';
import { count, printable } from '../../dump/words';
import { typeName, valueParts, type ValuePart } from '../../layout/values/describe';
import type { StoreRecord } from '../../schemes/store';
import { matches } from '../filter';
import { Tree, type Row } from '../lists/tree';
import { inspection, reveal, scene, selected, stepsDone } from '../scene';
import { selection, setOpen, toggled } from '../state';
import { RecordMark, Status } from '../status';
import { Address, changeClass, Empty, explainRecord, Flags, NoteText } from './rows';

type GroupItem = { group: string; size: number };
type KeyItem = { key: string; group?: string; records: StoreRecord[]; record: StoreRecord };
type Item = GroupItem | KeyItem | { of: KeyItem; record: StoreRecord; member?: ValuePart };

const NATURAL = new Intl.Collator('en', { numeric: true });

function groupOf(key: string): string | undefined {
  return key.includes('/') ? key.slice(0, key.indexOf('/')) : undefined;
}

/** Numbered keys by number; named ones by namespace, then by name. */
export function byKey(a: string, b: string): number {
  return Number(a) - Number(b) || NATURAL.compare(groupOf(a) ?? '', groupOf(b) ?? '') || NATURAL.compare(a, b);
}

const keys = computed(() =>
  Array.from(scene.value.history, ([key, records]): KeyItem => {
    const record = records.findLast(({ status }) => status === 'current') ?? records[records.length - 1];
    return { key, records, record, group: groupOf(key) };
  }).sort((a, b) => byKey(a.key, b.key)),
);

const lost = computed(() => new Set(stepsDone.value ? [] : inspection.value.lost));
const openKeys = computed(
  () =>
    new Set(
      Object.keys(toggled.value).flatMap((id) => (id.startsWith('key ') && toggled.value[id] ? id.slice(4) : [])),
    ),
);

function isGroupOpen(group: string): boolean {
  return toggled.value[`group ${group}`] ?? true;
}

const items = computed(() => {
  const [wanted, open] = [matches.value, openKeys.value];
  const rows: Item[] = [];
  let heading: GroupItem | undefined;
  for (const item of keys.value) {
    if (wanted && !item.records.some((record) => wanted.has(record))) continue;
    if (item.group !== undefined && item.group !== heading?.group)
      rows.push((heading = { group: item.group, size: 0 }));
    if (heading && item.group === heading.group) heading.size++;
    if (item.group !== undefined && !isGroupOpen(item.group)) continue;
    rows.push(item);
    if (!open.has(item.key)) continue;
    const { value, type } = item.record;
    const members = value ? valueParts(scene.value.region, item.key, value, type) : [];
    for (const member of members) rows.push({ of: item, record: item.record, member });
    for (const record of item.records.toReversed()) if (!wanted || wanted.has(record)) rows.push({ of: item, record });
  }
  return rows;
});

function describeKey({ key, records, record }: KeyItem): Row {
  const { region } = scene.value;
  const value = record.status === 'current' ? recordValue(region, record) : undefined;
  return {
    class: changeClass(record),
    branch: { open: openKeys.value.has(key), setOpen: (open) => setOpen(`key ${key}`, open) },
    explain: () => explainRecord(record),
    content: (
      <>
        <span class="key">{keyTitle(region, key, record)}</span>{' '}
        <span class="text">
          <span class="mono">{value ?? '—'}</span> <span class="faint type">{typeName(region, key, record.type)}</span>{' '}
          <NoteText span={record} />
        </span>{' '}
        <span class="faint optional">{count(records.length, 'record')}</span>{' '}
        {lost.value.has(key) ? (
          <Status icon="error" tone="error" word="lost at boot" />
        ) : (
          <RecordMark status={record.status} />
        )}
        <Flags span={record} />
      </>
    ),
  };
}

function describe(item: Item): Row {
  if ('size' in item) {
    return {
      branch: { open: isGroupOpen(item.group), setOpen: (open) => setOpen(`group ${item.group}`, open) },
      content: (
        <>
          <strong>{printable(item.group)}</strong> <span class="text faint">{count(item.size, 'key')}</span>
        </>
      ),
    };
  }
  if ('key' in item) return describeKey(item);
  const { record, member } = item;
  const content = member ? (
    <span class="text">
      {member.name}: <span class="mono">{member.text}</span>
    </span>
  ) : (
    <>
      <Address offset={record.offset} /> <span class="text mono">{recordValue(scene.value.region, record) ?? '—'}</span>{' '}
      <RecordMark status={record.status} /> <Flags span={record} />
    </>
  );
  return { class: record.status, content, explain: () => explainRecord(record) };
}

/** Several rows can stand for one record, so the selection alone does not tell which the user is on. */
const cursor = signal<{ id: string; for: unknown }>();

function idOf(item: Item): string {
  if ('size' in item) return `group ${item.group}`;
  return 'key' in item ? `key ${item.key}` : `record ${item.record.offset} ${item.member?.name}`;
}

export function ValuesPane(): VNode {
  const own = cursor.value?.for === selection.value ? cursor.value?.id : undefined;
  const chosenKey = selected.value.record?.key;
  const onSelect = (item: Item): void => {
    if ('record' in item) reveal(item.record, 'record');
    cursor.value = { id: idOf(item), for: selection.value };
  };
  const levelOf = (item: Item): number =>
    'size' in item ? 1 : 'key' in item ? (item.group === undefined ? 1 : 2) : levelOf(item.of) + 1;
  if (!items.value.length)
    return <Empty text={matches.value ? 'No value matches the filter.' : 'No value is stored.'} />;
  return (
    <Tree
      name="values"
      label="Values and their history, newest first"
      items={items.value}
      isSelected={(item) => (own ? idOf(item) === own : 'key' in item && item.key === chosenKey)}
      selectionKey={own ?? selection.value}
      {...{ levelOf, describe, onSelect }}
    />
  );
}
