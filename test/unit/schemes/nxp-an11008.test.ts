import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { toHex } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise } from '../../support/schemes';

const ID = 'nxp-an11008';
const region = regionOf(ID, { pageSize: 256, maxVariables: 4 });
const header = (...flags: string[]) => flags.map((flag) => flag.padEnd(32, 'f')).join('');
const [INITIALIZING, VALID, INVALID] = [header('aa', 'ff', 'ff'), header('aa', 'aa', 'ff'), header('aa', 'aa', 'aa')];
const data = (first: string) => first.padEnd(24, '0');
const record = (id: number, value: number) =>
  toHex(Uint8Array.of(0xaa, id, 0, value, ...new Uint8Array(11), -(id + value)));
const [ONE, TWO] = [record(1, 0x11), record(2, 0x22)];
const pages = (first: string, second = ''): [Region, Uint8Array] => [
  region,
  imageWith(region, { 0: first, 256: second }),
];
const writes = (length: number, keys = 3) =>
  Array.from({ length }, (_, i) => ({ key: String(i % keys), value: toHex(Uint8Array.of(i, i >> 8, 1)) }));

describe(ID, () => {
  it('pads a short value and closes the record with its checksum', () => {
    const bytes = written(region, [{ key: '4660', value: '0102' }]);
    assert.equal(toHex(bytes.subarray(0, 64)), `${VALID}aa3412010200000000000000000000b7`);
  });

  it('does not write a value that the stored one starts with', () => {
    const [, bytes] = pages(VALID + ONE);
    assert.deepEqual(written(region, [{ key: '1', value: '1100' }], bytes), bytes);
  });

  it('holds 253 records in a sector of 4 KiB', () => {
    const large = regionOf(ID);
    const states = (length: number) =>
      inspected(large, written(large, writes(length))).pages.map((page) => page.status);
    assert.deepEqual(
      [states(253), states(254)],
      [
        ['valid', 'empty'],
        ['empty', 'valid'],
      ],
    );
  });

  it('shows the values of an interrupted transfer, all of which the boot loses', () => {
    const { values, lost } = inspected(...pages(VALID + ONE + TWO, INITIALIZING + ONE));
    assert.deepEqual([hexValues(values), lost], [{ 1: data('11'), 2: data('22') }, ['1', '2']]);
  });

  it('writes over slot 0 after finishing a transfer, and notices only if the first four bytes differ', () => {
    const [, bytes] = pages(INVALID + ONE + TWO, INITIALIZING + ONE + TWO);
    assert.throws(() => written(region, [{ key: '2', value: '33' }], bytes), /returns FALSE/);
    const { driver } = driverOnCopy(region, bytes);
    driver.boot();
    driver.write('1', bytesOf('1177'));
    assert.deepEqual(hexValues(driver.readAll()), { 2: data('22') });
  });

  it('never reads what is written once the table is full', () => {
    assert.equal(readAfterBoot(region, written(region, writes(5, 4)))[0], data('000001'));
  });

  it('crashes on the seventh record of 32 bytes, and warns of it', () => {
    const wide = regionOf(ID, { maxVariableSize: 28 });
    assert.throws(() => written(wide, writes(7)), /Entry 6: the driver returns crash/);
    assert.match(modelOf(wide).cautions!.find(({ severity }) => severity === 'error')!.message, /^Record 7 /);
  });

  it('takes no value from a checksum that holds by chance in a half-erased page', () => {
    const large = regionOf(ID);
    const bytes = imageWith(large, { 0: VALID + ONE, 4096: INVALID + 'aa'.repeat(16 * 40) + TWO });
    assert.deepEqual(hexValues(inspected(large, bytes).values), { 1: data('11') });
  });

  itReports(ID, {
    'transfer-interrupted': () => pages(VALID + ONE + TWO, INITIALIZING + ONE),
    'promotion-pending': () => pages(INVALID + ONE, INITIALIZING + ONE),
    'mark-unfinished': () => pages(INITIALIZING),
    'old-page-left': () => pages(INVALID + ONE, VALID + ONE),
    'both-valid': () => pages(VALID + ONE, VALID + TWO),
    'no-valid-page': () => pages(INVALID + ONE),
    'live-header-garbled': () => pages(header('ab', 'aa', 'ff') + ONE),
    'header-garbled': () => pages(VALID + ONE, 'ab'),
    'spare-not-blank': () => pages(VALID + ONE, header('ff', 'ff', 'ff') + ONE),
    'table-full': () => pages(VALID + ONE + TWO + record(3, 3) + record(4, 4)),
    'records-hidden': () => pages(`${VALID}ff${ONE.slice(2)}${TWO}`),
    'free-slot-not-blank': () => pages(`${VALID}${ONE}ff${TWO.slice(2)}`),
    'first-record-damaged': () => pages(`${VALID}${ONE.slice(0, -2)}00${TWO}`),
    'bad-checksum': () => pages(`${VALID}${ONE}${TWO.slice(0, -2)}00`),
    'bad-flag': () => pages(`${VALID}${ONE}ab${TWO.slice(2)}`),
  });

  describe('probe', () => {
    it('finds the sectors, whatever their size and whichever is in use', () => {
      for (const pageSize of [512, 1024, 4096, 8192, 32768]) {
        const store = regionOf(ID, { pageSize });
        for (const length of [2, pageSize / 16 + 5]) {
          const { offset, params } = assertFound(store, written(store, writes(length)), noise(pageSize));
          assert.deepEqual([offset, params.pageSize], [0, pageSize]);
        }
      }
    });

    it('says that the place of the blank sector is assumed, in erased flash', () => {
      const store = regionOf(ID);
      const { assumed } = assertFound(store, written(store, writes(9)), new Uint8Array(0x6000).fill(0xff));
      assert.deepEqual(assumed, ['maxVariables', 'pageSize', 'base']);
    });

    it('declines other data', () => assertNothingFound(ID, new Uint8Array(8192).fill(0xaa)));
  });
});
