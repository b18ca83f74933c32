// Layout files in the editor: the language server, the validation task and the preview.
import * as vscode from 'vscode';
import { SERVED_LANGUAGES } from '../../server/protocol';
import { guarded, registerCommand } from '../messages';
import { Previews } from './preview';
import { registerTasks } from './tasks';

export function activateLayouts(context: vscode.ExtensionContext): void {
  const previews = new Previews(context.extensionUri);
  let started = false;
  const startFor = ({ languageId }: vscode.TextDocument): void => {
    if (started || !SERVED_LANGUAGES.includes(languageId)) return;
    started = true;
    // The client library is large, and someone who only opens dumps never needs it.
    void guarded(async () => (await import('./client')).startClient(context, (params) => previews.update(params)));
  };
  vscode.workspace.textDocuments.forEach(startFor);
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(startFor),
    registerCommand('flashlens.previewLayout', (uri?: vscode.Uri) => previews.show(uri)),
    registerTasks(context),
  );
}
