// Files by URI, so that remote and virtual workspaces work.
import { realpath } from 'node:fs/promises';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { checkSize, MOST_FILE } from '../../dump/limits';
import { InputError } from '../../dump/problem';

const { fs } = vscode.workspace;

export function nameOf(uri: vscode.Uri): string {
  return posix.basename(uri.path);
}

/** The name up to its last extension; `.flash.yaml` counts as one. */
export function stemOf(uri: vscode.Uri): string {
  return nameOf(uri).replace(/(?<=.)(\.flash)?\.[^.]*$/, '');
}

export function beside(uri: vscode.Uri, path: string): vscode.Uri {
  const isAbsolute = /^([/\\]|[a-z]:)/i.test(path);
  return isAbsolute
    ? uri.with({ path: vscode.Uri.file(path).path })
    : vscode.Uri.joinPath(uri, '..', path.replaceAll('\\', '/'));
}

export function sameUri(a: vscode.Uri | undefined, b: vscode.Uri | undefined): boolean {
  return a?.toString() === b?.toString();
}

/** Also through links and other spellings. */
export async function sameFile(a: vscode.Uri, b: vscode.Uri): Promise<boolean> {
  const real = async (uri: vscode.Uri): Promise<string> =>
    uri.scheme === 'file' ? realpath(uri.fsPath).catch(() => uri.fsPath) : uri.toString();
  return (await real(a)) === (await real(b));
}

function isMissing(error: unknown): boolean {
  return error instanceof vscode.FileSystemError && error.code === 'FileNotFound';
}

function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  if (isMissing(error)) return 'there is no such file';
  if (/ENOSPC/.test(message)) return 'the disk is full';
  return /EACCES|EPERM|EROFS|NoPermissions/.test(message) ? 'permission is denied' : message;
}

export async function readIfPresent(uri: vscode.Uri): Promise<Uint8Array | undefined> {
  try {
    checkSize(nameOf(uri), (await fs.stat(uri)).size, MOST_FILE);
    const { buffer, byteOffset, length } = await fs.readFile(uri);
    // A Buffer's `slice` does not copy, so the core gets a plain array.
    return new Uint8Array(buffer, byteOffset, length);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error instanceof InputError ? error : new InputError(`Cannot read ${nameOf(uri)}: ${causeOf(error)}.`);
  }
}

export async function readFile(uri: vscode.Uri): Promise<Uint8Array> {
  const bytes = await readIfPresent(uri);
  if (!bytes) throw new InputError(`Cannot read ${nameOf(uri)}: there is no such file.`);
  return bytes;
}

/** Writes the file whole or not at all. */
export async function writeFile(uri: vscode.Uri, content: Uint8Array | string): Promise<void> {
  const draft = beside(uri, `.${nameOf(uri)}.part`);
  try {
    await fs.writeFile(draft, typeof content === 'string' ? new TextEncoder().encode(content) : content);
    await fs.rename(draft, uri, { overwrite: true });
  } catch (error) {
    await fs.delete(draft).then(undefined, () => undefined);
    throw new InputError(`Cannot write ${nameOf(uri)}: ${causeOf(error)}.`);
  }
}

/** Calls back when a file that matches is made, changed or deleted. */
export function watch(pattern: vscode.GlobPattern, changed: (uri: vscode.Uri) => void): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(pattern);
  return vscode.Disposable.from(
    watcher,
    watcher.onDidCreate(changed),
    watcher.onDidChange(changed),
    watcher.onDidDelete(changed),
  );
}

/** Watches the folder, not a pattern made from the name, which may hold glob characters. */
export function watchFolderOf(uri: vscode.Uri, changed: (uri: vscode.Uri) => void): vscode.Disposable {
  return watch(new vscode.RelativePattern(beside(uri, '.'), '*'), changed);
}
