import { Command } from 'commander';
import type { Capture } from '../../analysis/capture';
import { totalLength } from '../../analysis/decode';
import { changesJson, describeChanges, diff, valueChanges, type Changes } from '../../analysis/diff';
import { inspect, type Inspection } from '../../analysis/inspect';
import { survey, type Survey } from '../../analysis/survey';
import { InputError } from '../../dump/problem';
import { count, formatAddress, formatBytes, formatRange } from '../../dump/words';
import type { LoadedLayout } from '../../layout/load';
import { keyName } from '../../layout/values/describe';
import { openDump, openLayout, type DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER, LAYOUT } from '../options';
import { printHeading, printSection } from '../report';
import { AlreadyReported, FileError, noteFindings, print, printJson } from '../terminal';

const MOST_SPANS = 12;

type Side = Survey & { file: string };

export const command = new Command('diff')
  .description('compare two dumps: values, page states and bytes')
  .argument('<before>')
  .argument('<after>')
  .addOption(LAYOUT)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .action(run);

async function run(beforeFile: string, afterFile: string, options: DumpOptions): Promise<void> {
  const layout = options.layout === undefined ? undefined : await openLayout(options.layout, afterFile);
  const [before, after] = [beforeFile, afterFile].map((file) => openSide(file, layout, options));
  const pairs = layout ? pairByName(before, after) : pairDetected(before, after);
  if (!pairs.length && layout) throw new AlreadyReported();
  if (!pairs.length) throw new InputError('No store was detected in either dump. Give a layout with --layout.');

  const results = pairs.map((pair) => {
    const [was, is] = pair.map(inspect);
    noteFindings([...was.findings, ...is.findings]);
    return { was, is, changes: diff(was, is) };
  });
  if (options.json) {
    const regions = results.map(({ was, is, changes }) => ({
      ...changesJson(changes),
      verdicts: { before: was.verdict, after: is.verdict },
    }));
    const findings = [before, after].flatMap(({ file, dump }) => dump.problems.map((one) => ({ file, ...one })));
    return printJson({ before: beforeFile, after: afterFile, findings, regions });
  }
  for (const [index, { was, is, changes }] of results.entries()) {
    if (index) print();
    printHeading(`${beforeFile} → ${afterFile}`, is.region);
    printChanges(was, is, changes);
  }
}

/** With two dumps, an error has to say which one it is about. */
function about<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError && error.constructor === InputError ? new FileError(file, error.message) : error;
  }
}

function openSide(file: string, layout: LoadedLayout | undefined, options: DumpOptions): Side {
  return { file, ...about(file, () => openDump(file, layout, options)) };
}

function pairByName(before: Side, after: Side): Capture[][] {
  return after.captures.flatMap((is) => {
    const was = before.captures.find(({ region }) => region === is.region);
    return was ? [[was, is]] : [];
  });
}

/** A store that only one dump shows, the other being blank or damaged there, is read from the same place in both. */
function pairDetected(before: Side, after: Side): Capture[][] {
  const isPlaced = [before, after].every(({ dump }) => dump.addresses === 'flash');
  const unpaired = new Set(before.captures);
  const pairs = after.captures.map((is) => {
    const alike = [...unpaired].filter(({ region }) => region.scheme === is.region.scheme);
    const isOnly = !isPlaced && alike.length === 1 && after.captures.length === 1;
    const was = alike.find(({ region }) => isOnly || region.base === is.region.base);
    if (was) unpaired.delete(was);
    return [was ?? sameStoreIn(before, is, after), is];
  });
  return [...pairs, ...Array.from(unpaired, (was) => [was, sameStoreIn(after, was, before)])];
}

function sameStoreIn({ file, dump }: Side, { region }: Capture, source: Side): Capture {
  const [capture] = about(file, () => survey(dump, { regions: [region] })).captures;
  if (capture) return capture;
  throw new FileError(
    file,
    `It has nothing at ${formatRange(region.base, region.size)}, where ${source.file} has a store.`,
  );
}

function printChanges(was: Inspection, is: Inspection, changes: Changes): void {
  const { region, pages, bytes, uncertain } = changes;
  print();
  print(describeChanges(changes, 110), 'strong');
  print(`Before: ${was.verdict.text}`, was.verdict.level);
  print(`After:  ${is.verdict.text}`, is.verdict.level);
  const unsure = uncertain.map((key) => [keyName(region, key), 'cannot be compared: a dump lacks some of its bytes']);
  printSection('Values', [...valueChanges(changes), ...unsure]);
  printSection(
    'Pages',
    pages.map(({ name, offset, before, after }) => [name, formatAddress(region.base + offset), `${before} → ${after}`]),
  );
  const rows = bytes.map(({ offset, length }) => {
    const [old, now] = [was, is].map((side) => formatBytes(side.bytes.subarray(offset, offset + length), 8));
    return [formatRange(region.base + offset, length), old, `→ ${now}`];
  });
  printSection(`${count(totalLength(bytes), 'byte')} changed`, rows, MOST_SPANS);
}
