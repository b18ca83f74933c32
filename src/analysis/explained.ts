// How much of a dump a set of parameters accounts for.
import type { Span } from '../flash/image';
import { modelOf } from '../layout/region';
import type { RecordStatus } from '../schemes/store';
import type { Capture } from './capture';
import { decodeCapture } from './decode';

export interface Explanation {
  /** The share, from 0 to 1, of the bytes that are not erased that lie in a sound record or header. */
  explained: number;
  /** The share that a checksum vouches for. */
  checked: number;
  /** The share of the layout's variables that have a sound record. */
  named: number;
  damagedPages: number;
  /** Bytes that are not erased. */
  written: number;
}

const SOUND: RecordStatus[] = ['current', 'superseded', 'deleted', 'internal'];
const [EXPLAINED, CHECKED] = [1, 2];

export function explain(capture: Capture): Explanation {
  const { bytes, region } = capture;
  const marks = new Uint8Array(bytes.length);
  const mark = ({ offset, length }: Span, level: number): unknown => marks.fill(level, offset, offset + length);
  const keys = new Set<string>();
  const { pages } = decodeCapture(capture);
  for (const page of pages) {
    for (const field of page.role === 'damaged' ? [] : page.fields) {
      if ((field.expected ?? field.found) === field.found) mark(field, field.role === 'check' ? CHECKED : EXPLAINED);
    }
    for (const record of page.records.filter(({ status }) => SOUND.includes(status))) {
      mark(record, record.checked ? CHECKED : EXPLAINED);
      if (record.key !== undefined) keys.add(record.key);
    }
  }

  const { erased } = modelOf(region).physics;
  const totals = [0, 0, 0];
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== erased[at % erased.length]) totals[marks[at]]++;
  const written = totals[0] + totals[EXPLAINED] + totals[CHECKED];
  const variables = Object.keys(region.variables);
  return {
    explained: (totals[EXPLAINED] + totals[CHECKED]) / (written || 1),
    checked: totals[CHECKED] / (written || 1),
    written,
    named: variables.filter((key) => keys.has(key)).length / Math.max(variables.length, 1),
    damagedPages: pages.filter(({ role }) => role === 'damaged').length,
  };
}
