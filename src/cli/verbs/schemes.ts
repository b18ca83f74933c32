import { Command } from 'commander';
import { EVIDENCE_WORDS } from '../../analysis/evidence';
import { SCHEMES } from '../../schemes/registry';
import { AS_JSON } from '../options';
import { printJson, printTable } from '../terminal';

export const command = new Command('schemes')
  .description('list the schemes and the evidence for each')
  .addOption(AS_JSON)
  .action(run);

function run(options: { json?: boolean }): void {
  const schemes = SCHEMES.map(({ id, title, evidence, description }) => ({ id, title, evidence, description }));
  if (options.json) return printJson({ schemes });
  printTable(
    schemes.map(({ id, evidence, description }) => [id, EVIDENCE_WORDS[evidence], description]),
    '',
  );
}
