// The worker's jobs for debug sessions.
import type { Capture } from '../../analysis/capture';
import { chooseLayout, type Choice, type Placement } from '../../analysis/choose';
import { diff } from '../../analysis/diff';
import { inspect, type Inspection } from '../../analysis/inspect';
import type { Verdict } from '../../analysis/verdict';
import type { Dump } from '../../dump/dump';
import { isElf } from '../../dump/formats/elf';
import { readDump } from '../../dump/read';
import { count } from '../../dump/words';
import { formatValue, keyName } from '../../layout/values/describe';
import { currentRecords } from '../../schemes/mechanisms/history';

/** A store in a few lines, for the side bar. */
export interface Summary {
  name: string;
  verdict: Verdict;
  /** The verdict in a few words. */
  gist: string;
  /** By name. Of too many, those that changed are kept. */
  values: { name: string; text: string; before?: string; isNew: boolean }[];
  /** How many values are left out. */
  more: number;
}

const MOST_VALUES = 100;

export const DEBUG_JOBS = {
  readSymbols: (bytes: Uint8Array): Dump | undefined => (isElf(bytes) ? readDump(bytes) : undefined),
  chooseLayout: ({ dump, layouts }: { dump: Dump; layouts: Placement[] }): Choice => chooseLayout(dump, { layouts }),
  summarize: ({ captures, baseline }: { captures: Capture[]; baseline?: Capture[] }): Summary[] =>
    captures.map((capture, i) => summarize(capture, baseline?.[i])),
};

function gistOf({ unknown, boot, lost, verdict }: Inspection): string {
  if (unknown.length) return 'Some bytes are unknown';
  if (lost.length) return `Next boot loses ${count(lost.length, 'value')}`;
  if (boot.result !== 'ok') return 'Next boot fails';
  return verdict.level === 'ok' ? verdict.text.split('.')[0] : 'Next boot loses nothing';
}

function summarize(capture: Capture, baseline?: Capture): Summary {
  const { region } = capture;
  const now = inspect(capture);
  const changes = baseline && diff(inspect(baseline), now);
  const added = new Set(changes?.added.map(({ key }) => key));
  const changed = new Map(changes?.changed.map(({ key, before }) => [key, before]));
  const rank = (key: string): number => Number(!added.has(key) && !changed.has(key));
  const records = [...currentRecords(now.history)];
  const kept = records.toSorted(([a], [b]) => rank(a) - rank(b)).slice(0, MOST_VALUES);
  const values = kept.map(([key, record]) => {
    const before = changed.get(key);
    return {
      name: keyName(region, key, record),
      text: formatValue(region, key, record.value, record.type),
      before: before && formatValue(region, key, before.value, before.type),
      isNew: added.has(key),
    };
  });
  return {
    name: region.name,
    verdict: now.verdict,
    gist: gistOf(now),
    values: values.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })),
    more: records.length - kept.length,
  };
}
