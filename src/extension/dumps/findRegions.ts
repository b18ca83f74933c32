// Decides where a dump's regions come from: the user's choice, a layout that fits, or detection.
import * as vscode from 'vscode';
import type { Endian } from '../../dump/bytes';
import { isError } from '../../dump/problem';
import type { Region } from '../../layout/region';
import { configure } from '../../schemes/configure';
import type { Scheme } from '../../schemes/scheme';
import type { Attempt, FoundStores } from '../worker/findStores';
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

export interface Found extends Attempt, Omit<FoundStores, 'attempts' | 'detected'> {
  layout?: OpenedLayout;
  /** The layouts that fit equally well, when there are several. */
  rivals: vscode.Uri[];
  /** Layouts that the user would expect to apply, but that are broken or do not fit. */
  rejected: { layout: OpenedLayout; attempt: Attempt }[];
  /** What to ask the user, if nothing settles the regions. */
  question?: 'layout' | 'region';
}

export async function findRegions(
  home: vscode.Uri,
  bytes: Uint8Array,
  choices: Choices,
  token: vscode.CancellationToken,
): Promise<Found> {
  const { at, byteOrder, regions } = choices;
  const layouts = regions ? [] : await Promise.all((await layoutsToTry(home, choices)).map((uri) => openLayout(uri)));
  const placements = regions
    ? [{ regions }]
    : layouts.map((one) => ({ regions: one.regions, flashBase: one.flashBase }));
  const request = { bytes, name: nameOf(home), at, byteOrder, layouts: placements };
  const { attempts, detected, ...dump } = await runJob('findStores', request, { token });
  if (regions) return { ...dump, ...attempts[0], rivals: [], rejected: [] };

  const tried = layouts.map((layout, i) => ({ layout, attempt: attempts[i] }));
  const bestFit = Math.max(...attempts.map(({ fit }) => fit));
  const best = tried.filter(({ attempt }) => attempt.fit === bestFit && attempt.captures.length);
  if (best.length && (!detected || (tried.length === 1 && !detected.captures.length))) {
    const rivals = best.length > 1 ? best.map(({ layout }) => layout.uri) : [];
    return {
      ...dump,
      ...best[0].attempt,
      layout: best[0].layout,
      rivals,
      rejected: [],
      question: rivals.length ? 'layout' : undefined,
    };
  }
  const rejected = tried.filter(({ layout }) => tried.length === 1 || layout.problems.some(isError));
  const found = detected ?? attempts[0];
  const isLost = !found.captures.length && !layouts.length && !found.problems.some(isError);
  return { ...dump, ...found, rivals: [], rejected, question: isLost ? 'region' : undefined };
}

/** The one that the user chose, or the one named after the dump, or else all of them. */
async function layoutsToTry(home: vscode.Uri, choices: Choices): Promise<vscode.Uri[]> {
  const chosen = choices.layout === undefined ? [] : [vscode.Uri.parse(choices.layout)];
  for (const uri of [...chosen, beside(home, stemOf(home) + LAYOUT_SUFFIX)]) {
    if (await vscode.workspace.fs.stat(uri).then(Boolean, () => false)) return [uri];
  }
  return findLayouts(home);
}

/** A dump with no addresses of its own that does not reach `base` is taken to start there. */
export function chosenRegion(scheme: Scheme, base: number, { addresses, extent }: Found, at?: number): Choices {
  const start = at ?? (addresses !== 'flash' && base >= extent.address + extent.length ? base : undefined);
  const isWholeDump = base === (start ?? extent.address);
  const { size } = configure(scheme, {}, isWholeDump ? extent.length : undefined);
  return { at: start, regions: [{ name: 'settings', scheme: scheme.id, base, size, params: {}, variables: {} }] };
}
