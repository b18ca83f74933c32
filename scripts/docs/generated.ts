// The files, and the parts of the docs, that are made from the code's own definitions.
import fs from 'node:fs';
import path from 'node:path';
import { DUMP_FINDINGS } from '../../src/analysis/decode';
import { EVIDENCE_FINDINGS } from '../../src/analysis/evidence';
import { BOOT_FINDINGS } from '../../src/analysis/predict';
import { VALUE_FINDINGS } from '../../src/analysis/ranges';
import { layoutJsonSchema } from '../../src/layout/jsonSchema';
import { configure } from '../../src/schemes/configure';
import { describeParams, formatParam } from '../../src/schemes/describe';
import type { FindingCatalog } from '../../src/schemes/findings';
import { findScheme, SCHEMES } from '../../src/schemes/registry';
import type { Scheme } from '../../src/schemes/scheme';
import { fillIn, table } from './markdown';
import { codesTable, partsTable } from './validateTables';

export const ROOT = path.join(__dirname, '../..');

function parametersTable(scheme: Scheme) {
  const { params } = configure(scheme);
  const rows = describeParams(scheme).map(({ name, description, legal, ...one }) => {
    const byDefault = one.default ?? params[name];
    return [`\`${name}\``, byDefault === undefined ? '' : `\`${formatParam(byDefault)}\``, legal, description];
  });
  return table(['Parameter', 'Default', 'Values', 'Meaning'], rows);
}

function findingsTable(...catalogs: FindingCatalog[]) {
  const rows = catalogs.flatMap(({ prefix, kinds }) =>
    Object.entries(kinds).map(([name, kind]) => [
      `\`${prefix}.${name}\``,
      kind.severity,
      kind.summary,
      kind.cause,
      kind.remedy,
    ]),
  );
  return table(['Code', 'Severity', 'Meaning', 'Likely cause', 'What to do'], rows);
}

function schemesTable() {
  const rows = SCHEMES.map((scheme) => {
    const noted = Object.entries(scheme.variants ?? {}).filter(
      ([, params]) => configure(scheme, params).evidence !== scheme.evidence,
    );
    const evidence = scheme.evidence + (noted.length ? `; note for ${noted.map(([name]) => name).join(', ')}` : '');
    return [`[\`${scheme.id}\`](schemes/${scheme.id}.md)`, scheme.description, evidence, scheme.probe ? 'yes' : 'no'];
  });
  return table(['Scheme', 'For', 'Evidence', 'Detected'], rows);
}

/** Each file's path from the root, and what it should hold. */
export function generatedFiles(): [string, string][] {
  const page = (file: string, blocks: Record<string, () => string>): [string, string] => [
    file,
    fillIn(fs.readFileSync(path.join(ROOT, file), 'utf8'), blocks),
  ];
  return [
    ...SCHEMES.map((scheme) =>
      page(`docs/schemes/${scheme.id}.md`, {
        parameters: () => parametersTable(scheme),
        findings: () => findingsTable(scheme.findings),
      }),
    ),
    page('docs/custom-scheme.md', { findings: () => findingsTable(findScheme('custom')!.findings) }),
    page('docs/evidence.md', { schemes: schemesTable }),
    page('docs/findings.md', {
      findings: () => findingsTable(BOOT_FINDINGS, DUMP_FINDINGS, VALUE_FINDINGS, EVIDENCE_FINDINGS),
    }),
    page('docs/validate.md', { codes: codesTable }),
    page('docs/parts.md', { parts: partsTable }),
    ['schemas/flash.schema.json', `${JSON.stringify(layoutJsonSchema(), null, 2)}\n`],
  ];
}
