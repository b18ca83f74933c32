import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { recorded } from '../../support/corpus';
import { findingCodes, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { cutsOfWrite, itReports, probed, STORE_AT, writesOf } from '../../support/schemes';

const an2594 = (params = {}) => regionOf('st-an2594', params);
const built = (params: object, parts: Record<number, string>): [Region, Uint8Array] => [
  an2594(params),
  imageWith(an2594(params), parts),
];

describe('st-an2594', () => {
  const { region, image } = recorded('st-an2594/default');
  const from = (name: string) => (): [Region, Uint8Array] => [region, image(name)];
  const legacy = { variant: 'cube-legacy', pageSize: 16 };

  itReports(
    'st-an2594',
    {
      'transfer-interrupted': from('interrupted'),
      'second-boot-formats': () => built(legacy, { 0: 'eeee', 16: '0000ffff 01005555 02005555 03005555' }),
      'both-valid': from('recovery-0-to-1-05-before-erase-p0'),
      'writes-unread': () => built(legacy, { 0: '0000', 16: '0000' }),
      'page-zeroed': from('boot-p0-00-torn-erase-p1-zeros'),
      'old-page-torn': from('transfer-0-to-1-07-torn-erase-p0-tail'),
      'receive-mark-torn': from('transfer-1-to-0-00-torn-receive-p0-half'),
      'live-status-damaged': from('transfer-0-to-1-08-torn-valid-p1-half'),
      'bad-status': from('flip-spare-status-p1'),
      'no-valid-page': () => built({}, { 4: '01005555' }),
      'spare-not-blank': from('spare-dirty-key-p1'),
      'leftovers-missed': () => built({ variant: 'cube' }, { 0: '0000', 1030: '5555' }),
      gap: from('hole-p0'),
      'record-incomplete': from('write-01-before-key'),
      'key-not-in-table': from('flip-key-p0'),
    },
    ['writes-unread'],
  );

  it('does not take the zeros of a torn erase for key 0', () => {
    const { values, lost } = inspected(region, image('transfer-0-to-1-07-torn-erase-p0-zeros'));
    assert.deepEqual([values.has('0'), lost], [false, []]);
  });

  it('claims nothing about keys when there is no table, and says that it has none', () => {
    const writes = [{ key: '7', value: 'abcd' }, ...writesOf(300, [0x5555], 2)];
    assert.equal(readAfterBoot(an2594(), written(an2594(), writes))[7], 'abcd');
    assert.deepEqual(findingCodes(an2594(), written(an2594(), writes)), []);
    assert.equal(modelOf(an2594()).keys.whyDropped?.('7'), undefined);
    assert.deepEqual(
      modelOf(an2594()).assumptions.map(({ param }) => param),
      ['keys'],
    );
    assert.equal(readAfterBoot(region, written(region, writes))[7], undefined);
  });

  it('cautions against a table so long that a recovery cannot copy it twice', () => {
    const keys = [1, 2, 3, 4, 5];
    const tight = an2594({ pageSize: 32, keys });
    assert.deepEqual(
      modelOf(tight).cautions?.map(({ code }) => code),
      ['scheme.known-loss'],
    );
    const cuts = cutsOfWrite(tight, written(tight, writesOf(7, keys, 2)), '1', '0000');
    assert.ok(cuts.some((cut) => inspected(tight, cut).boot.result === 'PAGE_FULL'));
  });

  it('rejects parameters that do not go together', () => {
    assert.throws(() => an2594({ pageCount: 4 }), /rotation/);
    assert.throws(() => an2594({ valueBits: 8, keys: [0x100] }), /8 bits/);
    assert.throws(() => an2594({ keyFirst: true }), /value comes first/);
  });

  describe('as the note describes it', () => {
    for (const [valueBits, lifetime] of [
      [8, 10_220_000],
      [16, 5_100_000],
      [32, 2_540_000],
    ]) {
      it(`stores ${lifetime} ${valueBits}-bit records in 10,000 cycles`, () => {
        const store = an2594({ valueBits });
        const perPage = lifetime / 20_000;
        const after = (count: number) => inspected(store, written(store, writesOf(count, [0x55], valueBits / 8))).pages;
        assert.deepEqual([after(perPage)[0].status, after(perPage + 1)[0].status], ['VALID', 'ERASED']);
      });
    }

    it('reads 8- and 32-bit records', () => {
      assert.deepEqual(readAfterBoot(...built({ valueBits: 8 }, { 0: '0000 1255 3455' })), { 85: '34' });
      assert.deepEqual(readAfterBoot(...built({ valueBits: 8, keyFirst: true }, { 0: '0000 5512' })), { 85: '12' });
      assert.deepEqual(readAfterBoot(...built({ valueBits: 32 }, { 0: '0000', 8: '78563412 00000100' })), {
        65536: '78563412',
      });
      assert.equal(modelOf(an2594({ valueBits: 32 })).evidence, 'note');
    });

    it('writes an 8-bit record in one operation', () => {
      const store = an2594({ valueBits: 8 });
      const cuts = cutsOfWrite(store, imageWith(store), '85', '12');
      assert.deepEqual(
        cuts.map((cut) => toHex(cut.subarray(0, 4))),
        ['0000ffff', '00001255'],
      );
    });

    const rotating = an2594({ rotation: true, pageSize: 16 });

    it('goes round four pages', () => {
      const live = (count: number) =>
        inspected(rotating, written(rotating, writesOf(count, [1], 2))).pages.findIndex(
          ({ status }) => status === 'VALID',
        );
      assert.deepEqual([3, 4, 7, 10, 13].map(live), [0, 1, 2, 3, 0]);
    });

    it('finishes a transfer from the last page to the first', () => {
      const bytes = imageWith(rotating, { 0: 'eeeeffff 09000100', 48: '0000ffff 01000100 02000200 03000200' });
      const { boot, lost } = inspected(rotating, bytes);
      assert.deepEqual([hexValues(boot.values), lost], [{ 1: '0900', 2: '0300' }, []]);
    });

    it('invents no recovery for a state that its table lacks', () => {
      for (const parts of [{ 0: '0000', 32: 'eeee' }, { 0: '0000', 48: 'eeee' }, { 0: '0100' }] as Record<
        number,
        string
      >[]) {
        assert.equal(inspected(rotating, imageWith(rotating, parts)).boot.result, 'unspecified');
      }
    });
  });

  describe('probe', () => {
    const keys = [11, 900, 4242];

    for (const pageSize of [512, 1024, 2048, 4096]) {
      it(`finds pages of ${pageSize} bytes, whichever is live`, () => {
        for (const count of [40, pageSize / 4 + 40]) {
          const [guess, ...others] = probed('st-an2594', written(an2594({ pageSize, keys }), writesOf(count, keys, 2)));
          assert.deepEqual([guess.offset, guess.params.pageSize, others], [STORE_AT, pageSize, []]);
          assert.deepEqual(new Set(guess.params.keys as number[]), new Set(keys));
          assert.ok(guess.assumed.includes('keys'));
        }
      });
    }

    it('finds the Cube example’s distant page', () => {
      const [guess] = probed('st-an2594', recorded('st-an2594/cube').image('healthy'));
      assert.deepEqual([guess.offset, guess.params.page1Offset], [STORE_AT, 65536]);
    });

    it('finds interrupted and damaged stores', () => {
      for (const name of ['interrupted', 'damaged', 'boot-p0-00-torn-erase-p1-zeros']) {
        const [{ offset, params }] = probed('st-an2594', image(name));
        assert.deepEqual([offset, params.pageSize], [STORE_AT, 1024], name);
      }
    });

    it('says that erased flash leaves the place open', () => {
      assert.ok(probed('st-an2594', image('healthy'), 'erased')[0].assumed.includes('base'));
    });

    it('declines a bare status, and a table of small numbers', () => {
      assert.deepEqual(probed('st-an2594', image('formatted')), []);
      assert.deepEqual(probed('st-an2594', imageWith(region, { 0: `0000ffff${'2a000000'.repeat(40)}` })), []);
    });
  });
});
