// Joins one webview to one subject, and carries out what the view asks for.
import * as vscode from 'vscode';
import type { HostMessage, Requests, ViewMessage } from '../../webview/protocol';
import { answered, guarded } from '../messages';
import { loadPage } from '../webviewPage';
import { runJob } from '../worker/pool';
import { Edits } from '../workspace/edits';
import { exportReport, saveImage } from './exporting';
import { fitToDump, nameKey, saveLayout, setParam, typeKey, useRegion } from './layoutEditing';
import { addNoteOn, editNote, deleteNote } from './noteEditing';
import { Sweeper } from './sweeper';
import type { Action, Presentation, Subject } from './subject';

/** What the view's actions work with. */
export interface Desk {
  subject: Subject;
  shown: Presentation;
  /** Makes an undoable edit, and shows its effect. */
  edit(...change: Parameters<Edits['apply']>): Promise<void>;
}

type Handlers = { [Name in keyof Requests]: (...args: Parameters<Requests[Name]>) => unknown };

export function openInspectorPanel(
  context: vscode.ExtensionContext,
  title: string,
  subject: Subject,
  column = vscode.ViewColumn.Active,
): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel('flashlens.inspector', title, column);
  panel.iconPath = vscode.Uri.joinPath(context.extensionUri, 'media/icon.png');
  new Inspector(panel, subject).start(context);
  return panel;
}

export class Inspector implements Desk {
  shown: Presentation = { title: '', origin: '', captures: [], notices: [], actions: [] };
  private readonly edits = new Edits();
  private readonly sweeper = new Sweeper((sweeping) => this.send({ type: 'sweeping', sweeping }));
  private isOpen = true;

  constructor(
    private readonly panel: vscode.WebviewPanel,
    readonly subject: Subject,
  ) {}

  start(context: vscode.ExtensionContext): void {
    const owned = vscode.Disposable.from(
      this.subject,
      this.subject.onDidPresent((presentation) => {
        this.shown = presentation;
        this.sweeper.forgetUnless(presentation.captures.map(({ region }) => region));
        this.sendContent();
      }),
      this.panel.webview.onDidReceiveMessage((message: ViewMessage) => this.answer(message)),
    );
    this.panel.onDidDispose(() => {
      this.isOpen = false;
      this.sweeper.cancel();
      owned.dispose();
    });
    loadPage(this.panel.webview, context.extensionUri, 'view');
    void guarded(() => this.subject.reload());
  }

  async edit(...change: Parameters<Edits['apply']>): Promise<void> {
    await this.edits.apply(...change);
    await this.subject.reload();
  }

  private readonly handlers: Handlers = {
    ready: () => {
      this.sweeper.update({});
      if (this.shown.title) this.sendContent();
    },
    runAction: (label, text) =>
      this.notices()
        .find((one) => one.text === text)
        ?.actions?.find((one) => one.label === label)
        ?.run(),
    showMenu: async () => (await answered(vscode.window.showQuickPick(this.menu(), { title: 'Flashlens' }))).run(),
    saveImage: (...args) => saveImage(this, ...args),
    nameKey: (...args) => nameKey(this, ...args),
    typeKey: (...args) => typeKey(this, ...args),
    setParam: (...args) => setParam(this, ...args).finally(() => this.sendContent()),
    fit: (capture) => fitToDump(this, capture),
    useRegion: (region) => useRegion(this, region),
    addNote: (range) => addNoteOn(this, range),
    editNote: (note) => editNote(this, note),
    removeNote: (note) => deleteNote(this, note),
    undo: () => this.edits.undo().finally(() => this.subject.reload()),
    showStop: (id, baseline) => this.subject.showStop?.(id, baseline),
    buildImage: (region, entries) => runJob('buildImage', { region, entries }),
    sweep: (...args) => this.sweeper.run(...args),
    cancelSweep: () => this.sweeper.cancel(),
    openCut: (cut) => this.sweeper.open(cut),
  };

  private async answer({ id, name, args }: ViewMessage): Promise<void> {
    const result = await guarded(() => (this.handlers[name] as (...given: unknown[]) => unknown)(...args));
    this.send({ type: 'reply', id, result });
  }

  private send(message: HostMessage): void {
    if (this.isOpen) void this.panel.webview.postMessage(message);
  }

  private sendContent(): void {
    const { title, origin, captures, notes, candidates, baseline, timeline } = this.shown;
    const content = { title, origin, captures, notes, candidates, baseline, timeline };
    this.send({ type: 'content', content: { ...content, notices: this.notices(), undoable: this.edits.undoable } });
  }

  private notices(): Presentation['notices'] {
    const { notices, layout, captures } = this.shown;
    if (layout || !captures.length) return notices;
    const { detected } = captures[0].region;
    const guessed = detected?.assumed.length ? ` Assumed: ${detected.assumed.join(', ')}.` : '';
    const text = detected ? `Detected: ${detected.why}${guessed}` : 'No layout file describes this store yet.';
    return [
      ...notices,
      { severity: 'info', text, actions: [{ label: 'Save as layout', run: () => saveLayout(this) }] },
    ];
  }

  private menu(): Action[] {
    const { layout, captures, actions } = this.shown;
    const forStores: Action[] = [
      layout
        ? { label: '$(go-to-file) Open the layout', run: () => vscode.window.showTextDocument(layout) }
        : { label: '$(save) Save as layout', run: () => saveLayout(this) },
      { label: '$(export) Export an HTML report…', run: () => exportReport(this, 'html') },
      { label: '$(export) Export the values as CSV…', run: () => exportReport(this, 'csv') },
      { label: '$(export) Export the values as JSON…', run: () => exportReport(this, 'json') },
    ];
    return [...(captures.length ? forStores : []), ...actions];
  }
}
