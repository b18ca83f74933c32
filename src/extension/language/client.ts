// Runs the language server, and reads files for it.
import * as vscode from 'vscode';
import { CloseAction, ErrorAction, LanguageClient, TransportKind, type ErrorHandler } from 'vscode-languageclient/node';
import { DUMP_CONTEXT, DUMP_CONTEXT_CHANGED, PICTURE, READ_FILE } from '../../server/protocol';
import type { PictureParams, ReadFileParams, ReadFileResult } from '../../server/protocol';
import { leaveToServer } from '../diagnostics';
import { guarded, messageOf } from '../messages';
import { readIfPresent } from '../workspace/files';
import { servedDocuments } from './documents';
import { DumpContexts } from './dumpContexts';

/** A server that crashes this often within so many milliseconds waits for the user. */
const GIVE_UP = { crashes: 4, within: 3 * 60_000 };

export async function startClient(
  context: vscode.ExtensionContext,
  onPicture: (params: PictureParams) => void,
): Promise<void> {
  const server = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  const client: LanguageClient = new LanguageClient('flashlens', 'Flashlens', server, {
    documentSelector: servedDocuments(),
    middleware: {
      handleDiagnostics(uri, diagnostics, next) {
        leaveToServer(uri);
        next(uri, diagnostics);
      },
    },
    // The problem matcher has the same owner, so a task does not list each finding a second time.
    diagnosticCollectionName: 'flashlens',
    errorHandler: restarting(() => client.start()),
  });
  const dumps = new DumpContexts(context.workspaceState, (uri) => {
    if (client.isRunning()) void client.sendNotification(DUMP_CONTEXT_CHANGED, { uri: uri.toString() });
  });
  client.onRequest(DUMP_CONTEXT, ({ uri }: { uri: string }) => dumps.contextOf(vscode.Uri.parse(uri)));
  client.onRequest(READ_FILE, readForServer);
  client.onNotification(PICTURE, onPicture);
  context.subscriptions.push(client, dumps);
  await client.start();
}

function restarting(start: () => Promise<void>): ErrorHandler {
  let crashes: number[] = [];
  const offerRestart = async (): Promise<void> => {
    const message =
      'The Flashlens language server keeps crashing, so layouts and dumps are no longer checked in the text editor.';
    if (!(await vscode.window.showErrorMessage(message, 'Restart'))) return;
    crashes = [];
    await start();
  };
  return {
    error: () => ({ action: ErrorAction.Continue, handled: true }),
    closed() {
      crashes = [...crashes.filter((time) => Date.now() - time < GIVE_UP.within), Date.now()];
      if (crashes.length >= GIVE_UP.crashes) {
        void guarded(offerRestart);
        return { action: CloseAction.DoNotRestart, handled: true };
      }
      void vscode.window.showWarningMessage(
        'The Flashlens language server crashed and is restarting. Your files are unchanged.',
      );
      return { action: CloseAction.Restart, handled: true };
    },
  };
}

async function readForServer(params: ReadFileParams): Promise<ReadFileResult> {
  const uri = vscode.Uri.parse(params.uri);
  const stamp = await vscode.workspace.fs.stat(uri).then(
    ({ mtime, size }) => `${mtime}:${size}`,
    () => '',
  );
  if (stamp && stamp === params.stamp) return { stamp };
  try {
    const bytes = await readIfPresent(uri);
    return bytes ? { stamp, base64: Buffer.from(bytes).toString('base64') } : { failure: 'There is no such file.' };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}
