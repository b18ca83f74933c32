import * as vscode from 'vscode';
import type { Range } from '../../dump/memory';
import { plain } from '../messages';
import type { Halt } from './adapter/connection';
import { readMemory, type Reading } from './adapter/readMemory';

/** A notification at every step would be a nuisance, so only a slow read gets one. */
const QUIET_MS = 1000;

/** Rejects with a `CancellationError` if the user cancels. */
export async function readWithProgress(
  name: string,
  halt: Halt,
  ranges: Range[],
  signal: AbortSignal,
): Promise<Reading> {
  const cancelling = new AbortController();
  let report: ((fraction: number) => void) | undefined;
  const reading = readMemory(halt, ranges, {
    signal: AbortSignal.any([signal, cancelling.signal]),
    onProgress: (fraction) => report?.(fraction),
  });
  const timer = setTimeout(() => {
    const title = plain(`Reading the flash of ${name}`);
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      let shown = 0;
      report = (fraction) => {
        progress.report({ increment: 100 * (fraction - shown) });
        shown = fraction;
      };
      token.onCancellationRequested(() => cancelling.abort(new vscode.CancellationError()));
      return reading.catch(() => undefined);
    });
  }, QUIET_MS);
  return reading.finally(() => clearTimeout(timer));
}
