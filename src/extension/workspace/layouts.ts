import * as vscode from 'vscode';
import { InputError } from '../../dump/problem';
import { loadLayout, type LayoutHost, type LoadedLayout } from '../../layout/load';
import { beside, readFile } from './files';

export const LAYOUT_SUFFIX = '.flash.yaml';
export const LAYOUT_GLOB = `**/*${LAYOUT_SUFFIX}`;
const MOST_LAYOUTS = 200;

export interface OpenedLayout extends LoadedLayout {
  uri: vscode.Uri;
  /** The firmware files that were read for it. */
  dependencies: vscode.Uri[];
}

/** The layouts in the workspace, and those beside `near`, which may lie outside it. */
export async function findLayouts(near?: vscode.Uri): Promise<vscode.Uri[]> {
  const [inWorkspace, neighbours] = await Promise.all([
    vscode.workspace.findFiles(LAYOUT_GLOB, '**/node_modules/**', MOST_LAYOUTS),
    near ? layoutsBeside(near) : [],
  ]);
  const unique = new Map([...inWorkspace, ...neighbours].map((uri) => [uri.toString(), uri]));
  return [...unique.values()].sort((a, b) => a.path.localeCompare(b.path));
}

async function layoutsBeside(uri: vscode.Uri): Promise<vscode.Uri[]> {
  const entries = await vscode.workspace.fs.readDirectory(beside(uri, '.')).then(undefined, () => []);
  return entries.filter(([name]) => name.endsWith(LAYOUT_SUFFIX)).map(([name]) => beside(uri, name));
}

/** A layout that cannot be read comes back with no regions, and that as its problem. */
export async function openLayout(uri: vscode.Uri, findSymbol?: LayoutHost['findSymbol']): Promise<OpenedLayout> {
  const dependencies: vscode.Uri[] = [];
  const readFirmware = (path: string): Promise<Uint8Array> => {
    dependencies.push(beside(uri, path));
    return readFile(beside(uri, path));
  };
  try {
    return { uri, dependencies, ...(await loadLayout(await readFile(uri), { readFile: readFirmware, findSymbol })) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      uri,
      dependencies,
      regions: [],
      problems: [{ code: 'layout.unreadable', severity: 'error', message: error.message }],
    };
  }
}

export async function pickLayout(uris: readonly vscode.Uri[], title: string): Promise<vscode.Uri | undefined> {
  if (uris.length < 2) return uris[0];
  const items = uris.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
  return (await vscode.window.showQuickPick(items, { title, ignoreFocusOut: true }))?.uri;
}
