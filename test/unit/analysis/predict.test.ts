import assert from 'node:assert/strict';
import { fatesOf } from '../../../src/analysis/fates';
import { inspect } from '../../../src/analysis/inspect';
import { buildCleanImage, newestEntries } from '../../../src/analysis/rescue';
import { configurations, isHarmed, recorded } from '../../support/corpus';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';

const an2594 = regionOf('st-an2594', { keys: [1, 2] });
const FULL_PAGE = `0000ffff 0b000200 ${'0a000100'.repeat(254)}`;

describe('the verdict', () => {
  const verdictOn = (parts: Record<number, string>, region = an2594) =>
    inspected(region, imageWith(region, parts)).verdict;

  it('tells blank from empty from healthy', () => {
    assert.match(verdictOn({}).text, /^The region is blank\. The next boot formats/);
    assert.match(verdictOn({ 0: '0000' }).text, /^The store holds no values\./);
    assert.match(verdictOn({ 0: '0000ffff 2a000100' }).text, /^The store is healthy\..*; the value survives\.$/);
  });

  it('leads with the warning, and names the keys, when the boot erases what is readable', () => {
    const named = { ...an2594, variables: { 1: { name: 'serial' } } };
    const { level, text } = verdictOn({ 0: '0000ffff 2a000100 2b000200', 1024: '0000' }, named);
    assert.equal(level, 'error');
    assert.match(
      text,
      /^Do not power this board up: the next boot erases 2 values that are still readable \(serial and 0x0002\)\. Two/,
    );
  });

  it('warns when only the boot after the next one loses values', () => {
    const legacy = regionOf('st-an2594', { keys: [1, 2], variant: 'cube-legacy' });
    assert.match(
      verdictOn({ 0: 'eeeeffff 0c000100', 1024: FULL_PAGE }, legacy).text,
      /the one after it loses 2 values/,
    );
    assert.equal(verdictOn({ 0: 'eeeeffff 0c000100', 1024: FULL_PAGE }).level, 'warning');
  });

  it('says when the boot fails, and when the store will refuse writes', () => {
    assert.match(verdictOn({ 0: FULL_PAGE, 1024: 'eeff' }).text, /The next boot fails with PAGE_FULL/);
    const { region, image } = recorded('microchip-an1095/default');
    assert.match(inspected(region, image('pack-cut-1')).verdict.text, /will refuse writes.*packSkipped/);
  });

  it('copes with a store whose only value is empty', () => {
    const region = regionOf('st-an5991');
    assert.equal(inspected(region, written(region, [{ key: '1', value: '' }])).verdict.level, 'ok');
  });

  it('claims nothing about bytes that the dump lacks', () => {
    const bytes = imageWith(an2594, { 0: '0000ffff 2a000100 2b000200' });
    const { verdict, values } = inspect({ region: an2594, bytes, unknown: [{ offset: 8, length: 1 }], omitted: [] });
    assert.match(verdict.text, /lacks 1 byte of the store, so the next boot cannot be predicted for certain/);
    assert.deepEqual(hexValues(values), { 1: '2a00' });
  });

  it('raises no false alarm on a recorded cut that did no harm', () => {
    for (const id of configurations()) {
      const { region, cases } = recorded(id);
      for (const one of cases.filter(
        ({ kind, bootResult }) => ['clean', 'cut'].includes(kind) && bootResult === 'ok',
      )) {
        const codes = inspected(region, one.image).findings.map(({ code }) => code);
        assert.ok(isHarmed(one) || !codes.includes('boot.loses-values'), `${id} ${one.name}`);
      }
    }
  });
});

describe('the fate of each value', () => {
  it('is kept, stale or lost, the worst first', () => {
    // The old page keeps its status through a torn erase, so its leftovers are copied over the good values.
    const bytes = imageWith(an2594, { 0: '0000ffff 0a000200', 1024: 'eeeeffff 0c000100 0d000200' });
    assert.deepEqual(
      fatesOf(inspected(an2594, bytes)).map(({ key, outcome }) => [key, outcome]),
      [
        ['2', 'stale'],
        ['1', 'kept'],
      ],
    );
    assert.equal(fatesOf(inspected(an2594, imageWith(an2594, { 0: '0100ffff 0a000200' })))[0].outcome, 'lost');
  });
});

describe('a rescue', () => {
  for (const id of configurations()) {
    it(`of ${id} boots with the newest values`, () => {
      const { region, image } = recorded(id);
      const inspection = inspected(region, image('interrupted'));
      const { bytes, result, missing } = buildCleanImage(region, newestEntries(inspection));
      assert.deepEqual([result, missing], ['ok', []]);
      assert.deepEqual(readAfterBoot(region, bytes), hexValues(inspection.values));
    });
  }

  it('says which values it could not store, and why', () => {
    const entries = [
      { key: '65535', value: bytesOf('0100') },
      { key: '1', value: bytesOf('0200') },
    ];
    const { bytes, missing } = buildCleanImage(an2594, entries);
    assert.deepEqual(readAfterBoot(an2594, bytes), { 1: '0200' });
    assert.match(missing.map(({ key, why }) => `${key} ${why}`).join(), /^65535 The driver cannot store/);
  });
});
