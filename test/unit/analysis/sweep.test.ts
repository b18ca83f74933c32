import assert from 'node:assert/strict';
import { simulateBoot } from '../../../src/analysis/boot';
import type { Harm, Outage, SweepPlan } from '../../../src/analysis/sweep/plan';
import { stateAfter } from '../../../src/analysis/sweep/replay';
import { sweep } from '../../../src/analysis/sweep/sweep';
import { deriveWorkload } from '../../../src/analysis/sweep/workload';
import { toHex } from '../../../src/dump/bytes';
import { Flash } from '../../../src/flash/flash';
import { tear } from '../../../src/flash/tear';
import { modelOf, type Region } from '../../../src/layout/region';
import { SCHEMES } from '../../../src/schemes/registry';
import { bytesOf, callsOf, imageWith, regionOf } from '../../support/regions';

function planFor(region: Region, change: Partial<SweepPlan> = {}): SweepPlan {
  const start = imageWith(region);
  return { region, start, calls: deriveWorkload(region, start), torn: false, depth: 1, seed: 1, ...change };
}

function failuresOf(plan: SweepPlan) {
  const failures: (Outage & Harm)[] = [];
  return { ...sweep(plan, { onFailure: (outage, harm) => failures.push({ ...outage, ...harm }) }), failures };
}

const kindsOf = (plan: SweepPlan) => [...new Set(failuresOf(plan).failures.map(({ kind }) => kind))].sort();
const an2594 = (params = {}) => regionOf('st-an2594', { pageSize: 64, keys: [1, 2, 3], ...params });

describe('the power-cut sweep', () => {
  it('cuts once before each operation, and three more times inside it when torn', () => {
    const calls = callsOf([
      { key: '1', value: '0100' },
      { key: '2', value: '0200' },
    ]);
    assert.deepEqual(
      [false, true].map((torn) => sweep(planFor(an2594(), { calls, torn })).cuts),
      [4, 16],
    );
  });

  it('finds AN2594 safe against one clean cut, but not against a second or a torn one', () => {
    assert.deepEqual(kindsOf(planFor(an2594())), []);
    assert.ok(kindsOf(planFor(an2594(), { depth: 2 })).includes('value'));
    assert.ok(kindsOf(planFor(an2594(), { torn: true })).includes('value'));
  });

  it('tells the four kinds of failure apart', () => {
    assert.ok(kindsOf(planFor(regionOf('ti-mspm0-a', { variant: 'sdk-1.10' }))).includes('boot'));
    assert.ok(kindsOf(planFor(an2594({ variant: 'cube-legacy' }))).includes('second-boot'));
    assert.deepEqual(kindsOf(planFor(regionOf('nxp-an11008', { pageSize: 512, maxVariables: 8 }))), ['value', 'write']);
  });

  it('groups failures into windows whose shares add up', () => {
    const { windows, failures, cuts } = failuresOf(
      planFor(regionOf('nxp-an11008', { pageSize: 512, maxVariables: 8 })),
    );
    assert.equal(windows.length, 2);
    assert.match(windows[0].sentence, /^Power fails anywhere from just before “Copy.*values are lost\.$/);
    assert.equal(Math.round(cuts * (windows[0].share + windows[1].share)), failures.length);
  });

  it('is repeatable for one seed, differs for another, and leaves its start alone', () => {
    const plan = planFor(an2594(), { torn: true });
    assert.deepEqual(failuresOf(plan), failuresOf(plan));
    assert.notDeepEqual(failuresOf(plan).failures, failuresOf({ ...plan, seed: 2 }).failures);
    assert.equal(toHex(plan.start), toHex(imageWith(plan.region)));
  });

  it('agrees with booting a fresh copy of each failing state', () => {
    const plan = planFor(an2594(), { torn: true, depth: 2 });
    const { failures } = failuresOf(plan);
    assert.ok(failures.some(({ first, second }) => first.tear && second?.tear));
    for (const failure of failures) {
      const { result, values } = simulateBoot(plan.region, stateAfter(plan, failure).bytes);
      assert.equal(result !== 'ok', failure.kind === 'boot');
      if (failure.kind === 'value') assert.equal(!values.has(failure.key!), failure.effect.endsWith('is lost'));
    }
  });

  it('counts a deleted key that comes back', () => {
    const region = regionOf('nxp-an4868', { pageSize: 256, pageCount: 3, activePages: 2, cacheEntries: 0 });
    const write = (key: string, i: number) => ({ key, value: toHex(Uint8Array.of(i)) });
    const filler = (from: number, length: number) => Array.from({ length }, (_, i) => write('2', from + i));
    const calls = callsOf([
      write('1', 1),
      ...filler(0, 16),
      write('1', 2),
      { key: '1', value: null },
      ...filler(16, 30),
    ]);
    assert.match(failuresOf(planFor(region, { calls })).failures[0].effect, /though it should be absent/);
  });

  it('takes a driver’s own calls, such as a clear, to be all or nothing for each key', () => {
    const region = regionOf('ti-stellaris');
    const calls = [{ key: '1', value: bytesOf('0100') }, { call: 'clear' }];
    assert.match(
      failuresOf(planFor(region, { calls }))
        .failures.map(({ effect }) => effect)
        .join(),
      /^the next boot ends in crash/,
    );
  });

  it('derives, for every scheme, a workload that reuses its flash', () => {
    for (const { id } of SCHEMES) {
      const region = regionOf(id);
      const { calls, start } = planFor(region);
      let reused = 0;
      const { physics, driver } = modelOf(region);
      const booted = driver(
        new Flash(start, 0, physics, ({ op }) => (reused += Number(op === 'erase' || physics.rewrite === 'free'))),
      );
      booted.boot();
      reused = 0;
      for (const { key, value, type } of calls) {
        booted.write(key!, value!, type);
        booted.cleanUp?.();
      }
      assert.ok(reused > 0 && calls.length < 200_000, id);
    }
  });
});

describe('a torn operation', () => {
  const torn = (kind: 'prefix' | 'suffix' | 'bits') => {
    const flash = new Flash(bytesOf('ff'.repeat(10)), 0, { erased: [0xff], programSize: 8, rewrite: 'clear-bits' });
    tear(flash, { op: 'program', offset: 1, length: 8, data: bytesOf('0f'.repeat(8)), why: '' }, kind, 7);
    return toHex(flash.bytes);
  };

  it('does part of the operation, and nothing else', () => {
    assert.match(torn('prefix'), /^ff(0f)+(ff){2,}$/);
    assert.match(torn('suffix'), /^(ff){2,}(0f)+ff$/);
    assert.match(torn('bits'), /^ff(?!(0f){8}|f{16})(.f){8}ff$/);
  });
});
