import * as vscode from 'vscode';
import { equalBytes } from '../../dump/bytes';
import { InputError } from '../../dump/problem';
import { decodeText, wideEncoding } from '../../dump/text';
import { nameOf, readIfPresent, sameUri, writeFile } from './files';

interface Edit {
  label: string;
  uri: vscode.Uri;
  before?: Uint8Array;
  after: Uint8Array;
}

/** Undoable edits of layouts and notes. Each starts from the file as it is now, so no outside change is lost. */
export class Edits {
  private readonly done: Edit[] = [];

  get undoable(): string | undefined {
    return this.done.at(-1)?.label;
  }

  /** `change` gets an empty text if there is no file yet. */
  async apply(label: string, uri: vscode.Uri, change: (text: string) => string): Promise<void> {
    const before = await readSaved(uri);
    try {
      const after = new TextEncoder().encode(change(before ? exactText(before) : ''));
      await writeFile(uri, after);
      this.done.push({ label, uri, before, after });
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${nameOf(uri)} was not changed. ${error.message}`) : error;
    }
  }

  async undo(): Promise<void> {
    const edit = this.done.at(-1);
    if (!edit) return;
    const present = await readSaved(edit.uri);
    this.done.pop();
    if (!equalBytes(present, edit.after)) {
      throw new InputError(`${nameOf(edit.uri)} has been changed since, so the edit was not undone.`);
    }
    await (edit.before ? writeFile(edit.uri, edit.before) : vscode.workspace.fs.delete(edit.uri));
  }
}

async function readSaved(uri: vscode.Uri): Promise<Uint8Array | undefined> {
  if (vscode.workspace.textDocuments.some((document) => document.isDirty && sameUri(document.uri, uri))) {
    throw new InputError(`${nameOf(uri)} has unsaved changes. Save it first.`);
  }
  return readIfPresent(uri);
}

/** UTF-8 keeps its line ends and its byte-order mark; any other encoding becomes UTF-8. */
function exactText(bytes: Uint8Array): string {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  return wideEncoding(bytes) || text.includes('\ufffd') ? decodeText(bytes) : text;
}
