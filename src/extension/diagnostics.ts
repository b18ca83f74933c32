import * as vscode from 'vscode';
import type { Problem } from '../dump/problem';

const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
};

export const fileDiagnostics = vscode.languages.createDiagnosticCollection('flashlens-files');

/** Lists what is wrong with a dump or a header in the Problems panel. */
export function publishProblems(uri: vscode.Uri, problems: readonly Problem[]): void {
  const diagnostics = problems
    .filter(({ severity }) => severity !== 'info')
    .map(({ line = 1, message, severity, code }) => {
      const range = new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
      return Object.assign(new vscode.Diagnostic(range, message, SEVERITIES[severity]), { code, source: 'flashlens' });
    });
  fileDiagnostics.set(uri, diagnostics);
}
