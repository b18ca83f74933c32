import * as vscode from 'vscode';
import type { Problem } from '../dump/problem';
import { documentAt } from './language/documents';

const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
};

const collection = vscode.languages.createDiagnosticCollection('flashlens-files');
/** Both by URI. The language server lists the same problems and more, but only while the file is open as text. */
const published = new Map<string, vscode.Diagnostic[]>();
const withServer = new Set<string>();

export const fileDiagnostics = vscode.Disposable.from(
  collection,
  vscode.workspace.onDidCloseTextDocument(({ uri }) => withServer.delete(uri.toString()) && show(uri)),
);

/** Lists what is wrong with a dump or a header in the Problems panel. */
export function publishProblems(uri: vscode.Uri, problems: readonly Problem[]): void {
  const diagnostics = problems
    .filter(({ severity }) => severity !== 'info')
    .map(({ line = 1, message, severity, code }) => {
      const range = new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
      return Object.assign(new vscode.Diagnostic(range, message, SEVERITIES[severity]), { code, source: 'flashlens' });
    });
  if (diagnostics.length) published.set(uri.toString(), diagnostics);
  else published.delete(uri.toString());
  show(uri);
}

/** Holds a file's problems back until its text is closed, so that none is listed twice. */
export function leaveToServer(uri: vscode.Uri): void {
  if (!documentAt(uri)) return;
  withServer.add(uri.toString());
  show(uri);
}

function show(uri: vscode.Uri): void {
  collection.set(uri, withServer.has(uri.toString()) ? undefined : published.get(uri.toString()));
}
