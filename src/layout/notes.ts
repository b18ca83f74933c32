// Notes on the bytes of one dump, kept in a file beside it.
import * as z from 'zod';
import { InputError } from '../dump/problem';
import { integer } from '../schemes/params';
import { applyPatch, Patch, patchAt, refuseErrors } from './patch';
import { Hex } from './render';
import { newlineOf } from './splicer';
import { YamlFile, type TextProblem } from './yaml';

export interface Note {
  address: number;
  length: number;
  text: string;
}

const VERSION = 1;
const OPTIONS = { kind: 'notes', verbatim: ['text'] };

// Other fields, such as an author, are the user's own.
const fileSchema = z.looseObject({ version: z.literal(VERSION).optional(), notes: z.array(z.unknown()).nullable() });
const noteSchema = z.object({ address: integer(), length: integer(1).default(1), text: z.string() });

export function notesName(dumpName: string): string {
  return `${dumpName}.notes.yaml`;
}

/** The notes that are right, in the file's order, and what is wrong with the rest. */
export function parseNotes(file: string | Uint8Array): { notes: Note[]; problems: TextProblem[] } {
  const yaml = new YamlFile(file, OPTIONS);
  return { notes: readNotes(yaml), problems: yaml.problems };
}

function readNotes(yaml: YamlFile): Note[] {
  if (!yaml.root || yaml.root.value === null) return [];
  const version = yaml.at(['version'])?.value;
  if (typeof version === 'number' && version > VERSION) {
    const message = `These notes are of version ${version}, and this Flashlens reads version ${VERSION}. Update Flashlens.`;
    yaml.report({ code: 'notes.newer-version', severity: 'error', message, path: ['version'] });
    return [];
  }
  yaml.check(fileSchema);
  const entries = yaml.at(['notes'])?.value;
  return Array.isArray(entries) ? entries.flatMap((_, index) => yaml.check(noteSchema, ['notes', index]) ?? []) : [];
}

/** `text` is empty when there is no file yet. */
export function addNote(text: string, note: Note): string {
  const { length } = notesToEdit(text);
  const entry = fieldsFor(note);
  const started = new YamlFile(text, OPTIONS).root?.value === null ? withHeading(text) : text;
  return applyPatch(started, length ? patchAt(['notes', length], entry) : patchAt(['notes'], [entry]), OPTIONS);
}

export function changeNote(text: string, note: Note, changed: Note): string {
  const differing = Object.entries(fieldsFor(changed)).filter(
    ([field]) => changed[field as keyof Note] !== note[field as keyof Note],
  );
  return applyPatch(text, patchAt(['notes', indexOf(text, note)], new Patch(differing)), OPTIONS);
}

export function removeNote(text: string, note: Note): string {
  return applyPatch(text, patchAt(['notes', indexOf(text, note)], undefined), OPTIONS);
}

function withHeading(text: string): string {
  const newline = newlineOf(text);
  const gap = /[^\n\ufeff]$/.test(text) ? newline : '';
  return `${text}${gap}version: ${VERSION}${newline}notes:${newline}`;
}

function fieldsFor(note: Note): object {
  const { data } = noteSchema.safeParse(note);
  if (!data) throw new InputError('A note needs an address, a length of at least one byte, and a text.');
  return { ...data, address: new Hex(data.address) };
}

function notesToEdit(text: string): Note[] {
  const { notes, problems } = parseNotes(text);
  refuseErrors(problems, 'The notes file has an error, so it is left as it is.');
  return notes;
}

/** By what it says, not by its position, which an edit from outside may have shifted. */
function indexOf(text: string, note: Note): number {
  const isIt = (one: Note): boolean =>
    one.address === note.address && one.length === note.length && one.text === note.text;
  const index = notesToEdit(text).findIndex(isIt);
  if (index < 0)
    throw new InputError('This note is no longer in the notes file as it was shown; the file has changed.');
  return index;
}
