import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { valueChanges } from '../../analysis/diff';
import { formatBytes, printable } from '../../dump/words';
import type { Span } from '../../flash/image';
import { keyName } from '../../layout/values/describe';
import { Icon } from '../controls';
import { Tree, type Row } from '../lists/tree';
import { comparison, inspection, reveal } from '../scene';
import { Address, Empty } from './rows';

type Item = { icon: string; name: string; change: string; span?: Span } | Span;

const items = computed((): Item[] => {
  if (!comparison.value) return [];
  const { changes } = comparison.value;
  const only = (some: Partial<typeof changes>, icon: string, span?: Span): Item[] =>
    Array.from(valueChanges({ ...changes, added: [], changed: [], removed: [], ...some }), ([name, change]) => ({
      icon,
      name,
      change,
      span,
    }));
  return [
    ...changes.changed.flatMap((one) => only({ changed: [one] }, 'diff-modified', one.after)),
    ...changes.added.flatMap((one) => only({ added: [one] }, 'diff-added', one.after)),
    ...changes.removed.flatMap((one) => only({ removed: [one] }, 'diff-removed', one.before)),
    ...changes.uncertain.map((key) => ({
      icon: 'question',
      name: keyName(changes.region, key),
      change: 'cannot be compared: bytes are unknown',
    })),
    ...changes.pages.map((page) => ({
      icon: 'database',
      name: page.name,
      change: printable(`${page.before} → ${page.after}`),
      span: page,
    })),
    ...changes.bytes,
  ];
});

function describe(item: Item): Row {
  const bytesIn = (bytes: Uint8Array = new Uint8Array()): string =>
    'offset' in item ? formatBytes(bytes.subarray(item.offset, item.offset + item.length), 6) : '';
  const content =
    'offset' in item ? (
      <>
        <Icon name="file-binary" tone="faint" />
        <span class="key">
          <Address offset={item.offset} />
        </span>{' '}
        <span class="text mono faint">
          {bytesIn(comparison.value?.before.bytes)} → {bytesIn(inspection.value.bytes)}
        </span>
      </>
    ) : (
      <>
        <Icon name={item.icon} tone="info" /> <span class="key">{item.name}</span>{' '}
        <span class="text mono">{item.change}</span>
      </>
    );
  return { content };
}

export function ChangesPane(): VNode {
  const [chosen, setChosen] = useState<Item>();
  const onSelect = (item: Item): void => {
    const span = 'offset' in item ? item : item.span;
    setChosen(item);
    if (span) reveal(span);
  };
  if (!items.value.length) return <Empty text="Nothing changed." />;
  return (
    <Tree
      name="changes"
      label="Changes"
      items={items.value}
      isSelected={(item) => item === chosen}
      selectionKey={chosen}
      {...{ describe, onSelect }}
    />
  );
}
