import path from 'node:path';
import { Command } from 'commander';
import { valuesCsv, valuesJsonText } from '../../analysis/export/values';
import { htmlReport } from '../../analysis/export/report';
import { inspect } from '../../analysis/inspect';
import { InputError } from '../../dump/problem';
import { writeFile } from '../files';
import { forEachDump, type DumpOptions } from '../inputs';
import { notesOn } from '../notes';
import { AT, BYTE_ORDER, LAYOUT } from '../options';
import { AlreadyReported, FileError, noteFindings } from '../terminal';

const FORMS = new Map(
  Object.entries({ '.csv': valuesCsv, '.json': valuesJsonText, '.html': htmlReport, '.htm': htmlReport }),
);

export const command = new Command('export')
  .description('save the values as CSV or JSON, or a report as HTML')
  .argument('<dump>')
  .requiredOption('--out <file>', 'a .csv, .json or .html file')
  .addOption(LAYOUT)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .action(run);

async function run(file: string, options: DumpOptions & { out: string }): Promise<void> {
  const form = FORMS.get(path.extname(options.out).toLowerCase());
  if (!form) throw new FileError(options.out, 'The name must end in .csv, .json or .html, which picks the form.');
  await forEachDump([file], options, (_, { dump, captures }) => {
    if (!captures.length && options.layout) throw new AlreadyReported();
    if (!captures.length) throw new InputError('No store was detected in it. Give a layout with --layout.');
    const inspections = captures.map(inspect);
    for (const { findings } of inspections) noteFindings(findings);
    writeFile(options.out, form(path.basename(file), inspections, notesOn(file), dump.problems));
  });
}
