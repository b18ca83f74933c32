// The view's end of the protocol.
import { signal } from '@preact/signals';
import type { Content, HostMessage, Requests, Sweeping } from './protocol';

export const vscode = acquireVsCodeApi<Record<string, unknown>>();

export const content = signal<Content>();
export const sweeping = signal<Sweeping>({});

const waiting = new Map<number, (result: never) => void>();
// Not from 0: a reply that was meant for this view before it was hidden must match nothing.
let nextId = Date.now();

/** Gives undefined if the host failed or was cancelled; it has told the user itself. */
export function ask<Name extends keyof Requests>(
  name: Name,
  ...args: Parameters<Requests[Name]>
): Promise<ReturnType<Requests[Name]> | undefined> {
  const id = nextId++;
  vscode.postMessage({ id, name, args });
  return new Promise((resolve) => waiting.set(id, resolve));
}

window.addEventListener('message', ({ data }: MessageEvent<HostMessage>) => {
  if (data.type === 'content') content.value = data.content;
  else if (data.type === 'sweeping') sweeping.value = data.sweeping;
  else if (data.type === 'reply') {
    waiting.get(data.id)?.(data.result as never);
    waiting.delete(data.id);
  }
});
