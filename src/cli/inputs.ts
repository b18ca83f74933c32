// The dumps and the layout that most verbs start from.
import path from 'node:path';
import { survey, type Survey } from '../analysis/survey';
import type { Endian } from '../dump/bytes';
import { isElf } from '../dump/formats/elf';
import { isError } from '../dump/problem';
import { readDump } from '../dump/read';
import { loadLayout, type LoadedLayout } from '../layout/load';
import { readDumpFile, readFile } from './files';
import { AlreadyReported, EXIT, messageOf, noteFindings, printJson, reportFailure, reportProblems } from './terminal';

export interface DumpOptions {
  layout?: string;
  at?: number;
  byteOrder?: Endian;
  json?: boolean;
}

/** `dump` names a file to ask for the linker symbols that the layout's firmware does not have. */
export async function openLayout(file: string, dump?: string): Promise<LoadedLayout> {
  const loaded = await loadLayout(readFile(file), {
    readFile: async (relative) => readFile(path.resolve(path.dirname(file), relative)),
    findSymbol: async (name) => (dump === undefined ? undefined : symbolIn(dump, name)),
  });
  reportProblems(file, loaded.problems);
  if (!loaded.regions.length) throw new AlreadyReported();
  if (loaded.problems.some(isError)) process.exitCode = EXIT.failed;
  return loaded;
}

function symbolIn(dump: string, name: string): number | undefined {
  const bytes = readFile(dump);
  return isElf(bytes) ? readDump(bytes).symbols?.get(name)?.value : undefined;
}

export function openDump(file: string, layout: LoadedLayout | undefined, options: DumpOptions): Survey {
  const found = survey(readDumpFile(file, options.byteOrder), layout, options.at);
  reportProblems(file, found.dump.problems);
  noteFindings(found.dump.problems);
  if (layout && !found.captures.length) process.exitCode = EXIT.failed;
  return found;
}

/** One bad dump does not stop the others, and with `--json` it still gets its line. */
export async function forEachDump(
  files: readonly string[],
  options: DumpOptions,
  work: (file: string, found: Survey) => void,
): Promise<void> {
  const onlyDump = files.length === 1 ? files[0] : undefined;
  const layout = options.layout === undefined ? undefined : await openLayout(options.layout, onlyDump);
  for (const file of files) {
    try {
      work(file, openDump(file, layout, options));
    } catch (error) {
      reportFailure(file, error);
      const findings = [{ code: 'dump.unusable', severity: 'error', message: messageOf(error) }];
      if (options.json) printJson({ file, findings, regions: [] });
    }
  }
}
