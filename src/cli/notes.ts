import fs from 'node:fs';
import { notesName, parseNotes, type Note } from '../layout/notes';
import { readFile } from './files';
import { noteFindings, reportFailure, reportProblems } from './terminal';

/** The notes beside a dump. What is wrong with them is said, and stops nothing. */
export function notesOn(dump: string): Note[] {
  const file = notesName(dump);
  if (!fs.existsSync(file)) return [];
  try {
    const { notes, problems } = parseNotes(readFile(file));
    reportProblems(file, problems);
    noteFindings(problems);
    return notes;
  } catch (error) {
    reportFailure(file, error);
    return [];
  }
}
