import assert from 'node:assert/strict';
import { modelOf } from '../../../src/layout/region';
import { recorded } from '../../support/corpus';
import { findingCodes, inspected, regionOf, written } from '../../support/regions';
import { probed, STORE_AT, writesOf } from '../../support/schemes';

describe('st-an3969', () => {
  const { region, image } = recorded('st-an3969/default');

  it('makes its first transfer at the 4096th write', () => {
    const status = (count: number) => inspected(region, written(region, writesOf(count, [0x5555], 2))).pages[1].status;
    assert.deepEqual([status(4095), status(4096)], ['ERASED', 'VALID']);
  });

  it('reports under its own name, and names its own fixed version', () => {
    assert.ok(findingCodes(region, image('interrupted')).includes('st-an3969.transfer-interrupted'));
    assert.match(modelOf(regionOf('st-an3969', { variant: 'cube-legacy' })).cautions![0].message, /CubeF4 1\.28\.0/);
  });

  it('is told from AN2594 by the size of a page', () => {
    const [{ offset, params }] = probed('st-an3969', image('healthy'));
    assert.deepEqual([offset, params.pageSize], [STORE_AT, 16384]);
    assert.deepEqual(probed('st-an2594', image('healthy')), []);
    assert.deepEqual(probed('st-an3969', recorded('st-an2594/default').image('healthy')), []);
  });
});
