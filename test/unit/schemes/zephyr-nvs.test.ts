import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { toHex, uintBytes } from '../../../src/dump/bytes';
import type { Region } from '../../../src/layout/region';
import { encodeSlot } from '../../../src/schemes/rtos/zephyr-nvs/format';
import { recorded } from '../../support/corpus';
import {
  hexValues,
  imageWith,
  inspected,
  readAfterBoot,
  regionOf,
  written,
  type HexWrite,
} from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise } from '../../support/schemes';

const ID = 'zephyr-nvs';
const plain = recorded(`${ID}/default`);
const checked = recorded(`${ID}/wb8-crc`);
const { region } = plain;
const text = (words: string) => toHex(new TextEncoder().encode(words));
/** Slot 0 of a new store is its marker. */
const slot = (number: number) => 4080 - 8 * number;

/** Ids 1 to 3 in turn, with values of 1 to 7 bytes. */
const writes = (amount: number): HexWrite[] =>
  Array.from({ length: amount }, (_, i) => ({ key: String(1 + (i % 3)), value: toHex(uintBytes(i, 1 + (i % 7))) }));

type Case = [Region, Uint8Array];
const recording =
  (name: string, from = plain) =>
  (): Case => [from.region, from.image(name)];

function edited(edit: (bytes: Uint8Array) => unknown, amount = 4, store = region) {
  return (): Case => {
    const bytes = written(store, writes(amount));
    edit(bytes);
    return [store, bytes];
  };
}

describe('Zephyr NVS', () => {
  it('writes one marker into blank flash, padded to the write block', () => {
    assert.deepEqual(written(region, []), imageWith(region, { 4080: 'ffff00000000ff5c' }));
    const wide = regionOf(ID, { writeBlockSize: 32, eraseValue: 0 });
    assert.deepEqual(written(wide, []), imageWith(wide, { 4032: 'ffff00000000ff5c' }));
  });

  it('puts the CRC-32 right behind a value, and shows it', () => {
    const bytes = written(checked.region, [{ key: '1', value: text('123456789') }]);
    assert.equal(toHex(bytes.subarray(9, 16)), '2639f4cbffffff');
    const [record] = inspected(checked.region, bytes).history.get('1')!;
    const { offset, found, expected } = record.fields().at(-1)!;
    assert.deepEqual([record.checked, offset, found, expected], [true, 9, '0xCBF43926', '0xCBF43926']);
  });

  it('labels settings with their names, also when the ids are used again', () => {
    const setting = (name: string | null, value: string | null): HexWrite[] => [
      { key: '49153', value },
      { key: '32769', value: name && text(name) },
    ];
    const settings = [
      { key: '32768', value: '0180' },
      ...setting('bt/name', '01'),
      ...setting(null, null),
      ...setting('app/mode', '02'),
    ];
    const { history } = inspected(region, written(region, settings));
    assert.deepEqual(
      history.get('49153')!.map(({ label }) => label),
      ['bt/name', 'bt/name', 'app/mode'],
    );
    assert.deepEqual(
      history.get('32769')!.map(({ type }) => type),
      ['string', undefined, 'string'],
    );
    assert.equal(history.get('32768')![0].type, undefined);
  });

  it('sees a delete in the last slot of an exactly full page', () => {
    const { values, boot } = inspected(...recording('page-exactly-full-then-delete')());
    assert.deepEqual([values.size, hexValues(values)], [1, hexValues(boot.values)]);
  });

  it('prefers the original to a copy that a cut erase has blanked', () => {
    const { image, acknowledged } = plain.cases.find(({ name }) => name === 'gc-copy-recut-01-torn')!;
    assert.deepEqual(hexValues(inspected(region, image).values), acknowledged);
  });

  it('does not bring a deleted id back from a half-erased page', () => {
    const small = regionOf(ID, { pageSize: 256, pageCount: 2 });
    const before = written(small, [
      { key: '9', value: '01' },
      { key: '9', value: null },
      { key: '1', value: '01'.repeat(180) },
    ]);
    const after = written(
      small,
      [
        { key: '1', value: null },
        { key: '2', value: '02'.repeat(40) },
      ],
      before,
    );
    after.set(before.subarray(0, 248));
    after.set(encodeSlot(0xffff, 208, 0), 248);
    after.fill(0xff, 208, 232);
    assert.deepEqual([...inspected(small, after).values.keys()], ['2']);
  });

  it('fails with -ENOSPC when the live values fill it, and keeps them', () => {
    const { driver, flash } = driverOnCopy(region, imageWith(region));
    driver.boot();
    const fill = () => ['1', '2', '3'].forEach((key) => driver.write(key, new Uint8Array(3000)));
    assert.throws(fill, { result: '-ENOSPC' });
    assert.deepEqual(Object.keys(readAfterBoot(region, flash.bytes)), ['1', '2']);
    driver.calls!.clear();
    assert.deepEqual(flash.bytes, written(region, []));
  });

  it('reads nothing after erasing a page that has a marker and no empty slot', () => {
    const bytes = written(region, writes(400)).fill(0, 4096, 8184);
    bytes.set(encodeSlot(0xffff, 0, 0), 8176);
    const { boot } = inspected(region, bytes);
    assert.deepEqual([boot.result, boot.operations.map(({ offset }) => offset), boot.values.size], ['ok', [4096], 0]);
  });

  it('rejects a page that is no whole number of slots, or too small for a value', () => {
    assert.throws(() => regionOf(ID, { pageSize: 1000, writeBlockSize: 16 }), /whole number of slots/);
    assert.throws(() => regionOf(ID, { pageSize: 128, writeBlockSize: 32 }), /room for a value/);
  });

  describe('findings', () =>
    itReports(ID, {
      'all-closed': recording('report-17891-all-closed'),
      'no-empty-slot': recording('zeroed-write-page'),
      'no-valid-slot': recording('leftover-bytes-page-1'),
      'wrong-write-page': recording('erase-left-one-bit-in-first-slot', checked),
      'victim-half-erased': recording('report-34722-half-erased-no-marker'),
      'marker-lost': recording('marker-flip-and-stray-bit'),
      'ring-broken': edited((bytes) => bytes.fill(0xff, 4096, 8192), 700),
      'collection-interrupted': recording('interrupted'),
      'erase-interrupted': edited((bytes) => bytes.set(written(region, writes(400)).subarray(2048, 4096), 2048), 700),
      'spare-not-blank': recording('spare-page-close-slot-stray-bit'),
      'page-change-interrupted': recording('first-close-cut-01'),
      'no-marker': () => [region, imageWith(region, { 0: '2a', [slot(0)]: toHex(encodeSlot(1, 0, 1)) })],
      'write-interrupted': edited((bytes) => bytes.fill(0xff, slot(4), slot(3))),
      'gap-not-blank': edited((bytes) => (bytes[2000] = 0xfe)),
      'no-gap': recording('report-103029-last-slot-torn'),
      'value-touches-slot': recording('value-touches-slot'),
      'newest-slot-bad': edited((bytes) => (bytes[slot(4)] ^= 2)),
      'slot-bad': edited((bytes) => (bytes[slot(2)] ^= 2)),
      'value-outside': edited((bytes) => bytes.set(encodeSlot(7, 16, 5000), slot(5))),
      'invalid-slot-read': recording('oldest-slot-bad-crc'),
      'ghost-slot': recording('ghost-slot-in-gap'),
      'close-slot-bad': edited((bytes) => (bytes[4095] ^= 1), 400),
      'close-slot-hides': recording('close-offset-hides-slots'),
      'value-corrupt': recording('damaged', checked),
      'old-value-corrupt': edited((bytes) => (bytes[0] ^= 1), 4, checked.region),
      'values-unaligned': () => [region, written(regionOf(ID, { writeBlockSize: 1 }), writes(4))],
      'data-crc-unexpected': () => [region, written(regionOf(ID, { dataCrc: true }), writes(4))],
    }));

  describe('probe', () => {
    it('works out every parameter, in each lap of the ring', () => {
      const geometries = [
        { pageSize: 512, pageCount: 4, writeBlockSize: 1, dataCrc: true, eraseValue: 255 },
        { pageSize: 1024, pageCount: 2, writeBlockSize: 2, dataCrc: false, eraseValue: 0 },
        { pageSize: 3072, pageCount: 3, writeBlockSize: 4, dataCrc: false, eraseValue: 255 },
        { pageSize: 2048, pageCount: 5, writeBlockSize: 8, dataCrc: true, eraseValue: 255 },
        { pageSize: 8192, pageCount: 2, writeBlockSize: 16, dataCrc: false, eraseValue: 255 },
        { pageSize: 4096, pageCount: 3, writeBlockSize: 32, dataCrc: true, eraseValue: 255 },
      ];
      for (const geometry of geometries) {
        for (const amount of [10, 300, 700]) {
          const store = regionOf(ID, geometry);
          const { offset, params } = assertFound(store, written(store, writes(amount)));
          assert.deepEqual([offset, params], [0, geometry]);
        }
      }
    });

    it('finds interrupted and damaged stores', () => {
      for (const from of [plain, checked]) {
        for (const name of [
          'interrupted',
          'damaged',
          'marker-flip-and-stray-bit',
          'report-34722-half-erased-no-marker',
        ]) {
          const { offset, params } = assertFound(from.region, from.image(name));
          assert.deepEqual([offset, params], [0, from.region.params], name);
        }
      }
    });

    it('says what a store in erased flash, or an empty one, cannot tell', () => {
      const erased = new Uint8Array(0x20000).fill(0xff);
      assert.deepEqual(assertFound(region, written(region, writes(10)), erased).assumed, ['base', 'size']);
      assert.deepEqual(assertFound(region, written(region, [])).assumed, [
        'size',
        'pageSize',
        'dataCrc',
        'writeBlockSize',
      ]);
    });

    it('declines anything else', () => {
      const striped = noise(1 << 20).map((byte, i) => (i % 256 >= 248 || i % 8 === 6 ? 0xff : byte));
      assertNothingFound(ID, striped, recorded('esp-idf-nvs/default').image('healthy'));
    });
  });
});
