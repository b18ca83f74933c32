// Names that the description uses but does not define. As zod's own kind of issue, they get a "did you mean" and a fix.
import { catchAllState, entriesOf, nameOf, stepsOf, WILDCARDS, type Description, type Path } from './description';

type Use = [name: string, path: Path];
type Issue = { code: 'invalid_value'; values: string[]; input: string; path: Path };

export function unknownNames(description: Description): Issue[] {
  const { states, record, read, write, boot } = description;
  const actions = stepsOf(description).flatMap(({ step, path }) => (step === 'format' ? [] : { ...step, path }));

  const fieldUses = [
    ...record.flatMap(({ covers }, i) => entriesOf(covers, ['record', i, 'covers'])),
    ...entriesOf(read.freeIfErased, ['read', 'freeIfErased']),
    ...entriesOf(write.order, ['write', 'order']).flatMap(([group, path]) => entriesOf(group, path)),
  ];
  const conditions = [
    ...boot.flatMap(({ when = [] }, row) =>
      Object.entries(when).flatMap(([page, one]) => entriesOf(one, ['boot', row, 'when', keyOf(page)])),
    ),
    ...actions.flatMap((one) => entriesOf(one.if, [...one.path, 'if'])),
    ...actions.flatMap((one) => entriesOf(one.unless, [...one.path, 'unless'])),
  ];
  const marks = actions.flatMap((one) => entriesOf(one.as, [...one.path, 'as']));
  const markable = Object.keys(states).filter((name) => states[name].value !== undefined);
  return [
    ...strangers(fieldUses, record.map(nameOf)),
    ...strangers(conditions, [...Object.keys(states), catchAllState(description), ...WILDCARDS]),
    ...(markable.length ? strangers(marks, markable) : []),
  ];
}

function keyOf(page: string): string | number {
  return /^\d/.test(page) ? Number(page) : page;
}

function strangers(uses: Use[], names: string[]): Issue[] {
  const known = new Set(names);
  const values = [...known];
  return uses.flatMap(([input, path]) => (known.has(input) ? [] : { code: 'invalid_value', values, input, path }));
}
