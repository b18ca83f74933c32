import { Command } from 'commander';
import { inspect, type Inspection } from '../../analysis/inspect';
import { recoveryJson } from '../../analysis/json';
import { InputError } from '../../dump/problem';
import { formatAddress, formatBytes, formatSize } from '../../dump/words';
import { writeFile } from '../files';
import { forEachDump, type DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER, LAYOUT } from '../options';
import { printHeading, printSection, printVerdict } from '../report';
import { noteFindings, printJson } from '../terminal';

export const command = new Command('recover')
  .description('run the driver’s boot on a copy, step by step')
  .argument('<dump...>')
  .addOption(LAYOUT)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .option('--out <file>', 'save the image after the boot')
  .action(run);

async function run(files: string[], options: DumpOptions & { out?: string }): Promise<void> {
  if (options.out && files.length > 1) throw new InputError('--out takes one dump at a time.');
  await forEachDump(files, options, (file, { dump, captures }) => {
    const inspections = captures.map(inspect);
    for (const { findings } of inspections) noteFindings(findings);
    if (options.out) writeFile(options.out, inspections[0].boot.bytes);
    if (options.json) return printJson({ file, findings: dump.problems, regions: inspections.map(recoveryJson) });
    for (const inspection of inspections) {
      printHeading(file, inspection.region);
      printVerdict(inspection);
      printSteps(inspection);
    }
  });
}

function printSteps({ region, boot }: Inspection): void {
  const rows = boot.operations.map((operation, index) => [
    `${index + 1}.`,
    operation.op,
    formatAddress(region.base + operation.offset),
    operation.op === 'erase' ? formatSize(operation.length) : formatBytes(operation.data, 8),
    operation.why,
  ]);
  printSection('What the driver does', rows);
}
