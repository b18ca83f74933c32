import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { recorded } from '../../support/corpus';
import { imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { cutsOfWrite, itReports, probed, STORE_AT, writesOf } from '../../support/schemes';

const an4894 = (params = {}) => regionOf('st-an4894', params);
const MARK = 'aa'.repeat(8);

describe('st-an4894', () => {
  const from = (config: string, name: string) => (): [Region, Uint8Array] => {
    const { region, image } = recorded(`st-an4894/${config}`);
    return [region, image(name)];
  };
  const small = an4894({ pageSize: 128, variableCount: 5 });
  const built = (parts: Record<number, string>) => (): [Region, Uint8Array] => [small, imageWith(small, parts)];
  const transferCuts = () => cutsOfWrite(small, written(small, writesOf(24, [1, 2, 3, 4, 5], 4)), '4', '99999999');

  itReports(
    'st-an4894',
    {
      'resume-skips-keys': from('default', 'recovery1-03-before-key-5'),
      'two-pages-transfer': from('two-pages', 'interrupted'),
      'no-live-page': from('default', 'stray-erasing-mark-live-p0'),
      'zero-half': from('u5-128', 'zero-value-in-transfer'),
      'resume-undoes-write': () => [small, transferCuts()[4]],
      'transfer-interrupted': from('default', 'big-transfer-259-before-receive-p6'),
      'page-turn-interrupted': built({ 8: MARK + MARK }),
      'clean-up-interrupted': from('u5-128', 'cleanup1-01-before-erase-p1'),
      'bad-mark': from('default', 'stray-valid-mark-live-p0'),
      'page-order': built({ 8: MARK, 264: MARK }),
      'read-never-returns': from('two-pages', 'cleanup-pending'),
      'half-erased-line': from('u5-128', 'value-all-ones'),
      'bad-crc': from('default', 'damaged'),
      gap: from('default', 'hole-p0'),
      'spare-not-blank': built({ 8: MARK, 200: '00' }),
      'key-above-count': () => [small, written(small, [{ key: '6', value: '01' }])],
      'clean-up-pending': from('u5-128', 'cleanup-pending-wrapped'),
      'zero-lines': from('two-pages', 'five-reboots'),
    },
    ['read-never-returns'],
  );

  it('warns of an undone write exactly when the boot undoes it', () => {
    for (const cut of transferCuts()) {
      const { findings, lost } = inspected(small, cut);
      assert.deepEqual(lost, findings.some(({ code }) => code.endsWith('resume-undoes-write')) ? ['4'] : []);
    }
  });

  it('encodes lines, and fills a short value with zeros', () => {
    assert.equal(toHex(written(small, [{ key: '1', value: '03' }]).subarray(32, 40)), '0100e18003000000');
    const wide = written(an4894({ lineSize: 16 }), [{ key: '1', value: '0102030405060708090a0b0c' }]);
    assert.equal(toHex(wide.subarray(64, 80)), '01008399090a0b0c0102030405060708');
  });

  it('shows the stored and the computed CRC, and falls back to the older value', () => {
    const bytes = imageWith(small, { 8: MARK, 32: '0100e18003000000 0100d54778563412' });
    const crc = inspected(small, bytes).pages[0].records[1].fields()[1];
    assert.deepEqual([crc.found, crc.expected, readAfterBoot(small, bytes)], ['0x47D5', '0x47D4', { 1: '03000000' }]);
  });

  it('takes the numbers of pages in the note’s table', () => {
    const pages = (variableCount: number) =>
      [2048, 4096].flatMap((pageSize) =>
        [1, 10].map((cycles) => modelOf(an4894({ variableCount, pageSize, cycles })).pages.length),
      );
    assert.deepEqual([4000, 2000, 1000].map(pages), [
      [34, 322, 18, 162],
      [18, 162, 10, 82],
      [10, 82, 6, 42],
    ]);
  });

  it('works out what a given pageCount leaves open, and rejects one that conflicts', () => {
    assert.equal(modelOf(an4894({ pageCount: 4 })).params.variableCount, 251);
    assert.equal(modelOf(an4894({ pageCount: 8, variableCount: 10 })).params.guardPages, 6);
    assert.throws(() => an4894({ pageCount: 4, variableCount: 1000 }), /takes 8 pages/);
  });

  it('cautions against two pages, and against a group with little room', () => {
    const severities = (params: object) => modelOf(an4894(params)).cautions?.map(({ severity }) => severity);
    assert.deepEqual([{ variableCount: 9, guardPages: 0 }, { guardPages: 0 }, {}].map(severities), [
      ['error'],
      ['warning'],
      [],
    ]);
  });

  describe('probe', () => {
    for (const params of [
      { pageSize: 2048, pageCount: 4, lineSize: 8 },
      { pageSize: 4096, pageCount: 6, lineSize: 8 },
      { pageSize: 8192, pageCount: 4, lineSize: 16 },
    ]) {
      it(`finds ${params.pageCount} pages of ${params.pageSize} bytes in either group`, () => {
        const perPage = params.pageSize / params.lineSize - 4;
        for (const pagesFilled of [1, params.pageCount / 2 + 1]) {
          const writes = writesOf(pagesFilled * perPage + 20, [1, 2, 3], params.lineSize - 4);
          const [{ offset, params: found }, ...others] = probed('st-an4894', written(an4894(params), writes));
          assert.deepEqual([offset, { ...found, ...params }, others], [STORE_AT, found, []]);
        }
      });
    }

    it('keeps a half-erased page in the ring', () => {
      const [{ offset, params }] = probed('st-an4894', from('u5-128', 'cleanup1-00-torn-erase-p0-head')()[1]);
      assert.deepEqual([offset, params.pageSize, params.pageCount], [STORE_AT, 8192, 6]);
    });

    it('says that erased flash leaves the size open', () => {
      assert.ok(probed('st-an4894', from('default', 'healthy')()[1], 'erased')[0].assumed.includes('size'));
    });

    it('declines marks without records, and a fill of 0xAA', () => {
      assert.deepEqual(probed('st-an4894', from('default', 'formatted')()[1]), []);
      assert.deepEqual(probed('st-an4894', new Uint8Array(8192).fill(0xaa)), []);
    });
  });
});
