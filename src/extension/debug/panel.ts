import * as vscode from 'vscode';
import { openInspectorPanel } from '../inspector/inspector';
import type { Target } from './target';
import { TargetSubject } from './targetSubject';

/** Opens the target's view beside the source. */
export function openPanel(context: vscode.ExtensionContext, target: Target): vscode.WebviewPanel {
  const stem = target.name.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '') || 'target';
  const home = vscode.Uri.joinPath(target.session.folder ?? context.globalStorageUri, `${stem}.hex`);
  const subject = new TargetSubject(target, home);
  const title = `Flash: ${target.name}`;
  // With no editor open, the first group is kept free for the source.
  const isEmpty = vscode.window.tabGroups.all.length === 1 && !vscode.window.tabGroups.activeTabGroup.tabs.length;
  if (isEmpty) void vscode.commands.executeCommand('workbench.action.newGroupRight');
  const column = isEmpty ? vscode.ViewColumn.Two : vscode.ViewColumn.Beside;
  const panel = openInspectorPanel(context, title, subject, column);
  subject.setVisible(true);
  panel.onDidChangeViewState(() => subject.setVisible(panel.visible));
  const locking = lockGroupOf(title);
  panel.onDidDispose(() => locking.dispose());
  return panel;
}

/** A stop opens its source in the active group, where it would cover the view, unless that group is locked. */
function lockGroupOf(title: string): vscode.Disposable {
  const { tabGroups } = vscode.window;
  const listening = tabGroups.onDidChangeTabs(() => {
    const { activeTab, tabs } = tabGroups.activeTabGroup;
    if (activeTab?.label !== title) return;
    listening.dispose();
    if (tabs.length === 1) void vscode.commands.executeCommand('workbench.action.lockEditorGroup');
  });
  return listening;
}
