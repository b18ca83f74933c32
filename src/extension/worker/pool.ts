import path from 'node:path';
import { Worker } from 'node:worker_threads';
import * as vscode from 'vscode';
import { InputError } from '../../dump/problem';
import type { Jobs, WorkerMessage } from './jobs';

export interface JobOptions {
  token?: vscode.CancellationToken;
  onProgress?(fraction: number): void;
}

type Input<Name extends keyof Jobs> = Parameters<Jobs[Name]>[0];

/** One worker is kept for the next job, which saves its start-up. */
let idle: Worker | undefined;

function startWorker(): Worker {
  const worker = new Worker(path.join(__dirname, 'worker.js'));
  // One that dies between jobs must not be handed the next.
  worker.on('error', () => undefined).on('exit', () => idle === worker && (idle = undefined));
  return worker;
}

function takeWorker(): Worker {
  const worker = idle ?? startWorker();
  idle = undefined;
  return worker;
}

/** Cancelling ends the worker, so a job needs no checks of its own. */
export function runJob<Name extends keyof Jobs>(
  name: Name,
  input: Input<Name>,
  { token, onProgress }: JobOptions = {},
): Promise<ReturnType<Jobs[Name]>> {
  if (token?.isCancellationRequested) return Promise.reject(new vscode.CancellationError());
  const worker = takeWorker();
  return new Promise((resolve, reject) => {
    const release = (reusable: boolean): void => {
      cancellation?.dispose();
      worker.off('message', onMessage).off('error', onCrash).off('exit', onCrash);
      if (reusable && !idle) idle = worker;
      else void worker.terminate();
    };
    const onMessage = (message: WorkerMessage): void => {
      if ('fraction' in message) return onProgress?.(message.fraction);
      release(true);
      if ('result' in message) resolve(message.result as ReturnType<Jobs[Name]>);
      else reject(message.isInputError ? new InputError(message.failure) : new Error(message.failure));
    };
    const onCrash = (cause: Error | number): void => {
      release(false);
      const why = cause instanceof Error ? cause.message : `exit code ${cause}`;
      reject(new InputError(`The background worker stopped (${why}). No file was changed; try again.`));
    };
    const cancellation = token?.onCancellationRequested(() => {
      release(false);
      reject(new vscode.CancellationError());
    });
    worker.on('message', onMessage).on('error', onCrash).on('exit', onCrash);
    worker.postMessage({ name, input });
  });
}

/** Runs a job under a notification that shows its progress and can cancel it. */
export async function runJobVisibly<Name extends keyof Jobs>(
  title: string,
  name: Name,
  input: Input<Name>,
): Promise<ReturnType<Jobs[Name]>> {
  const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    let shown = 0;
    const onProgress = (fraction: number): void => {
      progress.report({ increment: 100 * (fraction - shown) });
      shown = fraction;
    };
    return runJob(name, input, { token, onProgress });
  });
}

export function stopWorkers(): void {
  void idle?.terminate();
  idle = undefined;
}
