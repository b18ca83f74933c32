import { Command } from 'commander';
import { candidateJson } from '../../analysis/detect';
import { forEachDump, type DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER } from '../options';
import { printHeading, printNoStore } from '../report';
import { printJson } from '../terminal';

export const command = new Command('detect')
  .description('find the stores in a dump, with no layout')
  .argument('<dump...>')
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .action(run);

async function run(files: string[], options: DumpOptions): Promise<void> {
  await forEachDump(files, options, (file, found) => {
    const { dump, captures, candidates = [] } = found;
    if (options.json) return printJson({ file, findings: dump.problems, candidates: candidates.map(candidateJson) });
    printNoStore(file, found);
    for (const { region } of captures) printHeading(file, region);
  });
}
