// How far a result can be trusted, and what it rests on.
import { modelOf, type Region } from '../layout/region';
import { FindingCatalog, type Finding } from '../schemes/findings';
import type { Evidence } from '../schemes/scheme';

export const EVIDENCE_WORDS: Record<Evidence, string> = {
  driver: 'checked against the vendor’s driver',
  note: 'from the application note alone',
  user: 'as described in the layout',
};

export const EVIDENCE_FINDINGS = new FindingCatalog('scheme', {
  'note-only': {
    severity: 'info',
    summary: 'This scheme follows its application note alone.',
    cause: 'No driver could be run for it, and the note leaves some things unstated.',
    remedy: 'Check the assumptions against the firmware, or fit them to the dump, and put them in the layout.',
  },
});

/** The names of what detection or a note-only scheme could not know. */
export function assumedNames(region: Region): string[] {
  const params = modelOf(region).assumptions.flatMap(({ param }) => param ?? []);
  return [...new Set([...(region.detected?.assumed ?? []), ...params])];
}

export function evidenceFindings(region: Region): Finding[] {
  const { evidence, scheme } = modelOf(region);
  if (evidence !== 'note') return [];
  const message = `This form of ${scheme.title} follows the application note alone; no driver confirms it.`;
  return [EVIDENCE_FINDINGS.report('note-only', message)];
}
