// Decides where a dump's regions come from: the user's choice, a layout that fits, or detection.
import * as vscode from 'vscode';
import type { Attempt, Offer } from '../../analysis/choose';
import type { Endian } from '../../dump/bytes';
import { isError } from '../../dump/problem';
import type { Region } from '../../layout/region';
import { configure } from '../../schemes/configure';
import type { Scheme } from '../../schemes/scheme';
import type { DumpFacts } from '../worker/findStores';
import { runJob } from '../worker/pool';
import { beside, nameOf, stemOf } from '../workspace/files';
import { findLayouts, LAYOUT_SUFFIX, openLayout, type OpenedLayout } from '../workspace/layouts';

/** What the user has said about one dump. It is remembered with the workspace. */
export interface Choices {
  at?: number;
  byteOrder?: Endian;
  layout?: string;
  regions?: Region[];
}

export interface Found extends Attempt, DumpFacts {
  layout?: OpenedLayout;
  /** The layouts that fit equally well, when there are several. */
  rivals: vscode.Uri[];
  /** Layouts that the user would expect to apply, but that are broken or do not fit. */
  rejected: { layout: OpenedLayout; attempt: Attempt }[];
  /** What to ask the user, if nothing settles the regions. */
  question?: 'layout' | 'region';
}

/** What may apply to a dump, before its bytes are looked at. */
interface Options {
  layouts: OpenedLayout[];
  offer: Offer;
  /** Whether the user has said that the file is a dump, by a choice or by naming a layout after it. */
  isMeant: boolean;
}

const lookedAt = new vscode.EventEmitter<vscode.Uri>();
/** Fires when a view looks at a dump anew, as it does after each choice. */
export const onDidLookAt = lookedAt.event;

export function choicesKey(home: vscode.Uri): string {
  return `choices ${home.toString()}`;
}

export async function findRegions(
  home: vscode.Uri,
  bytes: Uint8Array,
  choices: Choices,
  token: vscode.CancellationToken,
): Promise<Found> {
  lookedAt.fire(home);
  const { layouts, offer } = await optionsFor(home, choices);
  const request = { bytes, name: nameOf(home), byteOrder: choices.byteOrder, ...offer };
  const { attempts, best, chosen, ...dump } = await runJob('findStores', request, { token });
  const found = { ...dump, ...chosen, rivals: [], rejected: [] };
  if (offer.isBinding) return found;
  const layout = layouts[best[0]];
  if (best.length > 1) return { ...found, layout, rivals: best.map((i) => layouts[i].uri), question: 'layout' };
  if (best.length) return { ...found, layout };

  const rejected = layouts
    .map((one, i) => ({ layout: one, attempt: attempts[i] }))
    .filter((one) => layouts.length === 1 || one.layout.problems.some(isError));
  const isLost = !chosen.captures.length && !layouts.length && !chosen.problems.some(isError);
  return { ...found, rejected, question: isLost ? 'region' : undefined };
}

/** The user's regions, or the layout that the user chose, or the one named after the dump, or else all of them. */
export async function optionsFor(home: vscode.Uri, { at, layout, regions }: Choices): Promise<Options> {
  if (regions) return { layouts: [], offer: { at, layouts: [{ regions }], isBinding: true }, isMeant: true };
  const chosen = layout === undefined ? [] : [vscode.Uri.parse(layout)];
  const meant = await firstPresent([...chosen, beside(home, stemOf(home) + LAYOUT_SUFFIX)]);
  const layouts = await Promise.all((meant ? [meant] : await findLayouts(home)).map((uri) => openLayout(uri)));
  const placements = layouts.map((one) => ({ regions: one.regions, flashBase: one.flashBase }));
  return { layouts, offer: { at, layouts: placements }, isMeant: meant !== undefined };
}

async function firstPresent(uris: vscode.Uri[]): Promise<vscode.Uri | undefined> {
  for (const uri of uris) if (await vscode.workspace.fs.stat(uri).then(Boolean, () => false)) return uri;
  return undefined;
}

/** A dump with no addresses of its own that does not reach `base` is taken to start there. */
export function chosenRegion(scheme: Scheme, base: number, { addresses, extent }: Found, at?: number): Choices {
  const start = at ?? (addresses !== 'flash' && base >= extent.address + extent.length ? base : undefined);
  const isWholeDump = base === (start ?? extent.address);
  const { size } = configure(scheme, {}, isWholeDump ? extent.length : undefined);
  return { at: start, regions: [{ name: 'settings', scheme: scheme.id, base, size, params: {}, variables: {} }] };
}
