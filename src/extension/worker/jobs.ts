// The long work that runs off the extension host's thread. Arguments and results are plain data.
import type { Call } from '../../analysis/calls';
import type { Capture } from '../../analysis/capture';
import { htmlReport } from '../../analysis/export/report';
import { valuesCsv, valuesJsonText } from '../../analysis/export/values';
import { fit } from '../../analysis/fit';
import { inspect } from '../../analysis/inspect';
import { buildCleanImage, type Entry } from '../../analysis/rescue';
import type { SweepPlan } from '../../analysis/sweep/plan';
import { stateAfter, type CutPoints } from '../../analysis/sweep/replay';
import { sweep, type Sweep } from '../../analysis/sweep/sweep';
import { deriveWorkload } from '../../analysis/sweep/workload';
import { readWrites } from '../../analysis/writes';
import { InputError, type Problem } from '../../dump/problem';
import type { Note } from '../../layout/notes';
import type { Region } from '../../layout/region';
import { DEBUG_JOBS } from '../debug/jobs';
import { findStores } from './findStores';

type Report = (fraction: number) => void;
type WritesFile = { name: string; bytes: Uint8Array };

const EXPORTS = { html: htmlReport, csv: valuesCsv, json: valuesJsonText };

/** Each job takes one argument, and a function to report its progress from 0 to 1. */
export const JOBS = {
  ...DEBUG_JOBS,
  findStores,
  fit: (capture: Capture, report: Report) => fit(capture, (done, total) => report(done / total)),
  sweep: planAndSweep,
  stateAfter: ({ plan, cut }: { plan: SweepPlan; cut: CutPoints }) => stateAfter(plan, cut),
  buildImage: ({ region, entries }: { region: Region; entries: Entry[] }) => buildCleanImage(region, entries),
  exportAs: (job: {
    form: keyof typeof EXPORTS;
    title: string;
    captures: Capture[];
    notes: Note[];
    problems: Problem[];
  }) => EXPORTS[job.form](job.title, job.captures.map(inspect), job.notes, job.problems),
};

export type Jobs = typeof JOBS;

export type WorkerMessage = { fraction: number } | { result: unknown } | { failure: string; isInputError: boolean };

function planAndSweep(
  { writes, ...given }: Omit<SweepPlan, 'calls'> & { writes?: WritesFile },
  onProgress: Report,
): { plan: SweepPlan; result: Sweep } {
  const plan = { ...given, calls: writes ? callsIn(given.region, writes) : deriveWorkload(given.region, given.start) };
  return { plan, result: sweep(plan, { onProgress }) };
}

function callsIn(region: Region, { name, bytes }: WritesFile): Call[] {
  const { calls, problems } = readWrites(region, bytes, name);
  if (problems.length) throw new InputError(`${name}, line ${problems[0].line}: ${problems[0].message}`);
  return calls;
}
