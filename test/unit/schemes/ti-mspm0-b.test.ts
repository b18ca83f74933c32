import assert from 'node:assert/strict';
import { modelOf } from '../../../src/layout/region';
import { recorded } from '../../support/corpus';
import { hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, word } from '../../support/schemes';

const ID = 'ti-mspm0-b';
const [ACTIVE, RECEIVING, ERASING, TORN] = ['00000000ffffffff', 'ffff0000ffffffff', '0'.repeat(16), 'ffff1200ffffffff'];
const item = (key: number, value: number, commit = '0000') => word(key, 2) + commit + word(value);
const writes = (amount: number, keys = 5) =>
  Array.from({ length: amount }, (_, i) => ({ key: String(i % keys), value: word(i * 0x10203) }));

describe(ID, () => {
  const region = regionOf(ID);
  const live = ACTIVE + item(1, 10) + item(2, 20);
  const state = (parts: Record<number, string>, params = {}) => {
    const own = regionOf(ID, params);
    return [own, imageWith(own, parts)] as [typeof own, Uint8Array];
  };

  itReports(ID, {
    'bad-header-erases-all': () => state({ 0: live, 2048: TORN }),
    'no-active-group': () => state({ 0: TORN + item(1, 10) }),
    'partial-copy-wins': () => state({ 0: live, 2048: ACTIVE + item(2, 20) }),
    'too-many-keys': () => state({ 0: live + item(3, 30) }, { pageSize: 32, sectorSize: 32 }),
    'bad-header-repairable': () => state({ 0: TORN + item(1, 10) }, { repair: true }),
    'bad-header': () => state({ 0: TORN }),
    'transfer-interrupted': () => state({ 0: live, 2048: RECEIVING + item(2, 20) }),
    'two-active': () => state({ 0: live, 2048: live }),
    'erase-pending': () => state({ 0: ERASING + item(1, 9), 2048: live }),
    'spare-not-blank': () => state({ 1024: item(1, 9), 2048: live }),
    'item-after-gap': () => state({ 0: live, 64: item(1, 11) }),
    'commit-damaged': () => state({ 0: live + item(1, 11, '0100') + item(2, 21) }),
    'item-incomplete': () => state({ 0: live + item(1, 11, 'ffff') }),
    'boot-moves-items': () => state({ 0: live }),
  });

  it('keeps the values of an intact group that the boot is about to erase', () => {
    const { values, lost, boot } = inspected(...state({ 0: live, 2048: TORN }, { repair: true }));
    assert.deepEqual([hexValues(values), lost, boot.result], [{ 1: word(10), 2: word(20) }, ['1', '2'], 'ok']);
  });

  it('merges a partial copy with its source', () => {
    const { region: old, cases } = recorded(`${ID}/old-sdk`);
    const one = cases.find(({ name }) => name === 'interrupted')!;
    const { values, lost } = inspected(old, one.image);
    assert.deepEqual(hexValues(values), { ...one.acknowledged, ...one.inFlight });
    assert.deepEqual(lost.sort(), ['1', '2', '3']);
    assert.equal(modelOf(old).cautions?.length, 1);
  });

  it('takes no value from the leftovers in an erased group', () => {
    const { values } = inspected(...state({ 0: live, 4000: item(0xffff, 7) }));
    assert.deepEqual([...values.keys()], ['1', '2']);
  });

  it('writes into the next header, or out of the region, once the keys fill a group', () => {
    const small = regionOf(ID, { pageSize: 1024 });
    const bytes = written(small, writes(128, 128));
    assert.equal(inspected(small, bytes).pages[2].status, 'invalid');
    assert.deepEqual(readAfterBoot(small, bytes), {});
    assert.throws(() => written(regionOf(ID, { pageSize: 1024, pageCount: 2 }), writes(128, 128)), /crash/);
  });

  it('folds the faults of a group of garbage', () => {
    const bytes = noise(region.size);
    bytes.set([0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff]);
    assert.ok(inspected(region, bytes).findings.length < 10);
  });

  it('refuses a group that is not whole sectors', () => {
    assert.throws(() => regionOf(ID, { pageSize: 1536 }), /multiple of the 1024-byte sector/);
  });

  it('is found in any geometry and at any fill, between data or in erased flash', () => {
    for (const [pageSize, pageCount] of [
      [1024, 2],
      [1024, 9],
      [2048, 3],
      [3072, 4],
      [8192, 2],
    ]) {
      const own = regionOf(ID, { pageSize, pageCount });
      for (const amount of [3, 126, 200, 700, 1300]) {
        const store = written(own, writes(amount));
        assert.equal(assertFound(own, store).offset, 0);
        assertFound(own, store, new Uint8Array(65536).fill(0xff));
      }
    }
  });

  it('is found with its geometry in the middle of a transfer', () => {
    const { region: own, image } = recorded(`${ID}/default`);
    for (const name of ['interrupted', 'damaged']) {
      const { offset, params } = assertFound(own, image(name));
      assert.deepEqual([offset, params.pageSize, params.pageCount], [0, 2048, 3]);
    }
  });

  it('is not found in other data, such as a table of 64-bit numbers', () => {
    const table = ACTIVE + item(0, 5) + ACTIVE + item(0, 7) + ACTIVE + item(0, 9);
    assertNothingFound(ID, imageWith(region, { 0: table }), recorded('st-an2594/default').image('healthy'));
  });
});
