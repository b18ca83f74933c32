// Many dumps in one call, as for a box of returned units: a row for each, and the counts.
import { inspect, type Inspection } from '../analysis/inspect';
import type { Survey } from '../analysis/survey';
import { isError } from '../dump/problem';
import { count, formatAddress } from '../dump/words';
import { openDump, openLayout, type DumpOptions } from './inputs';
import { messageOf, print, printJson, reportFailure, type Style } from './terminal';
import { printRows, printText } from './wrap';

const STATES = {
  ok: 'ok',
  warning: 'warning',
  error: 'error',
  'no store': 'warning',
  unreadable: 'error',
} satisfies Record<string, Style>;

interface Line {
  file: string;
  state: keyof typeof STATES;
  /** Scheme, address and number of values. */
  store?: string[];
  verdict: string;
}

export interface Verb {
  /** What its JSON calls the list that a dump that cannot be read leaves empty. */
  list: 'regions' | 'candidates';
  /** Runs for every dump, before anything is printed; it may set the exit status. */
  examine?(found: Survey): Inspection[];
  json(file: string, found: Survey, inspections: Inspection[]): object;
  report(file: string, found: Survey, inspections: Inspection[]): void;
}

/** JSON lines, or the full report on one dump, or a table of many. One bad dump does not stop the others. */
export async function runBatch(files: readonly string[], options: DumpOptions, verb: Verb): Promise<void> {
  const isMany = files.length > 1;
  const layout =
    options.layout === undefined ? undefined : await openLayout(options.layout, isMany ? undefined : files[0]);
  const lines: Line[] = [];
  for (const file of files) {
    try {
      const found = openDump(file, layout, options);
      const inspections = verb.examine?.(found);
      if (options.json) printJson({ file, ...verb.json(file, found, inspections ?? []) });
      else if (isMany) lines.push(...linesOf(file, found, inspections ?? found.captures.map(inspect)));
      else verb.report(file, found, inspections ?? []);
    } catch (error) {
      reportFailure(file, error);
      const message = messageOf(error);
      lines.push({ file, state: 'unreadable', verdict: message });
      if (options.json)
        printJson({ file, findings: [{ code: 'dump.unusable', severity: 'error', message }], [verb.list]: [] });
    }
  }
  if (isMany && !options.json) printSummary(files.length, lines);
}

function linesOf(file: string, { dump, candidates }: Survey, inspections: Inspection[]): Line[] {
  const fault = dump.problems.find(isError);
  if (!inspections.length) {
    const isBroken = fault !== undefined && candidates !== undefined;
    return [{ file, state: isBroken ? 'unreadable' : 'no store', verdict: fault?.message ?? 'No store was found.' }];
  }
  return inspections.map(({ region, values, verdict }) => ({
    file,
    state: fault ? 'error' : verdict.level,
    store: [region.scheme, formatAddress(region.base), String(values.size)],
    verdict: fault && verdict.level !== 'error' ? `${fault.message} ${verdict.text}` : verdict.text,
  }));
}

function printSummary(dumps: number, lines: readonly Line[]): void {
  const heading = { cells: ['Dump', 'Scheme', 'Address', 'Values', 'State', 'Verdict'], style: 'strong' as const };
  const rows = lines.map(({ file, state, store = ['-', '-', '-'], verdict }) => ({
    cells: [file, ...store, state, verdict],
    style: state === 'ok' ? undefined : STATES[state],
  }));
  printRows([heading, ...rows], '');
  const tally = Object.keys(STATES).flatMap((state) => {
    const { length } = lines.filter((line) => line.state === state);
    return length ? `${state} ${length}` : [];
  });
  print();
  printText(`${count(dumps, 'dump')}: ${tally.join(', ')}.`, 'strong');
}
