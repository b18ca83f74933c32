import type * as vscode from 'vscode';
import { fileDiagnostics } from './diagnostics';
import { activateDumps } from './dumps';
import { importHeader } from './importHeader';
import { activateLayouts } from './layouts';
import { registerCommand } from './messages';
import { stopWorkers } from './worker/pool';

export function activate(context: vscode.ExtensionContext): void {
  activateDumps(context);
  activateLayouts(context);
  context.subscriptions.push(fileDiagnostics, registerCommand('flashlens.importHeader', importHeader));
}

export function deactivate(): void {
  stopWorkers();
}
