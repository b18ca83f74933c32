import { Command } from 'commander';
import { runCalls } from '../../analysis/calls';
import { imageFile } from '../../analysis/imageFile';
import { count } from '../../dump/words';
import { writeFile } from '../files';
import type { DumpOptions } from '../inputs';
import { AT, BYTE_ORDER, REGION } from '../options';
import { printHeading } from '../report';
import { print } from '../terminal';
import { onlyRegion, openWrites, startingFlash } from '../workload';

type Options = DumpOptions & { layout: string; writes: string; out: string; region?: string };

export const command = new Command('write')
  .description('make an image by running the driver’s own writes')
  .argument('[dump]', 'the flash to start from; without one, erased flash')
  .requiredOption('--layout <file>', 'a *.flash.yaml')
  .requiredOption('--writes <file>', 'a YAML or JSON list of { key, value }, or a CSV table')
  .requiredOption('--out <file>', 'the image to write: .bin, .hex, .srec or .txt')
  .addOption(REGION)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .action(run);

async function run(file: string | undefined, options: Options): Promise<void> {
  const { region, bytes } = onlyRegion(await startingFlash(file, options));
  const calls = openWrites(options.writes, region);
  writeFile(options.out, imageFile([{ region, bytes: runCalls(region, bytes, calls) }], options.out));
  printHeading(options.out, region);
  print(`Saved after one boot and ${count(calls.length, 'write')}.`);
}
