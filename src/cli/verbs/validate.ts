import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command, Option } from 'commander';
import { version } from '../../../package.json';
import { checkPrevious, storeFromLayout, storesFromDump, type FieldStore } from '../../analysis/validate/previous';
import { sarifOf } from '../../analysis/validate/sarif';
import type { Scene } from '../../analysis/validate/scene';
import { Simulations } from '../../analysis/validate/simulations';
import { checkDrivers, checkLayout, type Extras } from '../../analysis/validate/validate';
import { moveDump } from '../../dump/dump';
import { InputError, isError } from '../../dump/problem';
import { readDump } from '../../dump/read';
import { decodeText } from '../../dump/text';
import { count } from '../../dump/words';
import { unalias } from '../../layout/devices/device';
import type { TextProblem } from '../../layout/yaml';
import { readFile } from '../files';
import { openLayout } from '../inputs';
import { AS_JSON, parseAddress } from '../options';
import { FileError, noteFindings, print, printJson, reportFailure, reportProblems } from '../terminal';

interface Options {
  firmware?: string[];
  previous?: string;
  at?: number;
  json?: boolean;
  sarif?: boolean;
}

const collect = (file: string, files: string[] = []): string[] => [...files, file];

export const command = new Command('validate')
  .description('check a layout against its part, its firmware, its schemes and its lifetime')
  .argument('<layout...>')
  .option('--firmware <file>', 'a further image or GNU ld script to check against; may be repeated', collect)
  .option('--previous <file>', 'the layout or a dump of the previous release')
  .option('--at <address>', 'the address of the previous dump’s first byte', parseAddress)
  .addOption(AS_JSON)
  .addOption(new Option('--sarif', 'print SARIF, for code scanning').conflicts('json'))
  .action(run);

async function run(files: string[], options: Options): Promise<void> {
  const extras = readExtras(options.firmware ?? []);
  const simulations = new Simulations();
  const results: { uri: string; findings: TextProblem[] }[] = [];
  for (const file of files) {
    try {
      const beside = async (relative: string): Promise<Uint8Array> =>
        readFile(path.resolve(path.dirname(file), relative));
      const validation = await checkLayout(readFile(file), { readFile: beside }, extras);
      await checkDrivers(validation, simulations);
      const { scene } = validation;
      if (options.previous !== undefined && scene?.sites.length) {
        validation.add(checkPrevious(scene.sites, await readPrevious(options.previous, scene, options.at)));
      }
      const { findings } = validation;
      noteFindings(findings);
      results.push({ uri: uriOf(file), findings });
      if (options.json)
        printJson({
          file,
          findings: findings.map(withoutFixes),
          lives: [...validation.lives].map(([region, life]) => ({ region, ...life })),
        });
      else if (!options.sarif) printReport(file, findings);
    } catch (error) {
      reportFailure(file, error);
    }
  }
  if (options.sarif) printJson(sarifOf(results, version));
}

function readExtras(files: string[]): Extras {
  const isScript = (name: string): boolean => /\.(ld|lds|gld|x)$/i.test(name);
  const linked = <T>(name: string, read: (bytes: Uint8Array) => T): { name: string; path: string[]; content: T } => ({
    name,
    path: ['regions'],
    content: about(name, () => read(readFile(name))),
  });
  return {
    firmware: files.filter((name) => !isScript(name)).map((name) => linked(name, (bytes) => readDump(bytes, { name }))),
    scripts: files.filter(isScript).map((name) => linked(name, decodeText)),
  };
}

async function readPrevious(file: string, { sites, device }: Scene, at?: number): Promise<FieldStore[]> {
  if (/\.(ya?ml|json)$/i.test(file)) {
    const { regions } = await openLayout(file);
    return regions.map((region) => storeFromLayout({ ...region, base: unalias(device, region.base) }));
  }
  return about(file, () => {
    const dump = readDump(readFile(file), { name: file });
    reportProblems(file, dump.problems);
    const regions = sites.map(({ region }) => region);
    return storesFromDump(at === undefined ? dump : moveDump(dump, at), regions, device?.base);
  });
}

/** Puts this file's name, and not the layout's, on what goes wrong with it. */
function about<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new FileError(file, error.message) : error;
  }
}

function withoutFixes(finding: TextProblem): TextProblem {
  return { ...finding, fixes: undefined };
}

/** Code-scanning services want paths from the root of the checkout. */
function uriOf(file: string): string {
  const steps = path.relative('.', file).split(path.sep);
  return steps[0] === '..' || path.isAbsolute(steps.join(path.sep))
    ? pathToFileURL(file).href
    : steps.map(encodeURIComponent).join('/');
}

function printReport(file: string, findings: TextProblem[]): void {
  const lines = findings.map(({ fixes = [], message, code, ...rest }) => {
    const fix = message.includes('Did you mean') ? undefined : fixes.at(0);
    return { ...rest, message: `${message}${fix ? ` Fix: ${fix.title}.` : ''} [${code}]` };
  });
  reportProblems(file, lines);
  const errors = findings.filter(isError).length;
  const warnings = findings.filter(({ severity }) => severity === 'warning').length;
  const tally = `${errors ? count(errors, 'error') : 'no errors'}${warnings ? `, ${count(warnings, 'warning')}` : ''}`;
  print(`${file} has ${tally}.`, errors ? 'error' : warnings ? 'warning' : 'ok');
}
