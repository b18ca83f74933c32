// The ways to open a dump.
import * as vscode from 'vscode';
import { InputError } from '../../dump/problem';
import { Inspector, openInspectorPanel } from '../inspector/inspector';
import { answered, registerCommand } from '../messages';
import { pickScheme } from '../prompts';
import { nameOf } from '../workspace/files';
import { DumpSubject } from './dumpSubject';

const VIEW_TYPE = 'flashlens.dump';

export function activateDumps(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.window.registerCustomEditorProvider(VIEW_TYPE, editorProvider(context), {
      supportsMultipleEditorsPerDocument: true,
    }),
    registerCommand('flashlens.open', openDump),
    registerCommand('flashlens.openSample', (id?: string, part?: 'layout') => openSample(context, id, part)),
    registerCommand('flashlens.inspectSelection', () => inspectSelection(context)),
    registerCommand('flashlens.compare', (first?: vscode.Uri, both?: vscode.Uri[] | vscode.Uri) =>
      compare(context, first, both),
    ),
  );
}

function editorProvider(context: vscode.ExtensionContext): vscode.CustomReadonlyEditorProvider {
  return {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    resolveCustomEditor: ({ uri }, panel) =>
      new Inspector(panel, new DumpSubject({ title: nameOf(uri), home: uri }, context.workspaceState)).start(context),
  };
}

async function browse(title: string): Promise<vscode.Uri> {
  return (await answered(vscode.window.showOpenDialog({ title })))[0];
}

async function openDump(given?: vscode.Uri | string): Promise<void> {
  const uri =
    typeof given === 'string' ? (/^\w\w+:/.test(given) ? vscode.Uri.parse(given) : vscode.Uri.file(given)) : given;
  const active = (vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined)?.uri;
  const isDump = active && /\.(bin|i?hex|srec|s\d\d|mot|elf|uf2|dat|dump|txt|log)$/i.test(active.path);
  await vscode.commands.executeCommand(
    'vscode.openWith',
    uri ?? (isDump ? active : await browse('Open a dump')),
    VIEW_TYPE,
  );
}

/** Opens a copy, so that names and notes can be tried on it. */
async function openSample(
  { extensionUri, globalStorageUri }: vscode.ExtensionContext,
  id?: string,
  part?: 'layout',
): Promise<void> {
  const name = id ?? (await pickScheme('Open a sample of which scheme?')).id;
  const copyOf = (file: string): vscode.Uri => vscode.Uri.joinPath(globalStorageUri, 'samples', file);
  for (const file of [`${name}.flash.yaml`, `${name}.hex`]) {
    const sample = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extensionUri, 'samples', file));
    const isCopied = await vscode.workspace.fs.stat(copyOf(file)).then(Boolean, () => false);
    if (!isCopied) await vscode.workspace.fs.writeFile(copyOf(file), sample);
  }
  if (part === 'layout') return void (await vscode.window.showTextDocument(copyOf(`${name}.flash.yaml`)));
  await openDump(copyOf(`${name}.hex`));
  // The walkthrough ticks off its steps by this.
  await vscode.commands.executeCommand('setContext', 'flashlens.lastSample', name);
}

async function inspectSelection(context: vscode.ExtensionContext): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const selected = editor?.document.getText(editor.selection).trim() ? editor.document.getText(editor.selection) : '';
  const text = selected || (await vscode.env.clipboard.readText());
  if (!text.trim()) throw new InputError('Select some text, or copy a memory listing or HEX records to the clipboard.');
  const folder = vscode.workspace.workspaceFolders?.[0].uri ?? context.globalStorageUri;
  const source = {
    title: selected ? 'Selection' : 'Clipboard',
    home: vscode.Uri.joinPath(folder, 'pasted.txt'),
    pasted: new TextEncoder().encode(text),
  };
  openInspectorPanel(context, source.title, new DumpSubject(source, context.workspaceState));
}

/** The Explorer passes the clicked file and the whole selection; a program may pass the two files. */
async function compare(
  context: vscode.ExtensionContext,
  first?: vscode.Uri,
  rest?: vscode.Uri[] | vscode.Uri,
): Promise<void> {
  const given = Array.isArray(rest) ? rest : [first, rest];
  const baseline = given[0] ?? (await browse('The earlier dump'));
  const home = given[1] ?? (await browse('The later dump'));
  const subject = new DumpSubject({ title: nameOf(home), home, baseline }, context.workspaceState);
  openInspectorPanel(context, `${nameOf(baseline)} ↔ ${nameOf(home)}`, subject);
}
