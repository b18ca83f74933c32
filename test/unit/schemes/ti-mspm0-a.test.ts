import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { toHex } from '../../../src/dump/bytes';
import { recorded } from '../../support/corpus';
import { imageWith, inspected, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise } from '../../support/schemes';

const ID = 'ti-mspm0-a';
const RECORDING = 'ffff0000ffffffff 11';
const ACTIVE = 'ffff0000ffff0000 22';
const USED = '00000000ffff0000 33';
const TORN = 'ffff0000ffff4100 44';
const OLD_SDK = { variant: 'sdk-1.10' };

describe(ID, () => {
  const state = (parts: Record<number, string>, params = {}) => {
    const region = regionOf(ID, params);
    return [region, imageWith(region, parts)] as [typeof region, Uint8Array];
  };

  itReports(ID, {
    'no-active-record': () => state({ 0: USED, 128: TORN }),
    'active-after-gap': () => state({ 128: ACTIVE }),
    'stale-active-wins': () => state({ 0: ACTIVE, 1024: ACTIVE, 1152: USED }),
    'write-never-repaired': () => state({ 0: ACTIVE, 128: RECORDING }, OLD_SDK),
    'slot-never-repaired': () => state({ 0: ACTIVE, 128: TORN }, OLD_SDK),
    'free-slot-dirty': () => state({ 0: ACTIVE, 300: 'fe' }),
    'two-active': () => state({ 0: ACTIVE, 128: ACTIVE }),
    'write-interrupted': () => state({ 0: ACTIVE, 128: RECORDING }),
    'bad-header': () => state({ 0: ACTIVE, 1024: TORN }, OLD_SDK),
    'slot-after-gap': () => state({ 896: USED, 1024: ACTIVE }),
    'erase-pending': () => state({ 0: USED, 1024: ACTIVE }),
    'spare-not-blank': () => state({ 0: ACTIVE, 1300: 'fe' }),
    'boot-erases': () => state({ 0: USED, 128: ACTIVE }),
  });

  it('never passes a Used record off as the value, and points to the damaged one', () => {
    const { values, findings } = inspected(...state({ 0: USED, 128: TORN }));
    assert.equal(values.size, 0);
    assert.match(findings[0].message, /damaged header at 0x00010080/);
  });

  it('counts an Active record behind a gap as the value that the boot loses', () => {
    const { values, lost } = inspected(...state({ 128: ACTIVE }));
    assert.deepEqual([values.get('0')![0], lost], [0x22, ['0']]);
  });

  it('orders the history round the ring', () => {
    const { history } = inspected(...state({ 0: ACTIVE, 1024: USED }));
    assert.deepEqual(
      history.get('0')!.map(({ offset }) => offset),
      [1024, 0],
    );
  });

  it('refuses every write after a cut write, with the old SDK', () => {
    const { driver } = driverOnCopy(...state({ 0: ACTIVE, 128: RECORDING }, OLD_SDK));
    assert.throws(() => driver.boot(), { result: 'EEPROM_EMULATION_INIT_ERROR' });
    assert.throws(() => driver.write('0', new Uint8Array(120)), { result: 'EEPROM_EMULATION_FORMAT_ERROR' });
    assert.equal(driver.readAll().get('0')![0], 0x22);
  });

  it('refuses records that do not fill a sector', () => {
    assert.throws(() => regionOf(ID, { recordSize: 96 }), /fill the 1024-byte sector/);
  });

  it('is found with its record size, at any fill', () => {
    for (const [recordSize, pageCount] of [
      [32, 2],
      [64, 4],
      [128, 2],
      [256, 7],
      [512, 3],
    ]) {
      const region = regionOf(ID, { recordSize, pageCount });
      const value = toHex(noise(recordSize - 8));
      for (const amount of [2, 6, 35, 50]) {
        const store = written(region, Array(amount).fill({ key: '0', value }));
        const { offset, params } = assertFound(region, store);
        assert.deepEqual([offset, params.recordSize, params.pageCount], [0, recordSize, pageCount]);
      }
    }
  });

  it('is found when interrupted or damaged', () => {
    const { region, image } = recorded(`${ID}/default`);
    for (const name of ['interrupted', 'damaged'])
      assert.equal(assertFound(region, image(name)).params.recordSize, 128);
  });

  it('is not found in other data, such as a row of bit masks', () => {
    const masks = state({ 0: 'ffff0000'.repeat(256) })[1];
    assertNothingFound(ID, masks, recorded('ti-mspm0-b/default').image('interrupted'));
  });
});
