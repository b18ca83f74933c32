import { count, formatRange, listOf } from '../dump/words';
import { spansOverlap, type Span } from '../flash/image';
import { modelOf } from '../layout/region';
import { FindingCatalog, type Finding } from '../schemes/findings';
import type { Store } from '../schemes/store';
import { imageOf, type Capture } from './capture';

export const DUMP_FINDINGS = new FindingCatalog('dump', {
  'unknown-bytes': {
    severity: 'error',
    summary: 'The dump does not hold all of the store.',
    cause: 'The file is cut short or damaged, starts at another address, or a read failed.',
    remedy: 'Dump the whole region again. Until then, the prediction treats the missing bytes as erased.',
  },
  'region-absent': {
    severity: 'warning',
    summary: 'The file holds no byte of this region, so it counts as erased.',
    cause: 'The store is blank and the file leaves erased bytes out, or the file does not cover this address.',
    remedy: 'Check the region’s base, and the range that was dumped.',
  },
  'omitted-bytes': {
    severity: 'info',
    summary: 'The file leaves bytes out, and they count as erased.',
    cause: 'Intel HEX, S-record and TI-TXT files may skip erased flash.',
    remedy: 'Nothing, unless records were lost from the file.',
  },
});

/** The scheme's reading of the bytes, with nothing claimed about those that the dump lacks. */
export function decodeCapture(capture: Capture): Store {
  const store = modelOf(capture.region).decode(imageOf(capture));
  const isUnknown = ({ offset, length }: Partial<Span>): boolean =>
    offset !== undefined && capture.unknown.some((span) => spansOverlap(span, { offset, length: length ?? 1 }));
  for (const page of capture.unknown.length ? store.pages : []) {
    if (page.fields.some(isUnknown)) Object.assign(page, { status: 'unknown', role: 'damaged' });
    for (const record of page.records.filter((one) => isUnknown(one) || one.fields().some(isUnknown)))
      Object.assign(record, { status: 'unknown', value: undefined });
  }
  const findings = store.findings.filter((one) => !isUnknown(one)).map((one) => qualified(capture, one));
  return { ...store, findings: [...gapFindings(capture), ...findings] };
}

/** Any finding may depend on bytes elsewhere in the store, so with unknown bytes each one says what it rests on. */
export function qualified({ unknown }: Capture, finding: Finding): Finding {
  return unknown.length
    ? { ...finding, message: `${finding.message} (This takes the unknown bytes to be erased.)` }
    : finding;
}

export function totalLength(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + span.length, 0);
}

function gapFindings({ region, unknown, omitted }: Capture): Finding[] {
  const where = (spans: Span[]): string =>
    listOf(
      spans.map(({ offset, length }) => formatRange(region.base + offset, length)),
      3,
    );
  const findings: Finding[] = [];
  if (unknown.length) {
    const message = `The region has ${count(totalLength(unknown), 'unknown byte')}, at ${where(unknown)}.`;
    findings.push(DUMP_FINDINGS.report('unknown-bytes', message, unknown[0]));
  }
  if (totalLength(omitted) === totalLength(modelOf(region).pages)) {
    findings.push(DUMP_FINDINGS.report('region-absent', `The file has nothing at ${where(omitted)}.`));
  } else if (omitted.length) {
    const message = `The file leaves out ${count(totalLength(omitted), 'byte')}, counted as erased: ${where(omitted)}.`;
    findings.push(DUMP_FINDINGS.report('omitted-bytes', message));
  }
  return findings;
}
