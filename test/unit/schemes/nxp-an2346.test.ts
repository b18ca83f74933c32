import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import type { Region } from '../../../src/layout/region';
import { findingCodes, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { itReports } from '../../support/schemes';

const ID = 'nxp-an2346';
const region = regionOf(ID, { blockSize: 3 });
const page = (hex: string, at = 0): [Region, Uint8Array] => [region, imageWith(region, { [at]: hex })];

describe(ID, () => {
  it('erases once for every ten blocks of six bytes, as in the note', () => {
    const six = regionOf(ID, { blockSize: 6 });
    const blocksAfter = (length: number) =>
      inspected(six, written(six, Array(length).fill({ key: '0', value: '010203040506' }))).pages[0].records.length;
    assert.deepEqual([10, 11, 20, 21].map(blocksAfter), [10, 1, 10, 1]);
  });

  it('never reads a block that starts with 0xFF, and mixes the next one into it', () => {
    const first = written(region, [{ key: '0', value: 'ff0f0f' }]);
    assert.deepEqual(readAfterBoot(region, first), {});
    assert.equal(toHex(written(region, [{ key: '0', value: '113355' }], first).subarray(0, 4)), '110305ff');
  });

  it('takes a partial block as the value, and names the one before it', () => {
    const { values, findings } = inspected(...page('010203 04'));
    assert.deepEqual(hexValues(values), { 0: '04ffff' });
    assert.match(findings[0].message, /before it holds 01 02 03/);
  });

  it('does not suspect a block that ends in 0xFF when older ones do too', () => {
    assert.deepEqual(findingCodes(...page('01ffff 02ffff')), []);
  });

  it('rejects a block that is larger than the page', () => {
    assert.throws(() => regionOf(ID, { blockSize: 65 }), /larger than the page/);
  });

  itReports(ID, {
    'blocks-hidden': () => page('010203 ff0203 040506'),
    'free-slot-not-blank': () => page('010203 ff0203'),
    'block-partial': () => page('010203 04'),
    'block-ends-erased': () => page('010203 0405'),
    'tail-not-blank': () => page('00', 63),
  });
});
