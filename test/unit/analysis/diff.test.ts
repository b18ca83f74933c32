import assert from 'node:assert/strict';
import { describeChanges, diff } from '../../../src/analysis/diff';
import { inspect } from '../../../src/analysis/inspect';
import type { Span } from '../../../src/flash/image';
import type { Region } from '../../../src/layout/region';
import { imageWith, inspected, regionOf, written } from '../../support/regions';

const region: Region = {
  ...regionOf('st-an2594', { keys: [1, 2, 3] }),
  variables: { 1: { name: 'bootCount' }, 3: { name: 'pair', type: 'u8[2]' } },
};
const state = (parts: Record<number, string>, unknown: Span[] = []) =>
  inspect({ region, bytes: imageWith(region, parts), unknown, omitted: [] });
const START = { 0: '0000', 4: '2900 0100' };

describe('comparing two states of a store', () => {
  it('says what changed, in words and in bytes', () => {
    const changes = diff(state(START), state({ ...START, 1024: 'eeee', 1028: '2a00 0100' }));
    assert.equal(describeChanges(changes), 'bootCount 41 → 42; page 1 ERASED → RECEIVE');
    assert.deepEqual(changes.bytes, [
      { offset: 1024, length: 2 },
      { offset: 1028, length: 4 },
    ]);
    assert.deepEqual(structuredClone(changes), changes);
  });

  it('tells added from removed, and names the member that changed', () => {
    const changes = diff(state({ ...START, 8: '0102 0300' }), state({ 0: '0000', 4: '0700 0200 0109 0300' }));
    assert.equal(describeChanges(changes), 'pair[1] 2 → 9; 0x0002 added: 7; bootCount removed (was 41)');
  });

  it('tells no change from a value written again', () => {
    assert.equal(describeChanges(diff(state(START), state(START))), 'Nothing changed');
    const again = diff(state(START), state({ ...START, 8: '2900 0100' }));
    assert.equal(describeChanges(again), '4 bytes changed, but no value or page state');
  });

  it('never takes unknown bytes for a change', () => {
    const whole = state({ ...START, 8: '2a00 0100' });
    const partial = [state(START, [{ offset: 8, length: 4 }]), state({}, [{ offset: 0, length: 1024 }])];
    for (const changes of partial.flatMap((one) => [diff(whole, one), diff(one, whole)])) {
      const { added, removed, changed, pages, bytes, uncertain } = changes;
      assert.deepEqual([added, removed, changed, pages, bytes, uncertain], [[], [], [], [], [], ['1']]);
    }
  });

  it('still sees a change beside unknown bytes', () => {
    const changes = diff(state(START), state({ ...START, 8: '2a00 0100' }, [{ offset: 512, length: 4 }]));
    assert.equal(describeChanges(changes), 'bootCount 41 → 42');
  });

  it('counts the bytes of a change that the short form hides', () => {
    const nvs = regionOf('esp-idf-nvs');
    const [before, after] = ['00', '01'].map((last) =>
      inspected(nvs, written(nvs, [{ key: 'a/b', type: 'blob', value: '00'.repeat(63) + last }])),
    );
    assert.equal(describeChanges(diff(before, after)), 'a/b changed in 1 of 64 bytes');
  });

  it('keeps to the length that it is given', () => {
    const writes = Array.from({ length: 200 }, (_, key) => ({ key: String(key), value: '0100' }));
    const changes = diff(state({ 0: '0000' }), inspected(region, written(region, writes)));
    assert.equal(describeChanges(changes, 50), '0x0000 added: 1; bootCount added: 1; 198 more');
    assert.equal(describeChanges(changes, 20), '200 changes');
  });
});
