import assert from 'node:assert/strict';
import { rangeFindings } from '../../../src/analysis/ranges';
import type { Variable } from '../../../src/layout/values/variable';
import { inspected, regionOf, written } from '../../support/regions';

function findings(variable: Variable, ...values: string[]) {
  const region = { ...regionOf('st-an2594', { keys: [1] }), variables: { 1: { name: 'x', ...variable }, 2: {} } };
  const writes = values.map((value) => ({ key: '1', value }));
  const store = inspected(region, written(region, writes));
  return rangeFindings(region, store).map(({ code, message }) => `${code}: ${message}`);
}

describe('values against their declarations', () => {
  it('judges the current value, after scaling, with the limits included', () => {
    const temperature = { type: 'i16', scale: 0.1, unit: '°C', min: -40, max: 85.3 };
    assert.deepEqual(findings(temperature, 'ff7f', '5503'), []);
    assert.deepEqual(findings(temperature, '5603'), [
      'value.out-of-range: x at 0x00010004 is 85.4 °C, which is above its maximum of 85.3 °C.',
    ]);
    assert.match(findings(temperature, '6ffe')[0], /-40.1 °C, which is below its minimum/);
  });

  it('takes an enum for the whole list, unless it only names special values', () => {
    assert.deepEqual(findings({ enum: { 0: 'off' } }, '0200'), [
      'value.not-in-enum: x at 0x00010004 is 2, which is not in its enum.',
    ]);
    assert.deepEqual(findings({ enum: { 65535: 'unset' }, max: 9 }, '0200'), []);
    assert.deepEqual(findings({ enum: { 65535: 'unset' }, max: 9 }, 'ffff'), []);
  });

  it('folds the members of one value into one finding', () => {
    assert.deepEqual(findings({ type: 'u8[]', max: 1 }, '0203'), [
      'value.out-of-range: x[0] at 0x00010004 is 2, which is above its maximum of 1. The same goes for 1 other member.',
    ]);
  });

  it('reports a value that is too short, and does not judge it', () => {
    assert.deepEqual(findings({ type: 'u32', max: 1 }, 'ffff'), [
      'value.too-short: x at 0x00010004 has 2 bytes, but its type takes 4.',
    ]);
  });
});
