// The language server's side in the extension: it serves layouts, and dumps that are open as text.
import * as vscode from 'vscode';
import type { PictureParams } from '../../server/protocol';
import { guarded } from '../messages';
import { onFirstServed, recogniseTiTxt } from './documents';

export function serveWhenNeeded(
  context: vscode.ExtensionContext,
  onPicture: (params: PictureParams) => void,
): vscode.Disposable {
  // The client library is large, and someone who only uses the view never needs it.
  const start = async (): Promise<void> => (await import('./client')).startClient(context, onPicture);
  return vscode.Disposable.from(
    recogniseTiTxt(),
    onFirstServed(() => void guarded(start)),
  );
}
