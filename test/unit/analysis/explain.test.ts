import assert from 'node:assert/strict';
import { explainByte } from '../../../src/analysis/explain';
import { imageWith, inspected, regionOf, written } from '../../support/regions';

describe('explaining a byte', () => {
  it('gives the record, the field under the pointer, and what the boot does', () => {
    const region = { ...regionOf('st-an2594'), variables: { 1: { name: 'count' } } };
    const { title, fields, nextBoot } = explainByte(
      inspected(region, imageWith(region, { 0: '0100ffff 2a000100' })),
      6,
    );
    assert.equal(title, 'count (0x0001) = 42');
    assert.deepEqual(
      fields.filter(({ pointed }) => pointed).map(({ name }) => name),
      ['key'],
    );
    assert.match(nextBoot.join(' '), /^Erase page 0.*cannot read this key\.$/);
  });

  it('finds a value that lies apart from its record', () => {
    const region = regionOf('zephyr-nvs');
    assert.equal(explainByte(inspected(region, written(region, [{ key: '7', value: '2a' }])), 0).title, 'key 7 = 42');
  });

  it('tells erased from unknown, and gives both addresses on PIC24', () => {
    const region = regionOf('microchip-an1095', {}, 0x8000);
    const scene = inspected(region, imageWith(region));
    assert.deepEqual(
      [explainByte(scene, 0x103).title, explainByte(scene, 0x100).where.slice(-31)],
      ['Erased', '0x8100 (program address 0x4080)'],
    );
    assert.match(explainByte({ ...scene, unknown: [{ offset: 0x100, length: 4 }] }, 0x103).title, /^Unknown/);
  });
});
