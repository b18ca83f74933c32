import { Command } from 'commander';
import { inspect } from '../../analysis/inspect';
import { inspectionJson } from '../../analysis/json';
import { forEachDump, type DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER, LAYOUT } from '../options';
import { printFindings, printHeading, printPages, printValues, printVerdict } from '../report';
import { noteFindings, printJson } from '../terminal';

export const command = new Command('inspect')
  .description('show what is stored, what is wrong and what the next boot will do')
  .argument('<dump...>')
  .addOption(LAYOUT)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .action(run);

async function run(files: string[], options: DumpOptions): Promise<void> {
  await forEachDump(files, options, (file, { dump, captures }) => {
    const inspections = captures.map(inspect);
    for (const { findings } of inspections) noteFindings(findings);
    if (options.json) return printJson({ file, findings: dump.problems, regions: inspections.map(inspectionJson) });
    for (const inspection of inspections) {
      printHeading(file, inspection.region);
      printVerdict(inspection);
      printPages(inspection);
      printValues(inspection);
      printFindings(inspection);
    }
  });
}
