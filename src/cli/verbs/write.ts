import { Command } from 'commander';
import { parse } from 'yaml';
import { runCalls, type Call } from '../../analysis/calls';
import { blankCapture } from '../../analysis/capture';
import { fromHex } from '../../dump/bytes';
import { readFile, writeFile } from '../files';
import { openDump, openLayout, type DumpOptions } from '../inputs';
import { AT } from '../options';

type Options = DumpOptions & { layout: string; writes: string; out: string };

export const command = new Command('write')
  .description('make an image by running the driver’s own writes')
  .argument('[dump]')
  .requiredOption('--layout <file>', 'a *.flash.yaml')
  .requiredOption('--writes <file>', 'a YAML or JSON list of { key, value }')
  .requiredOption('--out <file>', 'the image to write')
  .addOption(AT)
  .action(run);

async function run(file: string | undefined, options: Options): Promise<void> {
  const layout = await openLayout(options.layout);
  const { region, bytes } = file ? openDump(file, layout, options).captures[0] : blankCapture(layout.regions[0]);
  const entries: { key: string; value: string | null }[] = parse(new TextDecoder().decode(readFile(options.writes)));
  const calls = entries.map((entry) => ({ ...entry, value: entry.value === null ? null : fromHex(entry.value) }));
  writeFile(options.out, runCalls(region, bytes, calls as Call[]));
}
