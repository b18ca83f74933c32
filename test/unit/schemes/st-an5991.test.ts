import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import type { Region } from '../../../src/layout/region';
import { findingCodes, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { cutsOfWrite, itReports, probed, STORE_AT, writesOf } from '../../support/schemes';

// The doublewords of the note's Table 2, in memory order.
const SWAP = 'feffffffffffffff';
const ACTIVE = '80fcfefeffffffff';
const RETIRED = '80fcfcfefcffffff';
const START = '80f8fcfcfcfffcfc';
const COMPLETE = '80e0e0fcf0f8f8fc';
const INVALID = '00e0e0f080e0f8f8';
const BAD = '00c0e0e080e0e0e0';

const an5991 = (params = {}) => regionOf('st-an5991', params);

describe('st-an5991', () => {
  const rev1 = an5991({ pageSize: 256 });
  const record = (tag: string, id: string, value: string) => `${tag} ffffffff 0100 ${id}00 ${value}${'ff'.repeat(15)}`;
  const rev2 = an5991({ variant: 'rev2', pageSize: 64 });
  const record2 = (tag: string, value: string) => `${tag} 0100 0700 ${value}ffffff`;
  const built =
    (parts: Record<number, string>, region = rev1) =>
    (): [Region, Uint8Array] => [region, imageWith(region, parts)];
  const one = record(COMPLETE, '07', '11');
  const duplicate = built({ 0: ACTIVE, 16: one + record(COMPLETE, '07', '22') });
  const oversized = built({ 0: ACTIVE, 16: one + record(COMPLETE, '08', '22'), 28: '21' });

  itReports('st-an5991', {
    'swap-abandoned': built({ 0: RETIRED, 16: one, 256: SWAP, 272: one }),
    'bad-block-tag': built({ 0: '81fcfefeffffffff', 16: one }),
    'no-active-block': built({ 16: one }),
    'stale-duplicate': duplicate,
    'bad-size': oversized,
    'next-write-overlaps': built({ 0: ACTIVE, 32: one }),
    'swap-interrupted': built({ 0: ACTIVE, 16: one, 256: SWAP }),
    'several-active': built({ 0: ACTIVE, 256: ACTIVE }),
    'update-interrupted': built({ 0: ACTIVE, 16: record2(COMPLETE, '11') + record2(COMPLETE, '22') }, rev2),
    'write-interrupted': built({ 0: ACTIVE, 16: START }),
    'bad-record-tag': built({ 0: ACTIVE, 16: one, 17: 'e1' }),
    'spare-damaged': built({ 0: ACTIVE, 300: '00' }),
    'bad-records': built({ 0: ACTIVE, 16: BAD }),
  });

  describe('rev1', () => {
    it('writes a record, and cancels the one before', () => {
      const bytes = written(
        rev1,
        ['11', '22'].map((value) => ({ key: '7', value })),
      );
      assert.equal(
        toHex(bytes),
        toHex(imageWith(rev1, { 0: ACTIVE, 16: record(INVALID, '07', '11') + record(COMPLETE, '07', '22') })),
      );
    });

    it('reads one write behind after a duplicate, until the id is deleted once', () => {
      const [, bytes] = duplicate();
      assert.deepEqual(readAfterBoot(rev1, written(rev1, [{ key: '7', value: '33' }], bytes)), { 7: '22' });
      assert.deepEqual(findingCodes(rev1, written(rev1, [{ key: '7', value: null }], bytes)), []);
    });

    it('loses values at exactly one cut of a swap, and they are still in the dump', () => {
      const cuts = cutsOfWrite(rev1, written(rev1, writesOf(7, [1, 2], 4)), '3', 'aa');
      const fatal = cuts.map((cut) => inspected(rev1, cut)).filter(({ lost }) => lost.length);
      assert.deepEqual(
        fatal.map(({ pages, values }) => [pages[0].status, pages[1].status, hexValues(values)]),
        [['INVALID', 'SWAP', { 1: '07070707', 2: '06060606' }]],
      );
    });

    it('does not bring back a deleted id from the old block', () => {
      const bytes = written(rev1, [...writesOf(8, [1, 2], 4), { key: '1', value: null }]);
      const { values, history } = inspected(rev1, bytes);
      assert.deepEqual([[...values.keys()], history.get('1')?.at(-1)?.status], [['2'], 'deleted']);
    });

    it('finds the records that a wrong size hides from the driver', () => {
      assert.deepEqual(inspected(...oversized()).lost, ['8']);
    });

    it('does not take a tag inside a value for a record', () => {
      const value = `${COMPLETE}${'12'.repeat(24)}`;
      assert.deepEqual(hexValues(inspected(rev1, written(rev1, [{ key: '1', value }])).values), { 1: value });
    });

    it('refuses what does not fit', () => {
      assert.throws(() => written(rev1, writesOf(8, [1, 2, 3, 4, 5, 6, 7, 8], 4)), /EED_ERROR_NO_SPACE/);
      assert.throws(() => written(an5991(), writesOf(1, [1], 256)), /0 to 255 bytes/);
      assert.throws(() => an5991({ idFirst: true }), /only for the variant rev2/);
    });
  });

  describe('rev2, as the note describes it', () => {
    const boot = (parts: Record<number, string>, region = rev2) => inspected(region, imageWith(region, parts)).boot;
    const old = record2(COMPLETE, '11');

    it('packs the first four bytes beside size and id, and rounds up to 8', () => {
      const bytes = written(rev2, [{ key: '7', value: '0102030405' }]);
      assert.equal(toHex(bytes.subarray(16, 48)), `${COMPLETE}050007000102030405${'ff'.repeat(15)}`);
      const idFirst = an5991({ variant: 'rev2', idFirst: true });
      assert.deepEqual(hexValues(boot({ 0: ACTIVE, 16: `${COMPLETE} 0700 0100 11` }, idFirst).values), { 7: '11' });
    });

    it('marks a record BAD after a cut in steps 1 to 3, and writes on after it', () => {
      for (const badRecordStep of ['size', 'scan']) {
        const region = an5991({ variant: 'rev2', badRecordStep });
        for (const begun of [START, `${START} 0c00 0700 22222222`, `${START} 0c00 0700 ${'22'.repeat(12)}`]) {
          const { bytes, values } = boot({ 0: ACTIVE, 16: old + begun }, region);
          assert.deepEqual([toHex(bytes.subarray(32, 40)), hexValues(values)], [BAD, { 7: '11' }]);
          const after = inspected(region, written(region, [{ key: '7', value: '33' }], bytes));
          assert.deepEqual([after.values, after.boot.values].map(hexValues), [{ 7: '33' }, { 7: '33' }]);
        }
      }
    });

    it('cancels the older record after a cut in step 4, and nothing after step 5', () => {
      const { bytes, values } = boot({ 0: ACTIVE, 16: old + record2(COMPLETE, '22') });
      assert.deepEqual([toHex(bytes.subarray(16, 24)), hexValues(values)], [INVALID, { 7: '22' }]);
      assert.deepEqual(inspected(rev2, bytes).boot.operations, []);
    });

    it('starts a swap again after a cut in steps 1 and 2', () => {
      const parts = { 0: ACTIVE, 16: old, 64: SWAP, 80: COMPLETE };
      assert.equal(toHex(boot(parts).bytes), toHex(imageWith(rev2, { 0: RETIRED, 16: old, 64: ACTIVE, 80: old })));
      assert.deepEqual(boot(parts, an5991({ variant: 'rev2', pageSize: 64, swapRestart: 'write' })).operations, []);
    });

    it('marks the new block ACTIVE after a cut in step 3, also from the last block to the first', () => {
      const { operations, values } = boot({ 0: SWAP, 16: old, 192: RETIRED, 208: old });
      assert.deepEqual([operations.map(({ offset }) => offset), hexValues(values)], [[0], { 7: '11' }]);
    });

    it('formats with no ACTIVE block, and invents nothing for two', () => {
      assert.deepEqual(
        boot({ 64: RETIRED }).operations.map(({ op }) => op),
        ['erase', 'erase', 'erase', 'erase', 'program'],
      );
      assert.equal(boot({ 0: ACTIVE, 128: ACTIVE }).result, 'unspecified');
    });

    it('survives every cut of a write that swaps', () => {
      for (const cut of cutsOfWrite(rev2, written(rev2, writesOf(3, [1, 2], 1)), '1', 'aa')) {
        const { boot, lost } = inspected(rev2, cut);
        const values = hexValues(boot.values);
        assert.deepEqual([lost, values[2], ['03', 'aa'].includes(values[1])], [[], '02', true]);
      }
    });
  });

  describe('probe', () => {
    for (const params of [
      { pageSize: 16384, pageCount: 2, variant: 'rev1' },
      { pageSize: 4096, pageCount: 2, variant: 'rev1' },
      { pageSize: 16384, pageCount: 4, variant: 'rev2' },
    ]) {
      it(`finds ${params.variant} with blocks of ${params.pageSize} bytes, before and after a swap`, () => {
        for (const count of [5, params.pageSize / 20]) {
          const guesses = probed('st-an5991', written(an5991(params), writesOf(count, [1, 2], 8)));
          assert.deepEqual(
            guesses.map((guess) => [guess.offset, guess.params]),
            [[STORE_AT, params]],
          );
        }
      });
    }

    it('finds a store whose only block tag is damaged, and declines a lone SWAP tag', () => {
      assert.equal(probed('st-an5991', imageWith(an5991(), { 0: '81fcfefeffffffff', 16: one }))[0].offset, STORE_AT);
      assert.deepEqual(probed('st-an5991', imageWith(an5991(), { 0: SWAP })), []);
    });
  });
});
