import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { concatBytes, padBytes, toHex, uintBytes } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { markSlots } from '../../../src/schemes/rtos/esp-idf-nvs/bitmap';
import { itemChecksum } from '../../../src/schemes/rtos/esp-idf-nvs/item';
import { MARK, markBit } from '../../../src/schemes/rtos/esp-idf-nvs/page';
import { recorded } from '../../support/corpus';
import {
  callsOf,
  findingCodes,
  hexValues,
  imageWith,
  inspected,
  readAfterBoot,
  regionOf,
  written,
  type HexWrite,
} from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, sureGuesses } from '../../support/schemes';

const ID = 'esp-idf-nvs';
const region = regionOf(ID);
const { image } = recorded(`${ID}/default`);
const text = (words: string) => toHex(new TextEncoder().encode(`${words}\0`));
const slot = (number: number) => 64 + 32 * number;

/** Slot 0 is the namespace, 1 the integer, 2-3 the string, 4-6 the blob's chunk and 7 its index. */
const BASICS: HexWrite[] = [
  { key: 'wifi/channel', type: 'u8', value: '06' },
  { key: 'wifi/ssid', type: 'string', value: text('bench') },
  { key: 'wifi/cfg', type: 'blob', value: 'ab'.repeat(40) },
];
const counts = (amount: number): HexWrite[] =>
  Array.from({ length: amount }, (_, i) => ({ key: 'app/count', type: 'u16', value: toHex(uintBytes(i, 2)) }));

type Case = [Region, Uint8Array];
const recording = (name: string) => (): Case => [region, image(name)];

function edited(edit: (bytes: Uint8Array) => unknown, more: HexWrite[] = []) {
  return (): Case => {
    const bytes = written(region, [...BASICS, ...more]);
    edit(bytes);
    return [region, bytes];
  };
}

function setMark(bytes: Uint8Array, number: number, mark: number) {
  const bit = markBit(slot(number));
  bytes[bit >> 3] = (bytes[bit >> 3] & ~(3 << (bit & 7))) | (mark << (bit & 7));
}

/** Changes one byte of a header slot, and keeps its CRC good. */
function forge(bytes: Uint8Array, number: number, at: number, byte: number) {
  bytes[slot(number) + at] = byte;
  bytes.set(uintBytes(itemChecksum(bytes, slot(number)), 4), slot(number) + 4);
}

/** The flash before each operation of one write after the basics. */
function cutsOf(write: HexWrite) {
  const cuts: Uint8Array[] = [];
  const { driver, flash } = driverOnCopy(region, written(region, BASICS), () => cuts.push(flash.bytes.slice()));
  const [{ key, value, type }] = callsOf([write]);
  driver.boot();
  driver.write(key, value!, type);
  return cuts;
}

const NEW_BLOB = { key: 'wifi/cfg', value: 'cd'.repeat(40) };
const encrypted = edited((bytes) => bytes.set(noise(8 * 32), slot(0)));

describe('ESP-IDF NVS', () => {
  it('writes the known bytes of a first page and a namespace', () => {
    const bytes = written(region, BASICS);
    assert.equal(toHex(bytes.subarray(0, 32)), `feffffff00000000fe${'ff'.repeat(19)}842dbab9`);
    assert.equal(toHex(bytes.subarray(64, 96)), `000101ff5911312777696669${'00'.repeat(12)}01${'ff'.repeat(7)}`);
  });

  it('marks slots word by word, highest first', () => {
    const offsets: number[] = [];
    const { flash } = driverOnCopy(region, imageWith(region), ({ offset }) => offsets.push(offset));
    markSlots(flash, slot(15), 2, MARK.written, 'Mark.');
    assert.deepEqual([offsets, toHex(flash.view(32, 8))], [[36, 32], 'ffffffbffeffffff']);
  });

  it('gives each value its type, and joins a blob from several pages', () => {
    const big = toHex(noise(9000));
    const { history, values } = inspected(region, written(region, [...BASICS, { key: 'app/big', value: big }]));
    const types = Array.from(history, ([key, [{ type, checked }]]) => `${key} ${type} ${checked}`);
    assert.deepEqual(types, [
      'wifi/channel u8 true',
      'wifi/ssid string true',
      'wifi/cfg blob true',
      'app/big blob true',
    ]);
    assert.equal(hexValues(values)['app/big'], big);
  });

  it('keeps replaced and deleted blobs as history', () => {
    const { history, values } = inspected(region, written(region, [...BASICS, NEW_BLOB, { ...NEW_BLOB, value: null }]));
    const past = history.get('wifi/cfg')!.map(({ status, value }) => `${status} ${toHex(value!)}`);
    assert.deepEqual(past, [`superseded ${BASICS[2].value}`, `deleted ${NEW_BLOB.value}`]);
    assert.ok(!values.has('wifi/cfg'));
  });

  it('shows both CRCs of a string, stored and computed', () => {
    const { history } = inspected(...edited((bytes) => (bytes[slot(3)] ^= 1))());
    const checks = history
      .get('wifi/ssid')![0]
      .fields()
      .filter(({ role }) => role === 'check');
    assert.deepEqual(
      checks.map(({ name, found, expected }) => [name, found === expected]),
      [
        ['entry CRC', true],
        ['data CRC', false],
      ],
    );
  });

  it('keeps the stored type when a write names none, and replaces it when one does', () => {
    const typeAfter = (write: HexWrite) =>
      inspected(region, written(region, [...BASICS, write]))
        .history.get(write.key)!
        .at(-1)!.type;
    assert.equal(typeAfter({ key: 'wifi/channel', value: '07' }), 'u8');
    assert.equal(typeAfter({ key: 'wifi/other', value: '07' }), 'blob');
    assert.equal(typeAfter({ key: 'wifi/cfg', type: 'i8', value: '07' }), 'i8');
    assert.deepEqual(
      findingCodes(region, written(region, [...BASICS, { key: 'wifi/cfg', type: 'i8', value: '07' }])),
      [],
    );
  });

  it('refuses what the driver cannot store', () => {
    const refusals: [HexWrite, RegExp][] = [
      [{ key: 'channel', value: '00' }, /namespace\/key/],
      [{ key: 'wifi/sixteen_letters_', value: '00' }, /at most 15/],
      [{ key: 'wifi/channel', value: '0000' }, /type u8/],
      [{ key: 'wifi/ssid', value: '41' }, /ends in 00/],
      [{ key: 'wifi/gain', type: 'float', value: '00' }, /float/],
      [{ key: 'wifi/absent', value: null }, /ESP_ERR_NVS_NOT_FOUND/],
      [{ key: 'wifi/big', value: '00'.repeat(20000) }, /ESP_ERR_NVS_NOT_ENOUGH_SPACE/],
    ];
    for (const [write, reason] of refusals) assert.throws(() => written(region, [...BASICS, write]), reason);
  });

  it('carries names that are not ASCII, not UTF-8, or hold a slash', () => {
    const values = { 'größe/温度': '01', 'raw/a\\xff': '02', 'a\\x2fb/c/d': '03', '__proto__/empty': '' };
    const bytes = written(
      region,
      Object.entries(values).map(([key, value]) => ({ key, value })),
    );
    assert.deepEqual([hexValues(inspected(region, bytes).values), readAfterBoot(region, bytes)], [values, values]);
    assert.ok(toHex(bytes).includes('61ff00') && toHex(bytes).includes(text('a/b')));
  });

  it('loses a blob at exactly one cut of its overwrite, while the dump still holds it', () => {
    const lost = cutsOf(NEW_BLOB)
      .map((bytes) => inspected(region, bytes))
      .filter((one) => one.lost.length);
    assert.deepEqual(
      lost.map(({ values }) => hexValues(values)['wifi/cfg']),
      [BASICS[2].value],
    );
  });

  it('loses the write that lands on a torn slot', () => {
    const [, torn] = edited((bytes) => bytes.fill(0, slot(8) + 4, slot(9)))();
    assert.equal(
      readAfterBoot(region, written(region, [{ key: 'wifi/channel', value: '07' }], torn))['wifi/channel'],
      undefined,
    );
  });

  it('is blank again after clear', () => {
    const { driver, flash } = driverOnCopy(region, written(region, BASICS));
    driver.boot();
    driver.calls!.clear();
    assert.deepEqual([flash.isErased(0, region.size), driver.readAll().size], [true, 0]);
  });

  it('says that a partition is encrypted, and predicts nothing', () => {
    const { findings, boot, values } = inspected(...encrypted());
    assert.deepEqual(
      findings.map(({ code }) => code).filter((code) => code.startsWith(ID)),
      [`${ID}.encrypted`],
    );
    assert.deepEqual([boot.result, boot.operations, values.size], ['unspecified', [], 0]);
  });

  it('folds a page of noise into a few findings', () => {
    const [, bytes] = edited((all) => all.set(noise(4064), 4096 + 32), counts(300))();
    assert.ok(findingCodes(region, bytes).length < 10);
  });

  it('cautions against fewer than three pages', () => {
    const codes = (pageCount: number) => modelOf(regionOf(ID, { pageCount })).cautions!.map(({ code }) => code);
    assert.deepEqual(
      [2, 3].map((pages) => codes(pages).includes('scheme.too-few-pages')),
      [true, false],
    );
  });

  describe('findings', () =>
    itReports(ID, {
      encrypted,
      'newer-version': recording('newer-version'),
      'no-free-page': recording('report-5372-no-free-page'),
      'page-hidden': edited((bytes) => (bytes[4] ^= 1)),
      'erase-spared-header': recording('gc-torn-16-tail'),
      'false-freeing': recording('full-became-freeing'),
      'collection-interrupted': recording('interrupted'),
      'header-torn': () => [region, imageWith(region, { 0: 'feffffff 0000' })],
      'free-page-not-blank': edited((bytes) => (bytes[9000] = 0xfe)),
      'no-nvs-page': recording('all-zero'),
      'several-active': edited((bytes) => (bytes[0] = 0xfe), counts(130)),
      'no-active-page': edited((bytes) => (bytes[0] = 0xfc)),
      'write-interrupted': recording('page-change-cut-03'),
      'overwrite-interrupted': recording('gc-cut-22'),
      'drop-interrupted': edited((bytes) => setMark(bytes, 3, MARK.erased)),
      'dirty-free-slot': edited((bytes) => (bytes[slot(8) + 9] = 0)),
      'bitmap-hole': edited((bytes) => setMark(bytes, 1, MARK.empty)),
      'bitmap-illegal': edited((bytes) => setMark(bytes, 1, MARK.illegal)),
      'entry-corrupt': recording('torn-entry-then-used'),
      'data-corrupt': edited((bytes) => (bytes[slot(5)] ^= 1)),
      'entry-illegal': edited((bytes) => forge(bytes, 1, 2, 2)),
      'unknown-type': edited((bytes) => forge(bytes, 1, 1, 0x24)),
      'namespace-missing': edited((bytes) => setMark(bytes, 0, MARK.erased)),
      'namespace-repeated': edited((bytes) => forge(bytes, 8, 11, 0x69), [{ key: 'wifx/a', value: '00' }]),
      'stale-copy': recording('report-15559-string-and-blob'),
      'blob-overwrite-interrupted': () => [region, cutsOf(NEW_BLOB)[6]],
      'chunk-unlisted': recording('big-blob-cut-46'),
      'chunk-missing': recording('report-18827-failed-blob-update'),
      'blob-size-wrong': edited((bytes) => forge(bytes, 7, 24, 41)),
    }));

  describe('probe', () => {
    const margin = noise(8192);
    const entry = (kind: string, address: number, size: number, name: string) =>
      `aa50${kind}${toHex(uintBytes(address, 4))}${toHex(uintBytes(size, 4))}${text(name).padEnd(40, '0')}`;
    const chip = imageWith(regionOf(ID, { pageCount: 48 }), {
      0x8000:
        entry('0102', 0x9000, 0x6000, 'nvs') +
        entry('0101', 0xf000, 0x1000, 'phy') +
        entry('0102', 0x10000, 0x4000, 'factory'),
    });
    chip.set(written(region, BASICS), 0x9000);
    const places = (bytes: Uint8Array) =>
      sureGuesses(ID, bytes).map(({ offset, params }) => [offset, params.pageCount]);

    it('finds healthy, interrupted and damaged partitions between other data', () => {
      for (const name of ['healthy', 'interrupted', 'damaged', 'gc-torn-16-tail', 'freeing-onto-corrupt-page']) {
        const { offset, params } = assertFound(region, image(name), margin);
        assert.deepEqual([offset, params.pageCount], [0, 6], name);
      }
    });

    it('takes in a page whose header is damaged', () => {
      const bytes = image('healthy').slice();
      bytes[4] ^= 1;
      assert.equal(assertFound(region, bytes, margin).offset, 0);
    });

    it('follows a partition table, and says so', () => {
      assert.deepEqual(places(chip), [
        [0x9000, 6],
        [0x10000, 4],
      ]);
      const [{ why, assumed }] = sureGuesses(ID, chip);
      assert.match(why, /partition table at 0x8000 lists “nvs”/);
      assert.deepEqual(assumed, ['variant']);
    });

    it('follows a table in a dump that starts with it', () => {
      assert.deepEqual(places(chip.subarray(0x8000)), [[0x1000, 6]]);
    });

    it('tells two neighbouring partitions apart', () => {
      const small = written(region, BASICS).subarray(0, 0x3000);
      assert.deepEqual(places(concatBytes([small, small])), [
        [0, 3],
        [0x3000, 3],
      ]);
    });

    it('takes no more of erased flash than it must', () => {
      const bytes = padBytes(concatBytes([imageWith(region), written(region, BASICS)]), 0x40000);
      assert.deepEqual([places(bytes), sureGuesses(ID, bytes)[0].assumed], [[[0x6000, 3]], ['size', 'variant']]);
    });

    it('sees version 6 in the slots that its boot has zeroed', () => {
      const variantAfterBoot = (variant: string) =>
        sureGuesses(ID, inspected(regionOf(ID, { variant }), cutsOf(NEW_BLOB)[1]).boot.bytes)[0].params.variant;
      assert.deepEqual(['v5', 'v6'].map(variantAfterBoot), ['v5', 'v6']);
    });

    it('declines anything else', () => assertNothingFound(ID, recorded('zephyr-nvs/default').image('healthy')));
  });
});
