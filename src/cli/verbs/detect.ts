import fs from 'node:fs';
import { Command } from 'commander';
import { candidateJson } from '../../analysis/detect';
import { surveyFindings, type Survey } from '../../analysis/survey';
import { InputError } from '../../dump/problem';
import { layoutText, styledParams } from '../../layout/edit';
import type { Region } from '../../layout/region';
import { inline } from '../../layout/render';
import { runBatch } from '../batch';
import { printClosing, printRunnersUp } from '../detection';
import { writeFile } from '../files';
import type { DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER } from '../options';
import { printHeading, printNoStore } from '../report';
import { FileError, print, reportFailure } from '../terminal';
import { printText } from '../wrap';

type Options = DumpOptions & { save?: string };

export const command = new Command('detect')
  .description('find the stores in a dump, with no layout')
  .argument('<dump...>', 'one gives the reasons and the runners-up; several give a table')
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .option('--save <file>', 'write what was found as a new *.flash.yaml')
  .action(run);

async function run(files: string[], options: Options): Promise<void> {
  const { save } = options;
  if (save !== undefined && files.length > 1) throw new InputError('--save takes one dump at a time.');
  await runBatch(files, options, {
    list: 'candidates',
    json: (_, found) => ({
      findings: [...found.dump.problems, ...surveyFindings(found)],
      candidates: found.candidates?.map(candidateJson),
      saved: save !== undefined && saveLayout(save, found) ? save : undefined,
    }),
    report(file, found) {
      printNoStore(file, found);
      found.captures.forEach(({ region }, i) => {
        if (i) print();
        printHeading(file, region);
        printText(paramsText(region), 'faint', 'Params:   ');
      });
      printRunnersUp(found, Infinity, (other) => `scheme: ${other.scheme}, params: ${paramsText(other)}`);
      if (save === undefined) printClosing(file, found, options);
      else if (saveLayout(save, found)) printClosing(file, found, options, save);
    },
  });
}

function paramsText(region: Region): string {
  return inline(new Map(styledParams(region, region.params)));
}

/** Says why, if it cannot. A layout holds work done by hand, so none is ever replaced. */
function saveLayout(file: string, { captures }: Survey): boolean {
  try {
    if (!captures.length) throw new FileError(file, 'It was not written, because no store was found.');
    if (fs.existsSync(file)) throw new FileError(file, 'It exists already, and is left as it is.');
    writeFile(file, layoutText(captures.map(({ region }) => region)));
    return true;
  } catch (error) {
    reportFailure(file, error);
    return false;
  }
}
