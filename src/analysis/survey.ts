import { moveDump, type Dump } from '../dump/dump';
import type { Problem } from '../dump/problem';
import type { LoadedLayout } from '../layout/load';
import { captureRegion, missingRegion, placeDump, type Capture } from './capture';
import { detect, nothingFound, type Candidate } from './detect';

/** The stores in one dump. */
export interface Survey {
  /** At its place in flash, with the problems met on the way. */
  dump: Dump;
  captures: Capture[];
  /** What detection found, when there was no layout. */
  candidates?: Candidate[];
}

/** That detection found nothing, as a finding on the whole file. */
export function surveyFindings({ captures, candidates }: Survey): Problem[] {
  if (!candidates || captures.length) return [];
  return [{ code: 'detect.nothing-found', severity: 'warning', message: nothingFound(candidates) }];
}

/** Finds the stores by the layout, or else by detection. `at` is the address of the dump's first byte. */
export function survey(read: Dump, layout?: Pick<LoadedLayout, 'regions' | 'flashBase'>, at?: number): Survey {
  const moved = at === undefined ? read : moveDump(read, at);
  if (!layout) {
    const { candidates, regions, problems } = detect(moved);
    const dump = { ...moved, problems: [...moved.problems, ...problems] };
    return { dump, captures: regions.map((region) => captureRegion(dump, region)), candidates };
  }
  const dump = placeDump(moved, layout.regions, layout.flashBase);
  const missing = layout.regions.map((region) => missingRegion(dump, region));
  return {
    dump: { ...dump, problems: [...dump.problems, ...missing.filter((problem) => problem !== undefined)] },
    captures: layout.regions.filter((_, i) => !missing[i]).map((region) => captureRegion(dump, region)),
  };
}
