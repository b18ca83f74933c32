// The compact tree in the Run and Debug side bar: each target's verdict and current values.
import * as vscode from 'vscode';
import { count, printable } from '../../dump/words';
import { messageOf } from '../messages';
import { runJob } from '../worker/pool';
import type { Summary } from './jobs';
import { stateText, troubleNotices } from './notices';
import type { Target } from './target';
import { capturesOf } from './timeline';

export const SHOW_TARGET = 'flashlens.showTarget';

interface Row extends vscode.TreeItem {
  children?: Row[] | (() => Promise<Row[]>);
}

const icon = (id: string, color?: string): vscode.ThemeIcon =>
  new vscode.ThemeIcon(id, color === undefined ? undefined : new vscode.ThemeColor(color));

const LEVEL_ICONS = {
  ok: icon('pass', 'testing.iconPassed'),
  info: icon('info'),
  warning: icon('warning', 'problemsWarningIcon.foreground'),
  error: icon('error', 'problemsErrorIcon.foreground'),
};
const STATE_ICONS = { stopped: 'debug-pause', reading: 'loading~spin', running: 'play', ended: 'debug-disconnect' };

export class TargetTree implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView('flashlens.target', { treeDataProvider: this });
  private targets: readonly Target[] = [];
  private listening: vscode.Disposable[] = [];

  constructor() {
    this.view.onDidChangeVisibility(() => this.watch());
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.changed, ...this.listening).dispose();
  }

  async show(targets: readonly Target[]): Promise<void> {
    vscode.Disposable.from(...this.listening).dispose();
    this.targets = targets;
    this.listening = targets.map((target) => target.onDidChange(() => this.changed.fire()));
    this.watch();
    this.changed.fire();
    await vscode.commands.executeCommand('setContext', 'flashlens.hasTarget', targets.length > 0);
  }

  /** VS Code adds the view collapsed, at the foot of the side bar, where nobody would find it. */
  async expand(): Promise<void> {
    await vscode.commands.executeCommand('flashlens.target.open', { preserveFocus: true });
  }

  getTreeItem(row: Row): Row {
    return row;
  }

  getChildren(row?: Row): Row[] | Promise<Row[]> | undefined {
    if (!row) return this.targets.map(targetRow);
    return typeof row.children === 'function' ? row.children() : row.children;
  }

  private watch(): void {
    for (const target of this.targets) target.setWatched(this, this.view.visible);
  }
}

function targetRow(target: Target): Row {
  const { state, name, snapshots } = target;
  const last = snapshots.at(-1);
  const isLive = state === 'stopped' && target.attempt?.reading?.memory.length;
  const where = last && (isLive ? (last.place ?? `stop ${last.id}`) : `showing stop ${last.id}`);
  return {
    id: target.session.debug.id,
    label: printable(name),
    description: printable([isLive ? '' : state, where].filter(Boolean).join(' · ')),
    tooltip: printable(stateText(target)),
    iconPath: icon(STATE_ICONS[state]),
    collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
    children: () => rowsOf(target),
  };
}

async function rowsOf(target: Target): Promise<Row[]> {
  const command = { command: SHOW_TARGET, title: 'Open the view', arguments: [target] };
  const say = (level: keyof typeof LEVEL_ICONS, text: string): Row => ({
    label: printable(text),
    tooltip: printable(text),
    iconPath: LEVEL_ICONS[level],
    command,
  });
  const troubles = troubleNotices(target).map(({ severity, text }) => say(severity, text));
  const [captures, baseline] = target.snapshots
    .slice(-2)
    .reverse()
    .map((snapshot) => capturesOf(snapshot, target.place.regions));
  if (!captures) return troubles.length ? troubles : [say('info', stateText(target))];
  try {
    const summaries = await runJob('summarize', { captures, baseline });
    const stores = summaries.map((summary) => {
      const { name, verdict, gist, values, more } = summary;
      const rest = more ? [say('info', `${count(more, 'more value')} in the full view`)] : [];
      return {
        label: printable(name),
        iconPath: LEVEL_ICONS[verdict.level],
        collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
        children: [{ ...say(verdict.level, verdict.text), label: gist }, ...values.map(valueRow), ...rest],
      };
    });
    return [...troubles, ...(stores.length === 1 ? stores[0].children : stores)];
  } catch (error) {
    return [say('error', messageOf(error))];
  }
}

function valueRow({ name, text, before, isNew }: Summary['values'][number]): Row {
  const description = before === undefined ? text + (isNew ? ' (new)' : '') : `${before} → ${text}`;
  const isChanged = isNew || before !== undefined;
  return {
    label: name,
    description,
    tooltip: `${name}: ${description}`,
    accessibilityInformation: { label: `${name}: ${description}` },
    iconPath: isChanged ? icon('diff-modified', 'charts.blue') : icon('symbol-field', 'descriptionForeground'),
  };
}
