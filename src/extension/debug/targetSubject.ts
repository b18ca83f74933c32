// A debugged target as the subject of an inspector.
import * as vscode from 'vscode';
import type { Region } from '../../layout/region';
import type { ActiveNotice, Presentation, Subject } from '../inspector/subject';
import { nameOf } from '../workspace/files';
import { menuEntry, offersFor } from './choosing';
import { hintNotices, stateText, troubleNotices } from './notices';
import type { Target } from './target';
import { capturesOf, stopName, type Snapshot } from './timeline';

export class TargetSubject implements Subject {
  readonly files = [];
  private readonly presented = new vscode.EventEmitter<Presentation>();
  readonly onDidPresent = this.presented.event;
  private readonly listening: vscode.Disposable;
  /** The stops that the user picked. They hold until there is a stop after `newest`. */
  private picked?: { id: number; baseline?: number; newest?: number };
  private readonly dismissed = new Set<string>();
  private isVisible = false;

  constructor(
    private readonly target: Target,
    readonly home: vscode.Uri,
  ) {
    this.listening = target.onDidChange(() => this.present());
  }

  dispose(): void {
    this.setVisible(false);
    vscode.Disposable.from(this.listening, this.presented).dispose();
  }

  setVisible(isVisible: boolean): void {
    this.isVisible = isVisible;
    this.target.setWatched(this, isVisible);
  }

  reload(): Promise<void> {
    this.present();
    return this.target.reload();
  }

  use(choice: { layout: vscode.Uri } | { regions: Region[] }): Promise<void> {
    return this.target.use(choice);
  }

  showStop(id: number, baseline?: number): void {
    this.picked = { id, baseline, newest: this.target.snapshots.at(-1)?.id };
    this.present();
  }

  private present(): void {
    if (!this.isVisible) return;
    const { target } = this;
    const { place, snapshots } = target;
    const newest = snapshots.at(-1);
    const picked = this.picked?.newest === newest?.id ? this.picked : undefined;
    const shown = snapshots.find(({ id }) => id === picked?.id) ?? newest;
    const baseline =
      snapshots.find(({ id }) => id === picked?.baseline) ?? snapshots.findLast(({ id }) => shown && id < shown.id);
    const captures = shown ? capturesOf(shown, place.regions) : [];
    const stops = snapshots.map((one, i) => ({ id: one.id, label: stopLabel(one, snapshots[i - 1]) }));
    this.presented.fire({
      title: target.name,
      origin: ['Debug session', place.layout && nameOf(place.layout.uri)].filter(Boolean).join(' · '),
      captures,
      candidates: place.scan?.candidates,
      layout: place.layout?.uri,
      baseline: baseline && { title: stopName(baseline), captures: capturesOf(baseline, place.regions) },
      timeline: shown && { stops, shown: shown.id, baseline: baseline?.id },
      notices:
        newest && shown !== newest
          ? [this.earlierStopNotice(newest)]
          : [
              { severity: 'info', text: stateText(target) },
              ...troubleNotices(target),
              ...this.dismissible(hintNotices(target, captures)),
            ],
      actions: [
        { icon: 'refresh', label: 'Read again', run: () => target.reload() },
        ...Object.values(offersFor(target)),
        { icon: 'clear-all', label: 'Forget these choices', run: () => target.use() },
      ].map(menuEntry),
    });
  }

  private earlierStopNotice(newest: Snapshot): ActiveNotice {
    return {
      severity: 'info',
      text: `This is an earlier snapshot; the newest is ${stopName(newest)}.`,
      actions: [{ label: 'Show the newest', run: () => this.showStop(newest.id) }],
    };
  }

  private dismissible(hints: ActiveNotice[]): ActiveNotice[] {
    const dismiss = (text: string): void => {
      this.dismissed.add(text);
      this.present();
    };
    return hints
      .filter(({ text }) => !this.dismissed.has(text))
      .map(({ actions = [], ...hint }) => ({
        ...hint,
        actions: [...actions, { label: 'Dismiss', run: () => dismiss(hint.text) }],
      }));
  }
}

function stopLabel({ id, place, memory }: Snapshot, before?: Snapshot): string {
  return [`Stop ${id}`, place, before && before.memory !== memory && 'changed'].filter(Boolean).join(' · ');
}
