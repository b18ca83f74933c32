// What changed in a store between two dumps, or two stops of a debugger.
import { equalBytes, toHex } from '../dump/bytes';
import { count } from '../dump/words';
import { spansOverlap, type Span } from '../flash/image';
import type { Region } from '../layout/region';
import { formatValue, keyName, valueParts } from '../layout/values/describe';
import { fullName } from '../layout/values/parts';
import { currentRecords } from '../schemes/mechanisms/history';
import type { Page, StoreRecord } from '../schemes/store';
import { totalLength } from './decode';
import type { Inspection } from './inspect';

export type Snapshot = Pick<Inspection, 'region' | 'bytes' | 'unknown' | 'pages' | 'history'>;

/** A key's current record. */
export type Held = Span & Pick<StoreRecord, 'type' | 'label'> & { value: Uint8Array };

/** Plain data. Offsets count from the start of the region. */
export interface Changes {
  region: Region;
  added: { key: string; after: Held }[];
  removed: { key: string; before: Held }[];
  changed: { key: string; before: Held; after: Held }[];
  /** Keys that differ where one side has unknown bytes, so that they may not have changed at all. */
  uncertain: string[];
  pages: (Span & { name: string; before: string; after: string })[];
  /** Only bytes that both sides hold. */
  bytes: Span[];
}

export function diff(before: Snapshot, after: Snapshot): Changes {
  const unknown = [...before.unknown, ...after.unknown];
  const bytes = changedSpans(before.bytes, after.bytes, unknown);
  const pages = changedPages(before.pages, after.pages);
  const changes: Changes = { region: after.region, added: [], removed: [], changed: [], uncertain: [], pages, bytes };
  const isUnknown = (record?: Span): boolean => Boolean(record && unknown.some((span) => spansOverlap(span, record)));
  const [old, now] = [currentRecords(before.history), currentRecords(after.history)];
  for (const key of new Set([...old.keys(), ...now.keys()])) {
    const [was, is] = [old.get(key), now.get(key)];
    if (equalBytes(was?.value, is?.value)) continue;
    if (unknown.length && (!bytes.length || isUnknown(was) || isUnknown(is))) changes.uncertain.push(key);
    else if (was && is) changes.changed.push({ key, before: held(was), after: held(is) });
    else if (was) changes.removed.push({ key, before: held(was) });
    else if (is) changes.added.push({ key, after: held(is) });
  }
  return changes;
}

function held({ offset, length, value, type, label }: Held): Held {
  return { offset, length, value, type, label };
}

function changedSpans(before: Uint8Array, after: Uint8Array, unknown: readonly Span[]): Span[] {
  const masked = unknown.length ? after.slice(0, before.length) : after.subarray(0, before.length);
  for (const { offset, length } of unknown.filter((span) => span.offset < masked.length)) {
    masked.set(before.subarray(offset, Math.min(offset + length, masked.length)), offset);
  }
  const spans: Span[] = [];
  for (let at = 0; at < masked.length; at++) {
    if (before[at] === masked[at]) continue;
    const offset = at;
    while (at < masked.length && before[at] !== masked[at]) at++;
    spans.push({ offset, length: at - offset });
  }
  return spans;
}

function changedPages(before: readonly Page[], after: readonly Page[]): Changes['pages'] {
  const statuses = new Map(before.map(({ offset, status }) => [offset, status]));
  return after.flatMap(({ name, offset, length, status }) => {
    const was = statuses.get(offset) ?? 'unknown';
    const differs = was !== status && was !== 'unknown' && status !== 'unknown';
    return differs ? { name, offset, length, before: was, after: status } : [];
  });
}

/** Each change of a value as a name and what happened to it. A struct or an array gives one for each member. */
export function* valueChanges(changes: Changes, most?: number): Generator<[name: string, change: string]> {
  const { region } = changes;
  const text = (key: string, { value, type }: Held): string => formatValue(region, key, value, type, most);
  for (const { key, before, after } of changes.changed) {
    const name = keyName(region, key, after);
    const members = changedMembers(region, key, before, after);
    for (const [path, change] of members) yield [fullName(name, { path }), change];
    if (members.length) continue;
    const [was, is] = [text(key, before), text(key, after)];
    yield [name, was === is ? differingBytes(before.value, after.value) : `${was} → ${is}`];
  }
  for (const { key, after } of changes.added) yield [keyName(region, key, after), `added: ${text(key, after)}`];
  for (const { key, before } of changes.removed) {
    yield [keyName(region, key, before), `removed (was ${text(key, before)})`];
  }
}

function changedMembers(region: Region, key: string, before: Held, after: Held): [string, string][] {
  const [was, is] = [before, after].map(({ value, type }) => valueParts(region, key, value, type));
  if (was.length !== is.length) return [];
  return is.flatMap(({ name, text }, i) => (was[i].text === text ? [] : [[name, `${was[i].text} → ${text}`]]));
}

/** For a change that the short form of the value does not show. */
function differingBytes(before: Uint8Array, after: Uint8Array): string {
  if (before.length !== after.length) return `${before.length} → ${count(after.length, 'byte')}`;
  return `changed in ${totalLength(changedSpans(before, after, []))} of ${count(after.length, 'byte')}`;
}

/** As in "bootCount 41 → 42; page 1 ERASED → RECEIVE", in at most `most` characters. */
export function describeChanges(changes: Changes, most = 200): string {
  const values = Array.from(valueChanges(changes, 24), (words) => words.join(' '));
  const pages = changes.pages.map(({ name, before, after }) => `${name.toLowerCase()} ${before} → ${after}`);
  const unsure = changes.uncertain.length ? [`${count(changes.uncertain.length, 'value')} cannot be compared`] : [];
  const phrases = [...values, ...pages, ...unsure];
  if (!phrases.length) {
    const bytes = totalLength(changes.bytes);
    return bytes ? `${count(bytes, 'byte')} changed, but no value or page state` : 'Nothing changed';
  }
  const firstOnes = (shown: number): string =>
    [...phrases.slice(0, shown), ...(shown < phrases.length ? [`${phrases.length - shown} more`] : [])].join('; ');
  let shown = Math.min(phrases.length, most);
  while (shown && firstOnes(shown).length > most) shown--;
  return shown ? firstOnes(shown) : count(phrases.length, 'change');
}

export function changesJson(changes: Changes): object {
  const { region, added, removed, changed, uncertain, pages, bytes } = changes;
  const placed = ({ offset, ...rest }: Span): object => ({ address: region.base + offset, ...rest });
  return {
    name: region.name,
    added: Object.fromEntries(added.map(({ key, after }) => [key, toHex(after.value)])),
    removed: Object.fromEntries(removed.map(({ key, before }) => [key, toHex(before.value)])),
    changed: Object.fromEntries(
      changed.map(({ key, before, after }) => [key, { before: toHex(before.value), after: toHex(after.value) }]),
    ),
    uncertain,
    pages: pages.map(placed),
    bytes: bytes.map(placed),
    summary: describeChanges(changes),
  };
}
