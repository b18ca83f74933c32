// Tells the language server what the view would know about a dump: its layouts, its notes and the user's choices.
import * as vscode from 'vscode';
import { parseNotes } from '../../layout/notes';
import type { DumpContext } from '../../server/protocol';
import { choicesKey, onDidLookAt, optionsFor, type Choices } from '../dumps/findRegions';
import { watchInputs } from '../dumps/inputs';
import { notesUri } from '../inspector/noteEditing';
import { nameOf, readIfPresent } from '../workspace/files';
import { documentAt } from './documents';

export class DumpContexts implements vscode.Disposable {
  /** By the URI of each open document that the server has asked about. */
  private readonly watchers = new Map<string, vscode.Disposable>();
  private readonly listeners = [
    onDidLookAt((uri) => this.watchers.has(uri.toString()) && this.onChange(uri)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.unwatch(uri)),
  ];

  constructor(
    private readonly memory: vscode.Memento,
    private readonly onChange: (dump: vscode.Uri) => void,
  ) {}

  dispose(): void {
    vscode.Disposable.from(...this.listeners, ...this.watchers.values()).dispose();
  }

  async contextOf(uri: vscode.Uri): Promise<DumpContext> {
    const choices = this.memory.get<Choices>(choicesKey(uri), {});
    const [{ layouts, offer, isMeant }, notes] = await Promise.all([
      optionsFor(uri, choices),
      // An unsaved text has no folder, and so no notes.
      readIfPresent(notesUri(uri)).catch(() => undefined),
    ]);
    this.watch(
      uri,
      layouts.flatMap(({ dependencies }) => dependencies),
    );
    return {
      name: nameOf(uri),
      byteOrder: choices.byteOrder,
      offer,
      layoutNames: layouts.map((layout) => nameOf(layout.uri)),
      isMeant,
      notes: parseNotes(notes ?? '').notes,
    };
  }

  private watch(uri: vscode.Uri, firmware: vscode.Uri[]): void {
    const document = documentAt(uri);
    if (!document) return;
    const inputs = document.isUntitled ? firmware : [notesUri(uri), ...firmware];
    const watcher = watchInputs(inputs, () => this.onChange(uri));
    this.unwatch(uri);
    this.watchers.set(uri.toString(), watcher);
  }

  private unwatch(uri: vscode.Uri): void {
    this.watchers.get(uri.toString())?.dispose();
    this.watchers.delete(uri.toString());
  }
}
