// Sweeps every scheme and variant three ways, and writes the table in docs/power-cuts.md. It takes some minutes.
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { blankCapture } from '../../src/analysis/capture';
import type { Call } from '../../src/analysis/calls';
import type { Outage, SweepPlan } from '../../src/analysis/sweep/plan';
import { sweep } from '../../src/analysis/sweep/sweep';
import { deriveWorkload } from '../../src/analysis/sweep/workload';
import { modelOf, type Region } from '../../src/layout/region';
import { SCHEMES } from '../../src/schemes/registry';
import { configurations, isHarmed, recorded, type Recording } from '../../test/support/corpus';
import { callsOf, regionOf } from '../../test/support/regions';
import { ROOT } from './generated';
import { fillIn, table } from './markdown';

const COLUMNS: { kind: Recording['kind']; plan: Pick<SweepPlan, 'torn' | 'depth'>; counts(outage: Outage): boolean }[] =
  [
    { kind: 'cut', plan: { torn: false, depth: 1 }, counts: () => true },
    { kind: 'torn', plan: { torn: true, depth: 1 }, counts: ({ first }) => Boolean(first.tear) },
    { kind: 'double-cut', plan: { torn: false, depth: 2 }, counts: ({ second }) => Boolean(second) },
  ];

function cells(region: Region, calls: Call[], cases: Recording[] = []) {
  return COLUMNS.map(({ kind, plan, counts }) => {
    const kinds = new Set<string>();
    const start = blankCapture(region).bytes;
    const { cuts, operations } = sweep(
      { region, start, calls, seed: 1, ...plan },
      {
        onFailure: (outage, harm) =>
          counts(outage) && kinds.add(harm.effect.startsWith('no recovery') ? 'unspecified' : harm.kind),
      },
    );
    if (plan.depth === 2 && cuts === operations) return '–';
    const own = cases.filter((one) => one.kind === kind);
    const seen = {
      value: own.some((one) => one.bootResult === 'ok' && isHarmed(one)),
      boot: own.some((one) => one.bootResult !== 'ok'),
    };
    const words = [...kinds].sort().map((one) => (seen[one as 'value' | 'boot'] ? `${one} ✓` : one));
    const missed = (['value', 'boot'] as const).filter((one) => seen[one] && !kinds.has(one));
    const found = words.join(', ') || (own.length && !missed.length ? 'safe ✓' : 'safe');
    return missed.length ? `${found}; recorded: ${missed.join(', ')}` : found;
  });
}

const rows = SCHEMES.flatMap((scheme) => {
  const recordings = configurations()
    .filter((id) => id.startsWith(`${scheme.id}/`))
    .map(recorded);
  const variants = Object.entries({ default: {}, ...scheme.variants });
  const decisive = [...new Set(variants.flatMap(([, params]) => Object.keys(params)))].filter((name) =>
    /variant|lineSize/.test(name),
  );
  return variants.map(([name, params]) => {
    const region = regionOf(scheme.id, params);
    const { evidence, params: own } = modelOf(region);
    const fits = (one: Region) =>
      [...decisive, ...('variant' in params ? [] : Object.keys(params))].every((key) =>
        isDeepStrictEqual(modelOf(one).params[key], own[key]),
      );
    const match = recordings.filter((one) => fits(one.region)).sort((a, b) => b.region.size - a.region.size)[0];
    console.log(scheme.id, name);
    const results = match
      ? cells(match.region, callsOf(match.workload.writes), match.cases)
      : cells(region, deriveWorkload(region, blankCapture(region).bytes));
    return [`\`${scheme.id}\``, name, match ? 'recorded' : evidence === 'note' ? 'note' : 'not recorded', ...results];
  });
});

const file = path.join(ROOT, 'docs/power-cuts.md');
const head = ['Scheme', 'Variant', 'Evidence', 'Single cut', 'Torn operation', 'Double cut'];
fs.writeFileSync(file, fillIn(fs.readFileSync(file, 'utf8'), { 'power-cuts': () => table(head, rows) }));
