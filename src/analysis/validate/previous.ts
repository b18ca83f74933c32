// The new layout against the release before it: does the new driver read what is in the field?
import { equalBytes } from '../../dump/bytes';
import type { Dump } from '../../dump/dump';
import { copyInto, overlap } from '../../dump/memory';
import { count, formatAddress, listOf } from '../../dump/words';
import { modelOf, type Region } from '../../layout/region';
import { keyName, variableOf } from '../../layout/values/describe';
import type { Values } from '../../schemes/scheme';
import { blankCapture, captureRegion, covers, placeDump, rangeOf } from '../capture';
import { decodeCapture } from '../decode';
import { detect } from '../detect';
import { storedValues } from '../inspect';
import type { Finding } from './codes';
import { describeRange, fieldOf, type Site } from './scene';
import { Board, MOST_WORK, usedKeys } from './usage';

/** A store of the previous release, in states that boards in the field can be in. */
export interface FieldStore {
  region: Region;
  states: { dump: Pick<Dump, 'memory'>; values: Values }[];
}

/** How many states are taken from one and a half laps of the old writer. */
const STATES = 12;

export function storeFromLayout(region: Region): FieldStore {
  let programmed = 0;
  const board = new Board(region, ({ op, length }) => (programmed += op === 'program' ? length : 0));
  const keys = usedKeys(region);
  const states: FieldStore['states'] = [];
  let error = board.boot();
  for (let writes = 1; keys.length && !error && states.length < STATES && board.flash.work < MOST_WORK; writes++) {
    error = board.write(keys[writes % keys.length]);
    if (error || writes < keys.length || programmed < (1.5 * region.size * states.length) / STATES) continue;
    const memory = [{ address: region.base, bytes: board.flash.bytes.slice() }];
    states.push({ dump: { memory }, values: board.read() });
  }
  return { region, states };
}

/** What detection finds in the dump; where it finds nothing, what the new layout's regions decode there. */
export function storesFromDump(read: Dump, regions: Region[], flashBase?: number): FieldStore[] {
  const dump = placeDump(read, regions, flashBase);
  const found: Region[] = detect(dump).regions;
  const isFound = (region: Region): boolean => found.some((one) => overlap(rangeOf(one), rangeOf(region)));
  return [...found, ...regions.filter((region) => covers(dump, region) && !isFound(region))]
    .map((region) => ({ region, states: [{ dump, values: storedValues(decodeCapture(captureRegion(dump, region))) }] }))
    .filter(({ states }) => states[0].values.size);
}

export function* checkPrevious(sites: Site[], stores: FieldStore[]): Generator<Finding> {
  if (!stores.length) {
    const message = 'The previous release shows no stored value, so there is nothing to compare.';
    yield { code: 'previous.nothing-stored', severity: 'warning', message, path: ['regions'], onKey: true };
  }
  for (const store of stores) {
    const old = store.region;
    const site =
      sites.find(({ region }) => region.name === old.name && !old.detected) ??
      sites.find(({ region }) => overlap(rangeOf(region), rangeOf(old))) ??
      (sites.length === 1 && stores.length === 1 ? sites[0] : undefined);
    if (site) yield* [...checkReading(site, store), ...checkMeanings(site, old)];
    else {
      const message = `The previous release keeps ${old.name} at ${describeRange(rangeOf(old))}, and no region reads it now.`;
      yield { code: 'previous.region-removed', severity: 'warning', message, path: ['regions'], onKey: true };
    }
  }
}

function* checkReading(site: Site, { region: old, states }: FieldStore): Generator<Finding> {
  const { region, model } = site;
  const changes = differences(old, region);
  const path = fieldOf(site, ...(changes.at(0)?.field ?? ['base']));
  const outcomes = states.map((state) => whatIsLost(site, old, state)).filter((outcome) => outcome !== undefined);
  const keys = [...new Set(states.flatMap(({ values }) => [...values.keys()]))];
  if (outcomes.length) {
    const cause = changes.length ? ` What changed: ${listOf(changes.map(({ text }) => text))}.` : '';
    const boards = outcomes.length < states.length ? 'On some boards in the field' : 'On a board from the field';
    const message = `${boards}, the driver of ${region.name} ${outcomes[0]}.${cause}`;
    return yield { code: 'previous.unreadable', severity: 'error', message, path };
  }
  const dropped = keys.filter((key) => model.keys.whyDropped?.(key));
  if (dropped.length) {
    const message = `The previous release stores ${listOf(dropped.map((key) => keyName(old, key)))}, which the next transfer in ${region.name} drops.`;
    yield { code: 'previous.key-dropped', severity: 'warning', message, path: fieldOf(site, 'params', 'keys') };
  } else if (states.length) {
    const message = `${region.name} reads the ${count(keys.length, 'value')} that the previous release stores.`;
    yield { code: 'previous.readable', severity: 'info', message, path: fieldOf(site, 'base') };
  }
}

/** Boots the new driver on a state, and writes on until it has moved its data. The answer follows "the driver". */
function whatIsLost(
  { region, model }: Site,
  old: Region,
  { dump, values }: FieldStore['states'][number],
): string | undefined {
  let programmed = 0;
  const bytes = copyInto(blankCapture(region).bytes, dump.memory, region.base);
  const board = new Board(region, ({ op, length }) => (programmed += op === 'program' ? length : 0), bytes);
  const loss = (spared?: string): string | undefined => {
    const read = board.read();
    const kept = [...values.keys()].filter((key) => key !== spared && !model.keys.whyDropped?.(key));
    const lost = kept.filter((key) => !equalBytes(values.get(key), read.get(key)));
    const names = listOf(lost.map((key) => keyName(old, key)));
    return lost.length ? `loses ${lost.length} of ${count(values.size, 'value')} (${names})` : undefined;
  };
  let error = board.boot();
  if (error) return `does not start: it ends in ${error.result}`;
  const atBoot = loss();
  if (atBoot) return `${atBoot} at its first boot`;
  const key = usedKeys(region).at(0);
  while (key && !error && programmed < region.size && board.flash.work < MOST_WORK / STATES) {
    error = board.write(key);
  }
  error ??= board.boot();
  if (error) return `starts, but later ends in ${error.result}`;
  const later = loss(key?.key);
  return later && `starts, but ${later} as it writes on`;
}

function differences(old: Region, now: Region): { field: string[]; text: string }[] {
  const change = (field: string[], from: string, to: string): { field: string[]; text: string }[] =>
    from === to ? [] : [{ field, text: `${field.at(-1)} from ${from} to ${to}` }];
  const [before, after] = [modelOf(old).params, modelOf(now).params];
  const comparable = (name: string): boolean =>
    old.scheme === now.scheme && typeof after[name] !== 'object' && (!old.detected || name in old.params);
  return [
    ...change(['scheme'], old.scheme, now.scheme),
    ...change(['base'], formatAddress(old.base), formatAddress(now.base)),
    ...Object.keys(after)
      .filter((name) => comparable(name) && (name in old.params || name in now.params || name === 'pageCount'))
      .flatMap((name) => change(['params', name], String(before[name]), String(after[name]))),
  ];
}

/** The bytes survive, but the new firmware reads them as something else. */
function* checkMeanings({ region, entry }: Site, old: Region): Generator<Finding> {
  const oldKeys = new Map(Object.entries(old.variables).map(([key, { name }]) => [name, key]));
  for (const [key, path] of entry.variablePaths) {
    const [before, after] = [variableOf(old, key), region.variables[key]];
    const name = keyName(region, key);
    const oldKey = after.name === undefined ? undefined : oldKeys.get(after.name);
    if (before?.type && after.type && before.type !== after.type) {
      const message = `${name} was stored as ${before.type}, and is now read as ${after.type}.`;
      yield { code: 'previous.meaning-changed', severity: 'warning', message, path: [...path, 'type'] };
    } else if (oldKey !== undefined && oldKey !== key && before?.name !== after.name) {
      const message = `${name} had another key in the previous release, so its stored value is not found under this one.`;
      yield { code: 'previous.meaning-changed', severity: 'warning', message, path, onKey: true };
    }
  }
}
