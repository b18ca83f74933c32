// A dump file or pasted text as the subject of an inspector.
import * as vscode from 'vscode';
import type { Endian } from '../../dump/bytes';
import { parseNotes } from '../../layout/notes';
import type { Region } from '../../layout/region';
import { notesUri } from '../inspector/noteEditing';
import type { Action, Presentation, Subject } from '../inspector/subject';
import { answered, guarded, messageOf } from '../messages';
import { askAddress, pickScheme } from '../prompts';
import { runJob } from '../worker/pool';
import { nameOf, readFile, readIfPresent } from '../workspace/files';
import { findLayouts, pickLayout } from '../workspace/layouts';
import { publishProblems } from '../diagnostics';
import { choicesKey, chosenRegion, findRegions, type Choices, type Found } from './findRegions';
import { watchInputs } from './inputs';
import { fileNotices, foundNotices } from './notices';

const SETTLE_MS = 150;

export interface DumpSource {
  title: string;
  home: vscode.Uri;
  /** Pasted text; without it, `home` is the dump. */
  pasted?: Uint8Array;
  /** An earlier dump to compare with. */
  baseline?: vscode.Uri;
}

export class DumpSubject implements Subject {
  readonly home: vscode.Uri;
  private readonly presented = new vscode.EventEmitter<Presentation>();
  readonly onDidPresent = this.presented.event;
  private choices: Choices;
  private last?: { found: Found; shown: Presentation };
  private loading = new vscode.CancellationTokenSource();
  private watcher?: vscode.Disposable;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly source: DumpSource,
    private readonly memory: vscode.Memento,
  ) {
    this.home = source.home;
    this.choices = source.pasted ? {} : memory.get(choicesKey(this.home), {});
    this.watchInputs([]);
  }

  get files(): vscode.Uri[] {
    const { pasted, baseline } = this.source;
    return [...(pasted ? [] : [this.home]), ...(baseline ? [baseline] : [])];
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.loading.cancel();
    this.presented.dispose();
    this.watcher?.dispose();
    publishProblems(this.home, []);
  }

  async reload(): Promise<void> {
    this.loading.cancel();
    const { token } = (this.loading = new vscode.CancellationTokenSource());
    try {
      const bytes = this.source.pasted ?? (await readFile(this.home));
      const found = await findRegions(this.home, bytes, this.choices, token);
      const shown = await this.present(found, token);
      if (token.isCancellationRequested) return;
      const isFirst = !this.last;
      this.last = { found, shown };
      this.watchInputs(found.layout?.dependencies ?? []);
      if (!this.source.pasted) publishProblems(this.home, found.problems);
      this.presented.fire(shown);
      if (isFirst && found.question)
        void guarded(() => (found.question === 'layout' ? this.chooseLayout(found.rivals) : this.chooseRegion()));
    } catch (error) {
      if (token.isCancellationRequested) return;
      // What was read before stays on show, so a deleted or half-written file loses nothing.
      const shown = this.last?.shown ?? { title: this.source.title, origin: '', captures: [], actions: [] };
      const text = messageOf(error) + (shown.captures.length ? ' This is how it was when last read.' : '');
      this.presented.fire({
        ...shown,
        notices: [{ severity: 'error', text, actions: [{ label: 'Try again', run: () => this.reload() }] }],
      });
    }
  }

  use(choice: { layout: vscode.Uri } | { regions: Region[] }): Promise<void> {
    if ('layout' in choice) return this.choose({ layout: choice.layout.toString(), regions: undefined });
    return this.choose({ regions: choice.regions, layout: undefined });
  }

  private async choose(change: Choices): Promise<void> {
    this.choices = { ...this.choices, ...change };
    if (!this.source.pasted) await this.memory.update(choicesKey(this.home), this.choices);
    await this.reload();
  }

  private async present(found: Found, token: vscode.CancellationToken): Promise<Presentation> {
    const { title, pasted, baseline } = this.source;
    const { captures, candidates, layout, format } = found;
    const notesFile = pasted ? undefined : notesUri(this.home);
    const notes = notesFile && parseNotes((await readIfPresent(notesFile)) ?? '');
    const compared = baseline && (await this.readBaseline(baseline, found, token));
    return {
      title,
      captures,
      candidates,
      origin: layout ? `${format} · ${nameOf(layout.uri)}` : format,
      layout: layout?.uri,
      notes: notes?.notes,
      baseline: compared?.baseline,
      notices: [
        ...foundNotices(pasted ? undefined : this.home, found, this.offers(found)),
        ...(notesFile && notes ? fileNotices(notesFile, notes.problems) : []),
        ...(compared?.notices ?? []),
      ],
      actions: Object.values(this.offers(found)).map(({ icon, label, run }) => ({ label: `$(${icon}) ${label}`, run })),
    };
  }

  private async readBaseline(
    uri: vscode.Uri,
    found: Found,
    token: vscode.CancellationToken,
  ): Promise<Pick<Presentation, 'baseline' | 'notices'>> {
    const layouts = [{ regions: found.captures.map(({ region }) => region), flashBase: found.layout?.flashBase }];
    const request = {
      bytes: await readFile(uri),
      name: nameOf(uri),
      at: this.choices.at,
      byteOrder: this.choices.byteOrder,
      layouts,
    };
    const [{ captures, problems }] = (await runJob('findStores', request, { token })).attempts;
    return { baseline: { title: nameOf(uri), captures }, notices: fileNotices(uri, problems) };
  }

  private offers(
    found: Found,
  ): Record<'region' | 'layout' | 'address' | 'byteOrder' | 'compare' | 'reset', Action & { icon: string }> {
    const byteOrder: Endian = (this.choices.byteOrder ?? found.assumedByteOrder) === 'big' ? 'little' : 'big';
    const none = { at: undefined, byteOrder: undefined, layout: undefined, regions: undefined };
    return {
      compare: { icon: 'diff', label: 'Compare with an earlier dump…', run: () => this.chooseBaseline() },
      layout: {
        icon: 'file',
        label: 'Choose a layout…',
        run: async () => this.chooseLayout(await findLayouts(this.home)),
      },
      region: { icon: 'chip', label: 'Choose scheme and address…', run: () => this.chooseRegion() },
      address: { icon: 'location', label: 'Set the dump’s address…', run: () => this.chooseAddress(found) },
      byteOrder: {
        icon: 'arrow-swap',
        label: `Read a listing’s words as ${byteOrder}-endian`,
        run: () => this.choose({ byteOrder }),
      },
      reset: { icon: 'clear-all', label: 'Forget these choices', run: () => this.choose(none) },
    };
  }

  private async chooseLayout(uris: vscode.Uri[]): Promise<void> {
    const browse = async (): Promise<vscode.Uri | undefined> =>
      (await vscode.window.showOpenDialog({ title: 'Choose a layout', filters: { Layouts: ['yaml'] } }))?.[0];
    const title = `Which layout describes ${this.source.title}?`;
    await this.use({ layout: await answered(uris.length ? pickLayout(uris, title) : browse()) });
  }

  private async chooseRegion(): Promise<void> {
    if (!this.last) return;
    const { found } = this.last;
    const scheme = await pickScheme(`Which scheme does ${this.source.title} hold?`);
    const base = await askAddress('Where does the store start?', this.choices.at ?? found.extent.address);
    await this.choose({ layout: undefined, ...chosenRegion(scheme, base, found, this.choices.at) });
  }

  private async chooseAddress({ extent }: Found): Promise<void> {
    await this.choose({
      at: await askAddress('Where in flash is the dump’s first byte?', this.choices.at ?? extent.address),
    });
  }

  private async chooseBaseline(): Promise<void> {
    [this.source.baseline] = await answered(
      vscode.window.showOpenDialog({ title: 'The earlier dump', defaultUri: this.home }),
    );
    await this.reload();
  }

  private watchInputs(dependencies: vscode.Uri[]): void {
    const notes = this.source.pasted ? [] : [notesUri(this.home)];
    const old = this.watcher;
    this.watcher = watchInputs([...this.files, ...notes, ...dependencies], () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.reload(), SETTLE_MS);
    });
    old?.dispose();
  }
}
