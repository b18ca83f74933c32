import * as vscode from 'vscode';
import type { Range } from '../../dump/memory';
import { formatRange } from '../../dump/words';
import { addNote, changeNote, notesName, removeNote, type Note } from '../../layout/notes';
import { answered } from '../messages';
import { beside, nameOf } from '../workspace/files';
import type { Desk } from './inspector';

export function notesUri(dump: vscode.Uri): vscode.Uri {
  return beside(dump, notesName(nameOf(dump)));
}

function askText({ address, length }: Range, value?: string): Promise<string> {
  const validateInput = (text: string): string | undefined => (text.trim() ? undefined : 'A note needs some text.');
  const title = `Note on ${formatRange(address, length)}`;
  return answered(vscode.window.showInputBox({ title, value, validateInput, ignoreFocusOut: true }));
}

export async function addNoteOn(desk: Desk, range: Range): Promise<void> {
  const note = { ...range, text: await askText(range) };
  await desk.edit('add a note', notesUri(desk.subject.files[0]), (text) => addNote(text, note));
}

export async function editNote(desk: Desk, note: Note): Promise<void> {
  // An input box has one line, so a note's line ends pass through it as a sign.
  const typed = await askText(note, note.text.replaceAll('\n', '⏎'));
  const changed = { ...note, text: typed.replaceAll('⏎', '\n') };
  await desk.edit('edit a note', notesUri(desk.subject.files[0]), (text) => changeNote(text, note, changed));
}

export function deleteNote(desk: Desk, note: Note): Promise<void> {
  return desk.edit('delete a note', notesUri(desk.subject.files[0]), (text) => removeNote(text, note));
}
