// Decides where a target's regions come from: the user's choice, a layout that fits, or detection.
import type * as vscode from 'vscode';
import type { Candidate } from '../../analysis/detect';
import type { Range } from '../../dump/memory';
import { deviceOf } from '../../layout/devices/device';
import { placeRegion } from '../../layout/load';
import type { Region } from '../../layout/region';
import { runJob } from '../worker/pool';
import { beside, readFile, readIfPresent, sameUri } from '../workspace/files';
import { findLayouts, openLayout, type OpenedLayout } from '../workspace/layouts';
import type { Reading } from './adapter/readMemory';
import { rangesToRead } from './ranges';
import type { Session } from './session';
import { dumpOf } from './timeline';

export type Choice = { layout: vscode.Uri } | { regions: Region[] } | { scan: Range };

export interface Place {
  regions: Region[];
  /** What to read for them. */
  ranges: Range[];
  layout?: OpenedLayout;
  /** The layouts that fit equally well, or equally badly, when there are several. */
  rivals: vscode.Uri[];
  /** What detection read, and found. */
  scan?: { range: Range; reading: Reading; candidates: Candidate[] };
}

/** Absent while the target cannot be read. */
export type Read = ((ranges: Range[]) => Promise<Reading>) | undefined;

export const NOWHERE: Place = { regions: [], ranges: [], rivals: [] };

/** Trying a layout means reading its addresses, so among more than these the user chooses. */
const MOST_TRIED = 8;

export async function findPlace(session: Session, choice: Choice | undefined, last: Place, read: Read): Promise<Place> {
  if (choice && 'regions' in choice) return { ...placeOf(choice.regions), scan: last.scan };
  if (choice && 'scan' in choice) return read ? detectIn(choice.scan, read) : NOWHERE;
  const chosen = choice && (await readIfPresent(choice.layout)) ? [choice.layout] : await findLayouts();
  if (chosen.length < 2) return chosen.length ? layoutPlace(await openFor(session, chosen[0])) : NOWHERE;

  const kept = chosen.find((uri) => sameUri(uri, last.layout?.uri));
  if (kept) return { ...layoutPlace(await openFor(session, kept)), rivals: last.rivals };
  if (!read || chosen.length > MOST_TRIED) return { ...NOWHERE, rivals: chosen };
  const places = await Promise.all(chosen.map(async (uri) => layoutPlace(await openFor(session, uri))));
  const best = await bestFitting(places, read);
  if (!best.length) return { ...NOWHERE, rivals: chosen };
  return { ...best[0], rivals: best.length > 1 ? best.flatMap(({ layout }) => layout?.uri ?? []) : [] };
}

function placeOf(regions: Region[]): Place {
  return { regions, ranges: rangesToRead(regions), rivals: [] };
}

function layoutPlace(layout: OpenedLayout): Place {
  const device = layout.layout?.device === undefined ? undefined : deviceOf(layout.layout.device);
  return { regions: layout.regions, ranges: rangesToRead(layout.regions, device), layout, rivals: [] };
}

/** The firmware that runs may not be the build that the layout names, so its symbols come first. */
async function openFor(session: Session, uri: vscode.Uri): Promise<OpenedLayout> {
  const content = await session.loadFirmware();
  const opened = await openLayout(uri, (name) => session.findSymbol(name));
  if (!content || !opened.layout) return opened;
  const launched = [{ name: 'the launched firmware', path: [], content }];
  const regions: Region[] = [];
  for (const entry of opened.layout.regions) {
    const placed = await placeRegion(entry, launched, { readFile: (path) => readFile(beside(uri, path)) });
    regions.push(...('code' in placed ? opened.regions.filter(({ name }) => name === entry.name) : [placed]));
  }
  const isComplete = regions.length === opened.layout.regions.length;
  const problems = opened.problems.filter(({ code }) => !isComplete || code !== 'layout.unknown-symbol');
  return { ...opened, regions, problems };
}

async function bestFitting(places: Place[], read: NonNullable<Read>): Promise<Place[]> {
  const { memory } = await read(places.flatMap(({ ranges }) => ranges));
  const layouts = places.map(({ regions }) => ({ regions }));
  return (await runJob('chooseLayout', { dump: dumpOf(memory), layouts })).best.map((index) => places[index]);
}

async function detectIn(range: Range, read: NonNullable<Read>): Promise<Place> {
  const reading = await read([range]);
  const { captures, candidates = [] } = (await runJob('chooseLayout', { dump: dumpOf(reading.memory), layouts: [] }))
    .chosen;
  const regions = captures.map(({ region }) => region);
  return { ...placeOf(regions), scan: { range, reading, candidates } };
}
