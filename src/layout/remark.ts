// What is wrong with a value in a YAML file, said by its path, so that checks need know nothing of lines.
import { distance } from 'fastest-levenshtein';
import type { Problem } from '../dump/problem';

export type Path = readonly PropertyKey[];

/** The value at a path, or the key in front of it. */
export interface Target {
  path: Path;
  onKey?: boolean;
}

export interface Fix {
  title: string;
  /** `text` is YAML. A value that the file lacks is added. */
  changes: (Target & { text: string })[];
}

export type Remark = Omit<Problem, 'line' | 'column'> & Target & { fixes?: Fix[] };

/** The known word that a mistyped one most likely stands for. */
export function nearest(typed: string, known: Iterable<string>): string | undefined {
  const word = typed.toLowerCase();
  const sorted = (text: string): string => [...text].sort().join('');
  let best: string | undefined;
  let least = Math.min(Math.floor(word.length / 3), 5) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    // Two swapped letters are one slip, though two edits.
    const apart = distance(word, candidate.toLowerCase()) - Number(sorted(word) === sorted(candidate.toLowerCase()));
    if (apart < least) [best, least] = [candidate, apart];
  }
  return best;
}

/** Ends a message with "Did you mean …?" and offers that as a fix; with no word to offer, ends it with `otherwise`. */
export function suggesting(
  target: Target,
  message: string,
  word: string | undefined,
  otherwise = '',
): Target & Pick<Remark, 'message' | 'fixes'> {
  if (word === undefined) return { ...target, message: `${message} ${otherwise}`.trimEnd() };
  const text = /^[a-z_][\w./-]*$/i.test(word) ? word : JSON.stringify(word);
  const fixes = [{ title: `Change to ${word}`, changes: [{ ...target, text }] }];
  return { ...target, message: `${message} Did you mean ${word}?`, fixes };
}
