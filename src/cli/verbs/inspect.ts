import { Command } from 'commander';
import { inspect, type Inspection } from '../../analysis/inspect';
import { inspectionJson } from '../../analysis/json';
import { surveyFindings, type Survey } from '../../analysis/survey';
import { runBatch } from '../batch';
import { printClosing, printRunnersUp } from '../detection';
import type { DumpOptions } from '../inputs';
import { notesOn } from '../notes';
import { AS_JSON, AT, BYTE_ORDER, LAYOUT } from '../options';
import {
  printFindings,
  printHeading,
  printNoStore,
  printNotes,
  printPages,
  printValues,
  printVerdict,
} from '../report';
import { EXIT, noteFindings, print } from '../terminal';

const MOST_RUNNERS_UP = 2;

export const command = new Command('inspect')
  .description('show what is stored, what is wrong and what the next boot will do')
  .argument('<dump...>', 'one gives a full report; several give a table')
  .addOption(LAYOUT)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .action(run);

async function run(files: string[], options: DumpOptions): Promise<void> {
  await runBatch(files, options, {
    list: 'regions',
    examine,
    json: (file, found, inspections) => ({
      findings: [...found.dump.problems, ...surveyFindings(found)],
      notes: notesOn(file),
      regions: inspections.map(inspectionJson),
    }),
    report(file, found, inspections) {
      printNoStore(file, found);
      inspections.forEach((inspection, i) => {
        if (i) print();
        printHeading(file, inspection.region);
        for (const printPart of [printVerdict, printPages, printValues, printFindings]) printPart(inspection);
      });
      printNotes(notesOn(file));
      printRunnersUp(found, MOST_RUNNERS_UP);
      printClosing(file, found, options);
    },
  });
}

/** With no store the job is not done, so that a script cannot take the dump for a healthy one. */
function examine({ captures }: Survey): Inspection[] {
  if (!captures.length) process.exitCode = EXIT.failed;
  const inspections = captures.map(inspect);
  for (const { findings } of inspections) noteFindings(findings);
  return inspections;
}
