import type * as vscode from 'vscode';
import { fileDiagnostics } from './diagnostics';
import { activateDebugging } from './debug';
import { activateDumps } from './dumps';
import { importHeader } from './importHeader';
import { activateLayouts } from './layouts';
import { registerCommand } from './messages';
import { stopWorkers } from './worker/pool';

export function activate(context: vscode.ExtensionContext): void {
  activateDumps(context);
  activateLayouts(context);
  activateDebugging(context);
  context.subscriptions.push(fileDiagnostics, registerCommand('flashlens.importHeader', importHeader));
}

export function deactivate(): void {
  stopWorkers();
}
