// The JSON that programs rely on: add to it freely, rename nothing.
import { toHex } from '../dump/bytes';
import type { Problem } from '../dump/problem';
import type { Operation } from '../flash/flash';
import { modelOf, type Region } from '../layout/region';
import type { Finding } from '../schemes/findings';
import type { Values } from '../schemes/scheme';
import type { Page } from '../schemes/store';
import { assumedNames } from './evidence';
import type { Inspection } from './inspect';

export function valuesJson(values: Values): Record<string, string> {
  const json: Record<string, string> = Object.create(null);
  values.forEach((value, key) => (json[key] = toHex(value)));
  return json;
}

export function findingJson({ base }: Region, finding: Finding): Problem & Pick<Finding, 'cause' | 'remedy'> {
  const { code, severity, message, offset, length, cause, remedy } = finding;
  return { code, severity, message, address: offset === undefined ? undefined : base + offset, length, cause, remedy };
}

export function inspectionJson({ region, values, findings, pages, verdict }: Inspection): object {
  const { name, scheme, base, size, detected } = region;
  const { params, evidence, assumptions } = modelOf(region);
  return {
    ...{ name, scheme, base, size, params, evidence, detected, verdict },
    assumed: assumedNames(region),
    assumptions: assumptions.map(({ text }) => text),
    values: valuesJson(values),
    findings: findings.map((finding) => findingJson(region, finding)),
    pages: pages.map((page) => pageJson(base, page)),
  };
}

export function recoveryJson({ region, boot, lost, verdict, findings }: Inspection): object {
  return {
    name: region.name,
    result: boot.result,
    ops: boot.operations.map((operation) => operationJson(region.base, operation)),
    values: valuesJson(boot.values),
    lost,
    verdict,
    evidence: modelOf(region).evidence,
    assumed: assumedNames(region),
    findings: findings.map((finding) => findingJson(region, finding)),
  };
}

function pageJson(base: number, page: Page): object {
  const records = page.records.map(({ offset, length, status, key, value, type, label }) => {
    return { address: base + offset, length, status, key, value: value && toHex(value), type, label };
  });
  return { address: base + page.offset, size: page.length, status: page.status, used: page.used, records };
}

function operationJson(base: number, operation: Operation): object {
  const { op, offset, length, why } = operation;
  return { op, address: base + offset, ...(op === 'erase' ? { length } : { data: toHex(operation.data) }), why };
}
