// What `write` and `sweep` start from: a region's flash, and a list of writes.
import type { Call } from '../analysis/calls';
import { blankCapture, type Capture } from '../analysis/capture';
import { totalLength } from '../analysis/decode';
import { readWrites } from '../analysis/writes';
import { InputError } from '../dump/problem';
import { count } from '../dump/words';
import type { Region } from '../layout/region';
import { readFile } from './files';
import { openDump, openLayout, type DumpOptions } from './inputs';
import { pickRegions } from './regions';
import { AlreadyReported, FileError, reportProblems } from './terminal';

/** The regions as the dump has them or, with no dump, erased. */
export async function startingFlash(
  file: string | undefined,
  options: DumpOptions & { layout: string; region?: string },
): Promise<Capture[]> {
  const layout = await openLayout(options.layout, file);
  const captures = pickRegions(
    file === undefined ? layout.regions.map(blankCapture) : openDump(file, layout, options).captures,
    options.region,
  );
  if (!captures.length) throw new AlreadyReported();
  for (const { region, unknown } of captures.filter((capture) => capture.unknown.length)) {
    throw new FileError(
      file ?? '',
      `Region ${region.name} has ${count(totalLength(unknown), 'unknown byte')}, so the driver cannot be run on it.`,
    );
  }
  return captures;
}

export function onlyRegion(captures: Capture[]): Capture {
  if (captures.length === 1) return captures[0];
  throw new InputError(
    `A list of writes is for one region. Choose with --region: ${captures.map(({ region }) => region.name).join(', ')}.`,
  );
}

export function openWrites(file: string, region: Region): Call[] {
  const { calls, problems } = readWrites(region, readFile(file), file);
  reportProblems(file, problems);
  if (problems.length) throw new AlreadyReported();
  return calls;
}
