import assert from 'node:assert/strict';
import { driverOnCopy, simulateBoot } from '../../../src/analysis/boot';
import { runCalls } from '../../../src/analysis/calls';
import { modelOf } from '../../../src/layout/region';
import { recorded } from '../../support/corpus';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, word } from '../../support/schemes';

const ID = 'ti-stellaris';
/** Pages of six entries. */
const SMALL = { pageSize: 32, sectorSize: 32 };
const ID16 = { variant: 'id16' };
const BLANK = 'ffffffff';
const active = (counter: number) => word(counter) + BLANK;
const used = (counter: number) => word(counter) + word(0);
const entry = (key: number, value: number) => word(value, 2) + '00' + word(key, 1);
const wide = (key: number, value: number) => word(value, 2) + word(key, 2);
const FULL = entry(1, 1).repeat(4) + entry(2, 2) + entry(1, 3);
const writes = (amount: number, keys = 7) =>
  Array.from({ length: amount }, (_, i) => ({ key: String(i % keys), value: word(i + 1, 2) }));

function state(pages: string[], params = {}) {
  const region = regionOf(ID, { ...SMALL, pageCount: Math.max(pages.length, 2), ...params });
  const bytes = imageWith(region, Object.fromEntries(pages.map((page, i) => [32 * i, page])));
  return [region, bytes] as [typeof region, Uint8Array];
}

describe(ID, () => {
  itReports(ID, {
    'counter-mismatch': () => state([used(4) + FULL, active(7) + entry(1, 3)]),
    'no-active-page': () => state([used(4) + FULL]),
    'first-page-retired': () => state([used(0) + entry(1, 1)]),
    'stale-page-wins': () => state([active(4) + FULL, active(5) + FULL]),
    'two-active-none-full': () => state([active(4), active(5)]),
    'too-many-active': () => state([active(4), active(5), active(6)]),
    gap: () => state([active(0) + BLANK + entry(1, 1)]),
    'key-overruns-swap': () => state([active(0) + wide(0x4000, 1)], ID16),
    'key-dropped-by-swap': () => state([active(0) + wide(255, 1)], { ...ID16, maxIds: 256 }),
    'too-many-keys': () => state([active(0) + [0, 1, 2, 3, 4, 5].map((key) => entry(key, 1)).join('')]),
    'swap-unfinished': () => state([active(4) + FULL, active(5) + entry(1, 3) + entry(2, 2)]),
    'swap-interrupted': () => state([active(4) + FULL, BLANK + BLANK + entry(1, 3)]),
    'two-active': () => state([active(5) + FULL, active(4) + FULL]),
    'bad-header': () => state([active(4), BLANK + word(0)]),
    'spare-not-blank': () => state([active(4), BLANK + BLANK + entry(1, 3)]),
    'entry-torn': () => state([active(0) + '1112 40 01']),
  });

  const boots: [string, string[], string, string[]][] = [
    ['formats page 0 when no page is Active or Used', ['', BLANK + word(0)], 'ok', [active(0), BLANK + word(0)]],
    ['starts the page after the highest Used one', [used(4), used(5), used(3)], 'ok', [used(4), used(5), active(6)]],
    ['takes the first of two equal counters', [used(7), used(7)], 'ok', [used(7), active(8)]],
    ['crashes when every Used counter is 0', [used(0), used(0)], 'crash', [used(0), used(0)]],
    ['leaves a sound ring alone', [active(6) + FULL, used(5)], 'ok', [active(6) + FULL, used(5)]],
    ['empties a page whose counter is out of step', [used(4), active(6) + FULL], 'ok', [used(4), active(5)]],
    ['programs a counter of all ones', [used(0xfffffffe), active(0)], 'ok', [used(0xfffffffe), '']],
    ['fails on two Active pages with room', [active(1), active(2)], 'ERR_TWO_ACTIVE_NO_FULL', [active(1), active(2)]],
    ['fails on three', [active(1), active(2), active(3)], 'ERR_ACTIVE_PG_CNT', [active(1), active(2), active(3)]],
  ];
  for (const [title, before, result, after] of boots) {
    it(`boot ${title}`, () => {
      const boot = simulateBoot(...state(before));
      assert.deepEqual([boot.result, boot.bytes], [result, state(after)[1]]);
    });
  }

  it('lays an entry out for each variant', () => {
    for (const [params, bytes] of [
      [{}, '11120001'],
      [ID16, '11120100'],
    ] as const) {
      const [region, expected] = state([active(0) + bytes], params);
      assert.deepEqual(written(region, [{ key: '1', value: '1112' }]), expected);
    }
  });

  it('swaps on the write after the page fills, newest key first, also when a swap was cut', () => {
    const [, expected] = state([used(4) + FULL, active(5) + entry(1, 3) + entry(2, 2) + entry(2, 9)]);
    for (const next of [used(3) + FULL, active(5) + entry(1, 3)]) {
      const [region, bytes] = state([active(4) + FULL, next]);
      assert.deepEqual(written(region, [{ key: '2', value: '0900' }], bytes), expected);
    }
  });

  it('clears by retiring the page, whose entries then show as deleted', () => {
    const [region, bytes] = state([active(0) + entry(1, 1)]);
    const cleared = runCalls(region, bytes, [{ call: 'clear' }]);
    assert.deepEqual(cleared, state([used(0) + entry(1, 1), active(1)])[1]);
    const { values, pages, verdict } = inspected(region, cleared);
    assert.deepEqual([values.size, pages[0].records[0].status, verdict.level], [0, 'deleted', 'ok']);
  });

  it('reads up to a gap, and then writes into programmed words', () => {
    const [region, bytes] = state([active(0) + entry(1, 1) + BLANK + entry(1, 4)]);
    assert.deepEqual(readAfterBoot(region, bytes), { 1: '0100' });
    assert.deepEqual(hexValues(inspected(region, bytes).values), { 1: '0400' });
    assert.throws(() => written(region, writes(3, 1), bytes), /ERR_PG_WRITE/);
  });

  it('fails a write when the keys fill a page, and every call after a failed boot', () => {
    assert.throws(() => written(regionOf(ID, { pageSize: 1024 }), writes(255, 254)), /Entry 254.*ERR_AVAIL_ENTRY/);
    const { driver } = driverOnCopy(...state([active(1) + entry(1, 1), active(2)]));
    assert.throws(() => driver.boot());
    assert.equal(driver.readAll().size, 0);
    assert.throws(() => driver.write('1', bytesOf('0000')), { result: 'ERR_NOT_INIT' });
  });

  it('drops key 255 in an id16 swap, and crashes on a key beyond maxIds', () => {
    const [region, bytes] = state([active(0) + wide(255, 1).repeat(5) + wide(300, 2)], { ...ID16, maxIds: 301 });
    assert.deepEqual(readAfterBoot(region, written(region, writes(1), bytes)), { 0: '0100', 300: '0200' });
    assert.ok(modelOf(region).keys.whyDropped!('255'));
    assert.throws(() => written(regionOf(ID, { ...SMALL, ...ID16 }), writes(1), bytes), /crash/);
  });

  it('is found in any geometry and at any fill, between data or in erased flash', () => {
    for (const variant of ['id8', 'id16']) {
      for (const [pageSize, pageCount] of [
        [1024, 4],
        [2048, 2],
        [4096, 15],
        [8192, 4],
      ]) {
        const region = regionOf(ID, { variant, pageSize, pageCount });
        for (const amount of [12, 510, 600, 2500]) {
          const store = written(region, writes(amount));
          const { offset, params } = assertFound(region, store);
          assert.deepEqual([offset, params.variant], [0, variant]);
          if (amount === 2500) assert.deepEqual([params.pageSize, params.pageCount], [pageSize, pageCount]);
          assertFound(region, store, new Uint8Array(65536).fill(0xff));
        }
      }
    }
  });

  it('is found beside a half-erased page', () => {
    const region = regionOf(ID);
    const store = written(region, writes(1013));
    store.set(noise(1024).map((bits, i) => bits | store[i]));
    const { offset, params } = assertFound(region, store);
    assert.deepEqual([offset, params.pageSize, params.pageCount], [0, 2048, 2]);
  });

  it('is not found in other data, such as MSPM0 type B with its equal header', () => {
    assertNothingFound(ID, ...['healthy', 'interrupted'].map(recorded('ti-mspm0-b/default').image));
  });
});
