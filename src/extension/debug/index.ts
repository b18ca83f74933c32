// "Inspect Target": follows every debug session from its start, and shows the flash of those that the user asks for.
import * as vscode from 'vscode';
import { InputError } from '../../dump/problem';
import { registerCommand } from '../messages';
import { watch } from '../workspace/files';
import { LAYOUT_GLOB } from '../workspace/layouts';
import { canReadMemory } from './adapter/dialects';
import type { Variable } from './adapter/evaluate';
import { askWhere, chooseVariable } from './choosing';
import { openPanel } from './panel';
import { Session } from './session';
import { Target } from './target';
import { SHOW_TARGET, TargetTree } from './tree';

/** The toolbar passes the session, the Variables view adds the variable, and the Watch view may pass just its row. */
type MenuArgument = Variable & { sessionId?: string; variable?: Variable };

const TREE_WAS_SHOWN = 'target tree was shown';

export function activateDebugging(context: vscode.ExtensionContext): void {
  const debugging = new Debugging(context);
  context.subscriptions.push(
    debugging,
    vscode.debug.registerDebugAdapterTrackerFactory('*', { createDebugAdapterTracker: (one) => debugging.track(one) }),
    registerCommand('flashlens.inspectTarget', (argument?: MenuArgument) => debugging.inspect(argument)),
    registerCommand(SHOW_TARGET, (target: Target) => debugging.show(target)),
  );
}

class Debugging implements vscode.Disposable {
  private readonly sessions = new Map<string, Session>();
  private readonly panels = new Map<Target, vscode.WebviewPanel>();
  private readonly tree = new TargetTree();
  private targets: Target[] = [];
  private layoutWatcher?: vscode.Disposable;

  constructor(private readonly context: vscode.ExtensionContext) {}

  dispose(): void {
    vscode.Disposable.from(this.tree, ...this.targets).dispose();
    this.layoutWatcher?.dispose();
  }

  track(debug: vscode.DebugSession): vscode.DebugAdapterTracker {
    const session = new Session(debug);
    const { connection } = session;
    this.sessions.set(debug.id, session);
    // A restart keeps the session's id; starting the configuration again keeps its name.
    const isContinued = ({ session: old }: Target): boolean =>
      old.debug.id === debug.id || (old.connection.hasEnded && old.configuration === session.configuration);
    this.targets.find(isContinued)?.follow(session);
    void this.keepOnly(this.targets.filter((target) => target.state !== 'ended' || this.panels.has(target)));
    const end = (): void => {
      connection.end();
      if (this.sessions.get(debug.id) === session) this.sessions.delete(debug.id);
    };
    return {
      onWillReceiveMessage: (message) => connection.toAdapter(message),
      onDidSendMessage: (message) => connection.fromAdapter(message),
      onWillStopSession: end,
      onExit: end,
    };
  }

  async inspect(argument?: MenuArgument): Promise<void> {
    const session = this.sessionFor(argument?.sessionId);
    const target = this.targets.find((one) => one.session === session) ?? (await this.addTarget(session));
    this.show(target);
    await target.refresh();
    if (!canReadMemory(session.connection)) return;
    const variable = argument?.variable ?? (argument?.evaluateName || argument?.value ? argument : undefined);
    const frame = vscode.debug.activeStackItem;
    const frameId = frame?.session.id === session.debug.id && 'frameId' in frame ? frame.frameId : undefined;
    await (variable ? chooseVariable(target, variable, frameId) : askWhere(target)).catch((error: unknown) => {
      if (!(error instanceof Error && error.name === 'AbortError')) throw error;
      throw new InputError('The target moved on before the debugger answered. Try again while it is stopped.');
    });
  }

  show(target: Target): void {
    const open = this.panels.get(target);
    if (open) return open.reveal();
    const panel = openPanel(this.context, target);
    this.panels.set(target, panel);
    panel.onDidDispose(() => {
      this.panels.delete(target);
      if (target.state === 'ended') void this.keepOnly(this.targets.filter((one) => one !== target));
    });
  }

  private sessionFor(id = vscode.debug.activeDebugSession?.id): Session {
    if (id === undefined) throw new InputError('Start a debug session first; Inspect Target reads its flash.');
    const session = this.sessions.get(id);
    if (!session) throw new InputError('Flashlens did not see this debug session start. Restart the session.');
    return session;
  }

  private async addTarget(session: Session): Promise<Target> {
    const { workspaceState } = this.context;
    const key = `target layout ${session.configuration}`;
    const layout = workspaceState.get<string>(key);
    const target = new Target(session, layout ? { layout: vscode.Uri.parse(layout) } : undefined, (choice) => {
      if (!choice || 'layout' in choice) void workspaceState.update(key, choice?.layout.toString());
    });
    this.layoutWatcher ??= watch(LAYOUT_GLOB, () => this.targets.forEach((one) => void one.reload()));
    await this.keepOnly([...this.targets, target]);
    if (!workspaceState.get(TREE_WAS_SHOWN)) await this.tree.expand();
    void workspaceState.update(TREE_WAS_SHOWN, true);
    return target;
  }

  private keepOnly(targets: Target[]): Promise<void> {
    for (const target of this.targets) if (!targets.includes(target)) target.dispose();
    this.targets = targets;
    return this.tree.show(targets);
  }
}
