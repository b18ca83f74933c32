import * as vscode from 'vscode';
import { InputError } from '../dump/problem';
import { printable } from '../dump/words';

export function messageOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  return `Flashlens failed unexpectedly: ${error instanceof Error ? error.message : String(error)}`;
}

/** Notifications and prompts turn `[text](link)` into a link, and `$(name)` into an icon. */
export function plain(text: string): string {
  return printable(text).replaceAll('](', ']\u200a(').replaceAll('$(', '$\u200a(');
}

/** Runs what a user asked for. A failure becomes a notification, and gives undefined. */
export async function guarded<T>(work: () => T | PromiseLike<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof vscode.CancellationError)) void vscode.window.showErrorMessage(plain(messageOf(error)));
    return undefined;
  }
}

/** Waits for a prompt; if the user dismisses it, the whole action ends quietly. */
export async function answered<T>(prompt: PromiseLike<T | undefined>): Promise<T> {
  const answer = await prompt;
  if (answer === undefined) throw new vscode.CancellationError();
  return answer;
}

export function registerCommand<Args extends unknown[]>(
  id: string,
  run: (...args: Args) => unknown,
): vscode.Disposable {
  return vscode.commands.registerCommand(id, (...args: Args) => guarded(() => run(...args)));
}
