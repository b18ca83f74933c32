// The words for what the driver does: steps, and the boot table.
import * as z from 'zod';
import { integer } from '../../params';
import { NEIGHBOURS, type Action, type BootRow, type Condition, type Neighbour } from './description';
import { nameSchema } from './fieldSchemas';

// With these limits and no loops in the language, every call of the driver ends.
const MOST_STEPS = 16;
const MOST_ROWS = 64;

const RESULTS = ['ok', 'hang', 'crash', 'unspecified'];

export function errorName(): z.ZodType<string> {
  return nameSchema().refine((name) => !RESULTS.includes(name), 'Flashlens has its own use for this word.');
}

function condition(): z.ZodType<Condition> {
  return z.union([z.string(), z.array(z.string()).min(1).max(MOST_ROWS)]);
}

function action(): z.ZodType<Action> {
  const neighbours = Object.keys(NEIGHBOURS) as Neighbour[];
  const page = z.union([z.enum(neighbours), integer()]);
  const pages = z.union([z.enum([...neighbours, 'others', 'all']), integer()]);
  return z
    .strictObject({
      erase: pages.describe('Erases these pages, lowest first.'),
      mark: pages.describe('Programs a state into the header of these pages.'),
      as: z.string().describe('With mark: the state.'),
      copy: page.describe('Copies the winning record of each key from this page.'),
      to: page.describe('With copy: the page that takes the records.'),
      skip: z
        .union([
          z.literal('present'),
          z.strictObject({ firstKeyOf: page.describe('The page whose first slot names the key to leave out.') }),
        ])
        .describe('With copy: leaves out the keys that are present in the other page already, or one key.'),
      order: z
        .enum(['first-written', 'ascending', 'key-table'])
        .describe('With copy: the order of the keys. Default: key-table if keys is given, otherwise first-written.'),
      write: page.describe(
        'In a transfer: puts the record that did not fit into this page. Later copies skip its key.',
      ),
      fail: errorName().describe('Ends the call with this error.'),
      if: condition().describe('Does the step only to a page in one of these states; blank means wholly erased.'),
      unless: condition().describe('Leaves out a page in one of these states; blank means wholly erased.'),
    })
    .partial();
}

export function actionsSchema(): z.ZodType<Action[]> {
  return z.array(action()).min(1).max(MOST_STEPS);
}

export function bootSchema(): z.ZodType<BootRow[]> {
  const byRing = z.strictObject({
    this: condition().describe('The state of some page. Each is tried: the newest first, or else from page 0 up.'),
    next: condition().optional().describe('The state of the page after it; page 0 follows the last.'),
    afterNext: condition().optional().describe('The state of the page after the next.'),
    previous: condition().optional().describe('The state of the page before it.'),
    others: condition().optional().describe('The state of every page that this row does not name.'),
  });
  const row = z.strictObject({
    when: z
      .union([byRing, z.array(condition())])
      .optional()
      .describe(
        'The states, as { this, next, ... } or as a list from page 0 up. Each is a state, a list of states, any or blank. Default: the row always applies.',
      ),
    do: z
      .array(z.union([z.literal('format'), action()]))
      .max(MOST_STEPS)
      .describe('The steps, in order; [] for none. The step format runs the steps under format.'),
    why: z.string().min(1).max(200).optional().describe('The reason to show with each operation, as a clause.'),
    continue: z.boolean().optional().describe('Whether the rows below are then tried too, on the new states.'),
  });
  return z.array(row).max(MOST_ROWS);
}
