import { Command } from 'commander';
import { fit, formatSettings, formatShare, type Fit } from '../../analysis/fit';
import { count } from '../../dump/words';
import { forEachDump, type DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER } from '../options';
import { printHeading, printSection } from '../report';
import { print, printJson, type Style } from '../terminal';

const STYLES: Record<Fit['outcome'], Style> = {
  better: 'ok',
  confirmed: 'ok',
  undecided: 'warning',
  'no-fit': 'warning',
  'nothing-open': 'info',
};

export const command = new Command('fit')
  .description('try the parameters that an application note leaves unstated, and rank them by the dump')
  .argument('<dump...>')
  .requiredOption('--layout <file>', 'a *.flash.yaml; the parameters that it gives are kept')
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .action(run);

async function run(files: string[], options: DumpOptions): Promise<void> {
  await forEachDump(files, options, (file, { dump, captures }) => {
    if (options.json) {
      const regions = captures.map((capture) => ({ name: capture.region.name, ...fit(capture) }));
      return printJson({ file, findings: dump.problems, regions });
    }
    for (const capture of captures) {
      printHeading(file, capture.region);
      printFit(fit(capture));
    }
  });
}

function printFit({ outcome, conclusion, candidates, settings, tried, complete }: Fit): void {
  print();
  print(conclusion, STYLES[outcome]);
  const [best] = candidates;
  const bestLines = formatSettings(best?.params ?? {});
  const rows = candidates
    .filter(({ explained }) => explained > 0)
    .map((one) => [
      `${formatShare(one.explained)} explained`,
      `${formatShare(one.checked)} under checksums`,
      one === best
        ? 'the best fit'
        : `the same but ${formatSettings(one.params)
            .filter((line) => !bestLines.includes(line))
            .join(', ')}`,
    ]);
  printSection(`Best of ${complete ? 'all' : 'the likeliest'} ${count(tried, 'combination')}`, rows);
  printSection(
    'For the region’s params',
    formatSettings(settings).map((line) => [line]),
  );
}
