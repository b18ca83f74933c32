// A clean image from the dump's values: as they are (rescue), or as the user changes them (provisioning).
import { computed, signal, useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import { keyTitle } from '../../analysis/explain';
import { newestEntries, type CleanImage, type Entry } from '../../analysis/rescue';
import { equalBytes, fromHex, toHex } from '../../dump/bytes';
import { InputError } from '../../dump/problem';
import { count, formatAddress, printable } from '../../dump/words';
import { modelOf } from '../../layout/region';
import { findKey, formatValue, typeName } from '../../layout/values/describe';
import { editableText, flashTypeOf, parseValue } from '../../layout/values/parse';
import { Button, Dropdown, TextField } from '../controls';
import { ask } from '../host';
import { Tree, type Row } from '../lists/tree';
import { Empty } from '../panes/rows';
import { byKey } from '../panes/values';
import { inspection } from '../scene';
import { edits, lasting } from '../state';
import { Status, type Tone } from '../status';
import { SaveButtons, ToolPanel } from './panel';

type Item = Omit<Entry, 'value'> & { value?: Uint8Array; origin: keyof typeof ORIGINS };

const ORIGINS = {
  'checksum good': { icon: 'verified', tone: 'ok' },
  'no checksum': { icon: 'unverified', tone: 'warning' },
  'older value': { icon: 'history', tone: 'info' },
  edited: { icon: 'edit', tone: 'info' },
  'left out': { icon: 'circle-slash', tone: 'faint' },
} satisfies Record<string, { icon: string; tone: Tone }>;

const chosen = lasting<string | undefined>('rescue key', undefined);
const complaint = signal('');
const image = signal<CleanImage>();

/** Every key of the dump and of the layout, and those that the user added. */
const items = computed(() => {
  const { region, history } = inspection.value;
  const newest = new Map(newestEntries(inspection.value).map((entry) => [entry.key, entry]));
  const edited = new Map(edits.value);
  const keys = new Set([...history.keys(), ...Object.keys(region.variables), ...edited.keys()]);
  return [...keys].sort(byKey).map((key): Item => {
    const [stored, hex] = [newest.get(key), edited.get(key)];
    const value = hex === undefined ? stored?.value : hex === null ? undefined : fromHex(hex);
    const older = value && history.get(key)?.findLast((record) => equalBytes(record.value, value));
    const type = older?.type ?? history.get(key)?.at(-1)?.type ?? flashTypeOf(region, key);
    const vouched = stored?.checked ? 'checksum good' : 'no checksum';
    return {
      key,
      value,
      type,
      origin: !value ? 'left out' : equalBytes(value, stored?.value) ? vouched : older ? 'older value' : 'edited',
    };
  });
});

function setValue(key: string, value: Uint8Array | undefined): void {
  edits.value = [...new Map(edits.value).set(key, value ? toHex(value) : null)];
}

/** Shows why typed text cannot be used, where it was typed. */
function tolerantly(use: (text: string) => void): (text: string) => void {
  return (text) => {
    try {
      complaint.value = '';
      if (text.trim()) use(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complaint.value = error.message;
    }
  };
}

function addKey(text: string): void {
  const { region } = inspection.value;
  const key = findKey(region, text.trim());
  const refusal =
    key === undefined ? `${text} is neither a key nor a name in the layout.` : modelOf(region).keys.whyIllegal(key);
  if (key === undefined || refusal) throw new InputError(refusal);
  if (!items.value.some((item) => item.key === key)) setValue(key, undefined);
  chosen.value = key;
}

function describe({ key, value, type, origin }: Item): Row {
  const { region, history } = inspection.value;
  const isMissing = image.value?.missing.some((one) => one.key === key);
  return {
    content: (
      <>
        <span class="column">{keyTitle(region, key, history.get(key)?.at(-1))}</span>{' '}
        <span class="column mono">{value ? formatValue(region, key, value, type) : '—'}</span>{' '}
        {isMissing ? (
          <Status icon="error" tone="error" word="not stored" />
        ) : (
          <Status {...ORIGINS[origin]} word={origin} />
        )}
      </>
    ),
  };
}

function Editor({ item: { key, value, type } }: { item: Item }): VNode {
  const { region, history } = inspection.value;
  const past = (history.get(key) ?? [])
    .filter((record) => record.value)
    .reverse()
    .slice(0, 200);
  const options = past.map((record, i): [string, string] => [
    String(i),
    `${formatValue(region, key, record.value ?? new Uint8Array(), record.type, 32)} (${record.status}, ${formatAddress(region.base + record.offset)})`,
  ]);
  const shown = past.findIndex((record) => equalBytes(record.value, value));
  const why = complaint.value || image.value?.missing.find((one) => one.key === key)?.why;
  return (
    <div class="form">
      <span>
        <strong>{keyTitle(region, key, past[0])}</strong> <span class="faint">{typeName(region, key, type)}</span>
      </span>
      <div class="toolbar">
        <TextField
          label="Value"
          value={value ? editableText(region, key, value, type) : ''}
          onChange={tolerantly((text) => setValue(key, parseValue(region, key, text, type, value)))}
        />
        <Button label="Leave out" disabled={!value} onClick={() => setValue(key, undefined)} />
      </div>
      {past.length > 0 && (
        <Dropdown
          label="A value from this key’s history"
          value={String(shown)}
          options={shown < 0 ? [['-1', 'Pick from its history…'], ...options] : options}
          onChange={(index) => setValue(key, past[Number(index)].value)}
        />
      )}
      {why && (
        <p class="tone-error" role="alert">
          {printable(why)}
        </p>
      )}
    </div>
  );
}

function Proof(): VNode {
  const stored = items.value.filter(({ value }) => value).length;
  const unchecked = items.value.filter(({ origin }) => origin === 'no checksum').length;
  if (!image.value) return <Status icon="loading" tone="faint" word="Building the image…" />;
  const { result, missing } = image.value;
  if (result !== 'ok') return <Status icon="error" tone="error" word={`The image does not boot: ${result}.`} />;
  if (missing.length)
    return (
      <Status icon="warning" tone="warning" word={`The image boots, but lacks ${count(missing.length, 'value')}.`} />
    );
  const caveat = unchecked
    ? ` No checksum vouches for ${unchecked === stored && stored > 1 ? 'them' : count(unchecked, 'value')}.`
    : '';
  return (
    <Status
      icon="pass"
      tone="ok"
      word={`The image boots, and ${count(stored, 'value reads', 'values read')} back.${caveat}`}
    />
  );
}

export function Rescue(): VNode {
  useSignalEffect(() => {
    const entries = items.value.flatMap(({ key, value, type }) => (value ? { key, value: value.slice(), type } : []));
    let isWanted = true;
    image.value = undefined;
    void ask('buildImage', inspection.value.region, entries).then((built) => isWanted && (image.value = built));
    return () => void (isWanted = false);
  });
  const item = items.value.find(({ key }) => key === chosen.value);
  const controls = (
    <>
      <span class="proof" role="status">
        <Proof />
      </span>
      <SaveButtons bytes={image.value?.result === 'ok' ? image.value.bytes : undefined} suffix="rescued" />
    </>
  );
  return (
    <ToolPanel title="Clean image" controls={controls}>
      <div class="halves">
        <div>
          <div class="row heading">
            <span class="column">Key</span> <span class="column">Value in the image</span> <span class="status" />
          </div>
          <Tree
            name="entries"
            label="Values for the clean image"
            items={items.value}
            describe={describe}
            isSelected={({ key }) => key === chosen.value}
            selectionKey={chosen.value}
            onSelect={({ key }) => ([chosen.value, complaint.value] = [key, ''])}
          />
        </div>
        <div class="side">
          {item ? (
            <Editor key={item.key} item={item} />
          ) : (
            <Empty text={complaint.value || 'Select a key to change its value, pick an older one, or leave it out.'} />
          )}
          <div class="form">
            <TextField label="Add a key, by number or name" value="" onChange={tolerantly(addKey)} />
          </div>
        </div>
      </div>
    </ToolPanel>
  );
}
