import type * as vscode from 'vscode';
import type { Region } from '../../layout/region';
import type { Content, Notice } from '../../webview/protocol';

export interface Action {
  label: string;
  run(): unknown;
}

export interface ActiveNotice extends Notice {
  actions?: Action[];
}

export interface Presentation extends Omit<Content, 'notices' | 'undoable'> {
  notices: ActiveNotice[];
  /** The subject's own entries in the "More actions" menu. */
  actions: Action[];
  /** The layout that placed the regions. Without one, the inspector offers to save them as one. */
  layout?: vscode.Uri;
}

/** What an inspector looks at: a file, pasted text, or the target of a debug session. */
export interface Subject extends vscode.Disposable {
  /** Saved images and layouts are named after this, and go beside it. It need not exist. */
  readonly home: vscode.Uri;
  /** The files that the bytes come from. None is ever written; notes go beside the first. */
  readonly files: readonly vscode.Uri[];
  readonly onDidPresent: vscode.Event<Presentation>;
  /** Looks for layouts again, and presents anew. */
  reload(): Promise<void>;
  /** From now on shows this layout's regions, or these regions in place of any layout's. */
  use(choice: { layout: vscode.Uri } | { regions: Region[] }): Promise<void>;
  showStop?(id: number, baseline?: number): void;
}
