// Steps and boot rows that are well formed but cannot be meant.
import { count, listOf } from '../../../dump/words';
import { ParamError } from '../../params';
import { NEIGHBOURS, stepsOf, VERBS, type Action, type BootRow, type Description, type Path } from './description';

type Verb = (typeof VERBS)[number];

const COMPANIONS: Record<Verb, { needs?: keyof Action; takes: (keyof Action)[] }> = {
  erase: { takes: ['if', 'unless'] },
  mark: { needs: 'as', takes: ['as', 'if', 'unless'] },
  copy: { needs: 'to', takes: ['to', 'skip', 'order', 'if', 'unless'] },
  write: { takes: [] },
  fail: { takes: [] },
};

export function checkSteps(description: Description): void {
  const { boot, format, transfer = [], pageCount } = description;
  boot.forEach((row, index) => checkRow(row, index, description));
  for (const { step, path, row } of stepsOf(description)) {
    if (step !== 'format') {
      checkAction(step, path);
      checkPages(step, path, pageCount, !row || (row.when !== undefined && !Array.isArray(row.when)));
    } else if (!format) throw new ParamError(path, 'The description has no format. List its steps under format.');
  }
  const second = transfer.flatMap(({ write }, index) => (write === undefined ? [] : index)).at(1);
  if (second !== undefined) throw new ParamError(['transfer', second], 'A transfer writes the new record only once.');
}

function checkRow({ when, continue: goesOn }: BootRow, index: number, { boot, pageCount }: Description): void {
  if (Array.isArray(when) && when.length !== pageCount) {
    const message = `This lists ${count(when.length, 'state')} for ${pageCount} pages. Write any for a page that does not matter.`;
    throw new ParamError(['boot', index, 'when'], message);
  }
  if (!when && !goesOn && index < boot.length - 1) {
    throw new ParamError(['boot', index + 1], 'This row is never reached, because the one above it always applies.');
  }
}

function checkAction(action: Action, path: Path): void {
  const verbs = VERBS.filter((verb) => action[verb] !== undefined);
  if (!verbs.length) throw new ParamError(path, `A step needs one of ${listOf(VERBS)}.`);
  if (verbs.length > 1) throw new ParamError(path, `A step does one thing, but this has ${listOf(verbs)}.`);
  const [verb] = verbs;
  const { needs, takes } = COMPANIONS[verb];
  if (needs && action[needs] === undefined) {
    throw new ParamError(path, `${verb} needs ${needs}, with ${needs === 'as' ? 'a state' : 'a page'}.`);
  }
  const stray = (Object.keys(action) as (keyof Action)[]).find((name) => name !== verb && !takes.includes(name));
  if (stray) throw new ParamError([...path, stray], `${stray} does not go with ${verb}.`);
  if (verb === 'write' && path[0] !== 'transfer') {
    throw new ParamError(path, 'Only a transfer has a record waiting to be written.');
  }
}

function checkPages(action: Action, path: Path, pageCount: number, hasThis: boolean): void {
  const firstKeyOf = typeof action.skip === 'object' ? action.skip.firstKeyOf : undefined;
  const { erase, mark, copy, to, write } = action;
  for (const [name, page] of Object.entries({ erase, mark, copy, to, write, skip: firstKeyOf })) {
    if (typeof page === 'number' && page >= pageCount) {
      throw new ParamError([...path, name], `There is no page ${page}: the pages are 0 to ${pageCount - 1}.`);
    }
    if (!hasThis && typeof page === 'string' && (page in NEIGHBOURS || page === 'others')) {
      const message = `${page} has no meaning in a row whose when does not name this. Use a page’s number, or all.`;
      throw new ParamError([...path, name], message);
    }
  }
}
