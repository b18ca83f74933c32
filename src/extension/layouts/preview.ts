// The picture beside a layout. The language server works it out; this only passes it on.
import * as vscode from 'vscode';

import { InputError } from '../../dump/problem';
import { LAYOUT_LANGUAGE, type PictureParams, type PreviewMessage, type PreviewRequest } from '../../server/protocol';
import { guarded } from '../messages';
import { loadPage } from '../webviewPage';
import { nameOf, sameUri } from '../workspace/files';

export class Previews {
  /** Both by the layout's URI. */
  private readonly panels = new Map<string, vscode.WebviewPanel>();
  private readonly latest = new Map<string, PreviewMessage>();

  constructor(private readonly extensionUri: vscode.Uri) {}

  /** While the text is too wrong to draw, as it often is in mid-word, the last map stays. */
  update({ uri, picture }: PictureParams): void {
    const map = picture.map ?? this.latest.get(uri)?.picture.map;
    this.latest.set(uri, { picture: { ...picture, map }, stale: !picture.map });
    this.send(uri);
  }

  async show(uri = vscode.window.activeTextEditor?.document.uri): Promise<void> {
    const document = uri && (await vscode.workspace.openTextDocument(uri));
    if (document?.languageId !== LAYOUT_LANGUAGE) throw new InputError('Open a *.flash.yaml file to preview it.');
    const key = document.uri.toString();
    const open = this.panels.get(key);
    if (open) return open.reveal(undefined, true);
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel('flashlens.preview', `Preview ${nameOf(document.uri)}`, where);
    this.panels.set(key, panel);
    panel.onDidDispose(() => this.panels.delete(key));
    panel.webview.onDidReceiveMessage((request: PreviewRequest) =>
      request.type === 'ready' ? this.send(key) : guarded(() => reveal(document.uri, request.line)),
    );
    loadPage(panel.webview, this.extensionUri, 'preview');
  }

  private send(key: string): void {
    const message = this.latest.get(key);
    if (message) void this.panels.get(key)?.webview.postMessage(message);
  }
}

async function reveal(uri: vscode.Uri, line: number): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find(({ document }) => sameUri(document.uri, uri));
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  await vscode.window.showTextDocument(uri, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, selection });
}
