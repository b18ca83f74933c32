// Layout files in the editor: the language server, the validation task and the preview.
import * as vscode from 'vscode';
import { serveWhenNeeded } from '../language';
import { registerCommand } from '../messages';
import { Previews } from './preview';
import { registerTasks } from './tasks';

export function activateLayouts(context: vscode.ExtensionContext): void {
  const previews = new Previews(context.extensionUri);
  context.subscriptions.push(
    serveWhenNeeded(context, (params) => previews.update(params)),
    registerCommand('flashlens.previewLayout', (uri?: vscode.Uri) => previews.show(uri)),
    registerTasks(context),
  );
}
