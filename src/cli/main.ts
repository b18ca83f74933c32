import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { EXIT, reportFailure } from './terminal';

const VERBS = [
  'inspect',
  'recover',
  'detect',
  'convert',
  'write',
  'validate',
  'sweep',
  'diff',
  'export',
  'fit',
  'schemes',
];

async function main(): Promise<void> {
  const program = new Command('flashlens')
    .description('Decode emulated EEPROM in flash dumps, predict the next boot, and validate layouts.')
    .version(version)
    .exitOverride();
  // Only the verb that runs is loaded, which keeps start-up short.
  for (const verb of VERBS.includes(process.argv[2]) ? [process.argv[2]] : VERBS) {
    const { command } = await import(`./verbs/${verb}.ts`);
    program.addCommand(command.exitOverride());
  }
  await program.parseAsync();
}

main()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) reportFailure('flashlens', error);
    else if (error.exitCode) process.exitCode = EXIT.failed;
  })
  // Left to end by itself, Node would first wait for the compiler's threads and take the heap apart.
  .then(() => process.stderr.write('', () => process.stdout.write('', () => process.exit())));
