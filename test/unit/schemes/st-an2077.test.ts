import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { cutsOfWrite, itReports, probed, STORE_AT, writesOf } from '../../support/schemes';

const an2077 = (params = {}) => regionOf('st-an2077', params);
const SECTOR = 8192;
const BITS = 7936;
const MARK = 8188;
const GOOD = '0d600000';

describe('st-an2077', () => {
  const built = (params: object, parts: Record<number, string>) => (): [Region, Uint8Array] => [
    an2077(params),
    imageWith(an2077(params), parts),
  ];
  const three = { 0: '11111111 22222222 33333333', [BITS]: 'f8', [MARK]: GOOD };
  const full = { maxCount1: 3 };
  const moved = { [SECTOR]: '33333333 44444444', [SECTOR + BITS]: 'fc' };
  // The concept has room for 1920 sets, so its status bits start at 7680.
  const concept = { variant: 'concept', maxCount1: 2 };
  const two = { 0: '11111111 22222222', 7680: 'f4', [MARK]: '7f' };

  itReports('st-an2077', {
    'init-erases': built({ initAtBoot: true }, three),
    'no-valid-sector': built({}, { ...three, [MARK]: '0d610000' }),
    'both-valid': built(full, { ...three, ...moved, [SECTOR + MARK]: GOOD }),
    'transfer-interrupted': built(full, { ...three, ...moved }),
    'spare-not-blank': built({}, { ...three, [SECTOR]: '00'.repeat(64) }),
    'write-interrupted': built({}, { ...three, [BITS]: 'fc' }),
    'marks-interrupted': built(concept, { ...two, 7680: 'f5' }),
    'stray-sets': built({}, { ...three, 40: '00' }),
    'beyond-count': built({ maxCount1: 2 }, three),
  });

  describe('the software example', () => {
    it('takes three zero bits to mean data set 3, and writes the note’s sample so', () => {
      assert.deepEqual(readAfterBoot(...built({}, three)()), { 0: '33333333' });
      const writes = ['11111111', '22222222', '33333333'].map((value) => ({ key: '0', value }));
      assert.equal(toHex(written(an2077(), writes)), toHex(imageWith(an2077(), three)));
    });

    it('stores a value of all ones', () => {
      assert.deepEqual(readAfterBoot(...built({}, { ...three, [BITS]: 'f0' })()), { 0: 'ffffffff' });
    });

    it('has room for 1984 data sets', () => {
      assert.equal(modelOf(an2077({ maxCount1: 1984 })).params.statusOffset, BITS);
      assert.throws(() => an2077({ maxCount1: 1985 }), /do not fit/);
    });

    it('follows the unstated parameters', () => {
      const params = { statusOffset: 0, bitOrder: 'msb-first', endian: 'big', markSize: 2 };
      assert.deepEqual(readAfterBoot(...built(params, { 0: '3f', 248: '11111111 22222222', 8190: '600d' })()), {
        0: '22222222',
      });
      assert.deepEqual(readAfterBoot(...built({ counting: 'all' }, { ...three, [BITS]: 'fa' })()), { 0: '22222222' });
    });

    it('keeps the last value in flash at each step of a transfer, and invents no winner for two valid sectors', () => {
      const [region, bytes] = built(full, three)();
      const cuts = cutsOfWrite(region, bytes, '0', '44444444');
      assert.equal(toHex(cuts[3]), toHex(imageWith(region, { ...three, ...moved })));
      const seen = cuts
        .map((cut) => inspected(region, cut))
        .map(({ values, boot }) => `${hexValues(values)[0]} ${boot.result}`);
      assert.deepEqual(seen, [...Array(4).fill('33333333 ok'), '44444444 unspecified', '44444444 ok']);
    });

    it('invents nothing for a write over an unfinished one', () => {
      const [region, bytes] = built({}, { ...three, [BITS]: 'fc' })();
      assert.throws(() => written(region, writesOf(1, [0], 4), bytes), /does not say/);
    });
  });

  describe('the concept', () => {
    const [region, bytes] = built(concept, two)();

    it('takes a set from 11 through 01 to 00', () => {
      assert.equal(
        toHex(
          written(
            region,
            ['11111111', '22222222'].map((value) => ({ key: '0', value })),
          ),
        ),
        toHex(bytes),
      );
    });

    it('takes a bank through the note’s six states, with a value in flash throughout', () => {
      const cuts = cutsOfWrite(region, bytes, '0', '33333333');
      assert.deepEqual([...new Set(cuts.map((cut) => cut[MARK]))], [0x7f, 0x3f, 0x1f, 0x0f, 0x07, 0x03]);
      const values = cuts.map((cut) => hexValues(inspected(region, cut).values)[0]);
      assert.deepEqual(
        values,
        cuts.map((cut) => (cut[MARK] > 0x07 ? '22222222' : '33333333')),
      );
    });

    it('starts an interrupted erase again, and invents nothing for interrupted programming', () => {
      const boot = (mark: string) => inspected(...built(concept, { ...two, [MARK]: mark, [SECTOR]: '00' })()).boot;
      assert.deepEqual(
        boot('3f').operations.map(({ op, offset }) => [op, offset]),
        [
          ['erase', SECTOR],
          ['program', MARK],
        ],
      );
      assert.equal(boot('0f').result, 'unspecified');
    });

    it('still shows the value when it was marked old first', () => {
      const { values, boot } = inspected(...built({ ...concept, newFirst: false }, { ...two, 7680: 'fc' })());
      assert.deepEqual([hexValues(values), boot.result], [{ 0: '11111111' }, 'unspecified']);
    });
  });

  describe('probe', () => {
    for (const params of [
      {},
      { maxCount1: 100 },
      { statusOffset: 0, bitOrder: 'msb-first', markSize: 2 },
      { pageSize: 4096 },
    ]) {
      it(`finds and reads a store written with ${JSON.stringify(params)}`, () => {
        const bytes = written(an2077(params), writesOf(50, [0], 4));
        const [guess] = probed('st-an2077', bytes);
        assert.deepEqual([guess.offset, readAfterBoot(an2077(guess.params), bytes)], [STORE_AT, { 0: '32323232' }]);
      });
    }

    it('declines a mark that the rest of the sector does not bear out', () => {
      assert.deepEqual(probed('st-an2077', imageWith(an2077(), { ...three, 4000: '1234' })), []);
    });
  });
});
