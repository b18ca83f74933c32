// Which documents the language server gets, and which of them are worth starting it for.
import { setImmediate } from 'node:timers/promises';
import * as vscode from 'vscode';
import { isTiTxt } from '../../dump/formats/tiTxt';
import { hasHexRows } from '../../dump/glance';
import { DUMP_LANGUAGES, LAYOUT_LANGUAGE, LISTING_LANGUAGES } from '../../server/protocol';
import { sameUri } from '../workspace/files';

/** Dumps only where files live: not in the Output panel, or on the old side of a diff. */
export function servedDocuments(): { language: string; scheme?: string }[] {
  const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.scheme) ?? [];
  const schemes = [...new Set(['file', 'untitled', 'vscode-userdata', ...folders])];
  const dumps = [...DUMP_LANGUAGES, ...LISTING_LANGUAGES].flatMap((language) =>
    schemes.map((scheme) => ({ language, scheme })),
  );
  return [{ language: LAYOUT_LANGUAGE }, ...dumps];
}

/** Calls back once: at the first layout or dump, or at text with rows of hex in it, whether opened or pasted. */
export function onFirstServed(start: () => void): vscode.Disposable {
  let hasStarted = false;
  const consider = async (document: vscode.TextDocument, text: () => string): Promise<void> => {
    if (hasStarted || !vscode.languages.match(servedDocuments(), document)) return;
    const isWorthIt = !LISTING_LANGUAGES.includes(document.languageId) || (await hasHexRows(text(), setImmediate));
    if (hasStarted || !isWorthIt) return;
    hasStarted = true;
    start();
  };
  return vscode.Disposable.from(
    onEachDocument((document) => consider(document, () => document.getText())),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) =>
      consider(document, () => contentChanges.map(({ text }) => text).join('\n')),
    ),
  );
}

/** VS Code looks at a file's first line only if its name tells nothing, and TI-TXT is named `.txt`. */
export function recogniseTiTxt(): vscode.Disposable {
  // Once for each file, so that the user can set it back.
  const recognised = new Set<string>();
  return onEachDocument((document) => {
    if (document.languageId !== 'plaintext' || recognised.has(document.uri.toString())) return;
    if (!/^@[\da-f]{4,8}\s*$/i.test(document.lineAt(0).text)) return;
    if (!isTiTxt(document.getText(new vscode.Range(0, 0, 2, 0)))) return;
    recognised.add(document.uri.toString());
    void vscode.languages.setTextDocumentLanguage(document, 'ti-txt');
  });
}

export function documentAt(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => sameUri(document.uri, uri));
}

function onEachDocument(listener: (document: vscode.TextDocument) => unknown): vscode.Disposable {
  vscode.workspace.textDocuments.forEach((document) => listener(document));
  return vscode.workspace.onDidOpenTextDocument(listener);
}
