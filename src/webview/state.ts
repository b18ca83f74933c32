// What the user has chosen. VS Code destroys a hidden view, so all of it is saved as it changes.
import { signal, type Signal } from '@preact/signals';
import type { Span } from '../flash/image';
import { vscode } from './host';

const saved = vscode.getState() ?? {};

export function remember(name: string, value: unknown): void {
  saved[name] = value;
  vscode.setState(saved);
}

export function recall<T>(name: string, otherwise: T): T {
  return (saved[name] as T | undefined) ?? otherwise;
}

export function lasting<T>(name: string, initial: T): Signal<T> {
  const one = signal(recall(name, initial));
  one.subscribe((value) => remember(name, value));
  return one;
}

export type Tab = 'Pages' | 'Values' | 'Findings' | 'Changes' | 'Notes' | 'Scheme';
export type Tool = 'recovery' | 'rescue' | 'sweep';

/** By place and not by object, so that it outlives a reload or a step. */
export interface Selection extends Span {
  kind: 'page' | 'record' | 'field' | 'bytes';
}

export const regionIndex = lasting('region', 0);
export const tab = lasting<Tab>('tab', 'Pages');
export const tool = lasting<Tool | undefined>('tool', undefined);
/** How many of the boot's operations have been applied, while the recovery is open. */
export const step = lasting('step', 0);
export const filterText = lasting('filter', '');
export const filterStatus = lasting('status', '');
export const selection = lasting<Selection | undefined>('selection', undefined);
/** The rows that the user has opened or closed, by id. */
export const toggled = lasting<Record<string, boolean>>('toggled', {});

/** The user's changes for the clean image: a key, and its value in hex or null to leave it out. */
export const edits = lasting<[string, string | null][]>('edits', []);

export function setOpen(id: string, open: boolean): void {
  if (toggled.value[id] !== open) toggled.value = { ...toggled.value, [id]: open };
}
