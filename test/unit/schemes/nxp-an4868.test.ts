import assert from 'node:assert/strict';
import { driverOnCopy, simulateBoot } from '../../../src/analysis/boot';
import { toHex } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise } from '../../support/schemes';

const ID = 'nxp-an4868';
const [SET, BLANK] = ['0000ffff', 'ffffffff'];
const header = (active: string, done = BLANK, count = '00000001', dead = BLANK) => active + count + dead + done;
const [ACTIVE, SPARE, DONE] = [header(SET), header(BLANK), header(BLANK, SET)];
/** With an ECC size of 4: a variable record of four bytes, or a fixed one of six that start with 00 04. */
const record = (id: string, status = 'ffff0000', size = '0004') => `${status}${id}${size}11223344`;
const [ONE, HUNDRED] = [record('0001'), record('0064')];
const DELETED = record('0064', '00000000');

function store(pages: string[], params = {}): [Region, Uint8Array] {
  const region = regionOf(ID, { eccSize: 4, pageSize: 256, pageCount: pages.length, ...params });
  return [region, imageWith(region, Object.fromEntries(pages.map((hex, i) => [256 * i, hex])))];
}

const KEYS = ['1', '100', '300'];
const writes = (length: number, size: (i: number) => number) =>
  Array.from({ length }, (_, i) => ({
    key: i ? KEYS[i % 2] : KEYS[2],
    value: toHex(Uint8Array.from({ length: size(i) }, (_, at) => 1 + ((7 * i + at) % 200))),
  }));
const FORMS = [4, 8, 16, 32].flatMap((eccSize) => [
  { eccSize, variant: 'variable', dataSize: undefined },
  { eccSize, variant: 'fixed', dataSize: 2 * eccSize + 2 },
]);

describe(ID, () => {
  it('lays a record out for each ECC size and variant', () => {
    const value = '0102030405060708090a';
    const ff = (length: number) => 'ff'.repeat(length);
    const expected: [number, number | undefined, string][] = [
      [4, undefined, `ffff0000 012c 000a ${value} ${ff(2)}`],
      [8, undefined, `ffff0000 ${ff(4)} 012c 000a ${value} ${ff(2)}`],
      [16, undefined, `ffff0000 ${ff(4)} 0102030405060708 012c 000a 090a ${ff(10)}`],
      [32, undefined, `ffff0000 ${ff(4)} ${value} ${ff(14)} 012c 000a ${ff(28)}`],
      [4, 10, `ffff0000 012c ${value}`],
      [8, 10, `ffff0000 ${ff(4)} 012c ${value} ${ff(4)}`],
      [16, 10, `ffff0000 ${ff(4)} 012c ${value} ${ff(12)}`],
      [32, 10, `ffff0000 ${ff(4)} 012c ${value} ${ff(12)}`],
    ];
    for (const [eccSize, dataSize, hex] of expected) {
      const region = regionOf(ID, { eccSize, dataSize, variant: dataSize ? 'fixed' : 'variable', pageSize: 512 });
      const bytes = written(region, [{ key: '300', value }]);
      const [{ offset, length }] = inspected(region, bytes).pages[0].records;
      assert.deepEqual([offset, bytes.slice(offset, offset + length)], [4 * eccSize, bytesOf(hex)]);
    }
  });

  for (const form of FORMS) {
    it(`keeps ${form.variant} records through any cut, with an ECC size of ${form.eccSize} and unequal pages`, () => {
      const unit = 16 * form.eccSize;
      const region = regionOf(ID, { ...form, pageSizes: [unit, 2 * unit, unit, 2 * unit], cacheEntries: 400 });
      const acknowledged: Record<string, string> = {};
      let inFlight = {};
      let erases = 0;
      const { driver, flash } = driverOnCopy(region, written(region, []), ({ op }) => {
        const { boot, lost } = inspected(region, flash.bytes);
        const read = hexValues(boot.values);
        const finished = Object.entries(inFlight).every(([key, value]) => read[key] === value);
        assert.deepEqual([read, lost], [{ ...acknowledged, ...(finished && inFlight) }, []]);
        erases += Number(op === 'erase');
      });
      driver.boot();
      for (const { key, value } of writes(32, (i) => form.dataSize ?? 1 + ((5 * i) % (3 * form.eccSize)))) {
        inFlight = { [key]: value };
        driver.write(key, bytesOf(value));
        acknowledged[key] = value;
        driver.cleanUp!();
      }
      assert.ok(erases >= 3, `${erases} erases`);
      assert.deepEqual(hexValues(driver.readAll()), acknowledged);
    });
  }

  it('brings a deleted key back in a transfer, unless it is cached', () => {
    const [region] = store([ACTIVE, SPARE, SPARE]);
    const fill = Array(20).fill({ key: '2', value: '11223344' });
    const after = (key: string) =>
      Object.keys(
        readAfterBoot(
          region,
          written(region, [{ key, value: '01' }, ...fill, { key, value: '02' }, { key, value: null }, ...fill]),
        ),
      );
    assert.deepEqual([after('1'), after('100')], [['2'], ['2', '100']]);
  });

  it('misses uncached keys in a full page of fixed records that leave four bytes over', () => {
    const region = regionOf(ID, { variant: 'fixed', eccSize: 4, dataSize: 6, pageSize: 68, pageCount: 3 });
    assert.deepEqual(
      inspected(
        region,
        written(
          region,
          writes(4, () => 6),
        ),
      ).lost,
      ['300', '100'],
    );
    assert.ok(modelOf(region).cautions!.some(({ param }) => param === 'dataSize'));
  });

  it('leaves the flash between pages alone', () => {
    const region = regionOf(ID, { pageSize: 256, pageOffsets: [512, 0], eccSize: 4 });
    const bytes = written(
      region,
      writes(60, () => 4),
      imageWith(region, { 256: '00'.repeat(256) }),
    );
    assert.deepEqual([Object.keys(readAfterBoot(region, bytes)), bytes.slice(256, 512)], [KEYS, new Uint8Array(256)]);
  });

  it('reads no value after a boot that fails', () => {
    const { result, values } = simulateBoot(...store([DONE + ONE, '']));
    assert.deepEqual([result, values.size], ['EE_ERROR_CANNOT_IDENTIFY_VALID_BLOCK', 0]);
  });

  it('rejects parameters that do not go together', () => {
    const wrong: [object, RegExp][] = [
      [{ variant: 'fixed' }, /needs a dataSize/],
      [{ dataSize: 4 }, /has no dataSize/],
      [{ activePages: 4 }, /must be spare/],
      [{ variant: 'note', pageOffsets: [0] }, /pageOffsets/],
      [{ pageSizes: [1024, 1024], pageCount: 3 }, /each of the 3 blocks/],
      [{ pageSizes: [1024, 2048], pageSize: 1024 }, /not both/],
      [{ pageSize: 1028 }, /multiple of eccSize/],
      [{ pageSize: 1024, pageOffsets: [0, 512] }, /overlap/],
      [{ pageSize: 128, eccSize: 32 }, /no room/],
    ];
    for (const [params, message] of wrong) assert.throws(() => regionOf(ID, params), message);
  });

  itReports(ID, {
    'transfer-interrupted': () => store([ACTIVE + ONE + HUNDRED, SPARE + ONE]),
    'transfer-unfinished': () => store([ACTIVE + ONE, DONE + ONE]),
    'two-pages-refused': () => store([DONE + ONE, '']),
    'format-interrupted': () => store([ACTIVE, SPARE, '']),
    'active-pages-odd': () => store([ACTIVE + ONE, ACTIVE + ONE]),
    'live-page-dead': () => store([header(SET, BLANK, '00000001', 'fffffffe') + ONE, SPARE]),
    'live-page-invalid': () => store([header(SET, BLANK, BLANK) + ONE, SPARE]),
    'page-unusable': () => store([ACTIVE + ONE, header(BLANK, BLANK, '00000001', SET)]),
    'active-mark-missing': () => store([SPARE + ONE, SPARE]),
    'spare-not-blank': () => store([ACTIVE + ONE, `${SPARE}${BLANK.repeat(8)}00`]),
    'erase-count-missing': () => store([ACTIVE + ONE, SPARE, '']),
    'erase-count-reset': () => store([ACTIVE + ONE, header(BLANK, BLANK, '00000000')]),
    'length-wraps-to-zero': () => store([ACTIVE + record('0001', BLANK, 'fff8'), SPARE]),
    'size-too-large': () => store([ACTIVE + ONE + record('0001', BLANK, '7004'), SPARE]),
    'records-hidden': () => store([ACTIVE + BLANK.repeat(3) + ONE, SPARE]),
    'record-swallowed': () => store([ACTIVE + record('0002', undefined, '0010') + ONE, SPARE]),
    'free-space-not-blank': () => store([`${ACTIVE}${ONE}${BLANK.repeat(8)}00`, SPARE]),
    'search-out-of-step': () =>
      store([ACTIVE + HUNDRED.repeat(19), SPARE], {
        variant: 'fixed',
        dataSize: 6,
        pageSize: undefined,
        pageSizes: [248, 248],
        pageOffsets: [0, 256],
      }),
    'value-masked': () => store([ACTIVE + HUNDRED + record('0064', BLANK), SPARE], { variant: 'fixed', dataSize: 6 }),
    'id-out-of-range': () => store([ACTIVE + record('8001'), SPARE]),
    'record-unfinished': () => store([ACTIVE + ONE + record('0001', BLANK), SPARE]),
    'bad-status': () => store([ACTIVE + ONE + record('0001', 'ffff0100'), SPARE]),
    'not-a-record': () => store([`${ACTIVE}12345678 0001 0000 12345678 0001 0000${ONE}`, SPARE]),
    'deleted-key-will-return': () => store([ACTIVE + HUNDRED, ACTIVE + DELETED, SPARE]),
    'deleted-key-returned': () => store([SPARE, ACTIVE + DELETED, header(SET, SET) + ONE + HUNDRED]),
  });

  describe('probe', () => {
    for (const form of FORMS) {
      it(`finds ${form.variant} records with an ECC size of ${form.eccSize}, in any ring`, () => {
        const rings = [
          { pageSizes: [1024, 1024], activePages: 1 },
          { pageSizes: [1024, 1024, 2048, 2048], activePages: 2 },
          { pageSizes: [2048, 1024, 1024, 1024, 3072], activePages: 3 },
        ];
        for (const ring of rings) {
          const region = regionOf(ID, { ...form, ...ring });
          const bytes = written(
            region,
            writes(700, (i) => form.dataSize ?? 1 + (i % 40)),
          );
          const { offset, params } = assertFound(region, bytes);
          assert.deepEqual([offset, { ...params, ...form, ...ring }], [0, { dataSize: undefined, ...params }]);
        }
      });
    }

    it('gives the last page the size of its neighbour, in erased flash', () => {
      const region = regionOf(ID, { pageSize: 1024 });
      const { params } = assertFound(
        region,
        written(
          region,
          writes(5, () => 4),
        ),
        new Uint8Array(0x8000).fill(0xff),
      );
      assert.deepEqual(params.pageSizes, [1024, 1024, 1024, 1024]);
    });

    it('finds the erased page of an unfinished transfer', () => {
      const [region, bytes] = store([DONE + ONE + HUNDRED + ONE, '']);
      assert.deepEqual(assertFound(region, bytes).params.pageSizes, [256, 256]);
    });

    it('declines other data', () => {
      const striped = noise(65536).map((byte, i) => (i % 256 < 64 && (i % 256) >> 2 !== 2 ? 0xff : byte));
      assertNothingFound(ID, striped);
    });
  });
});
