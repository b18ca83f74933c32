import assert from 'node:assert/strict';
import { driverOnCopy, replay, simulateBoot } from '../../../src/analysis/boot';
import { runCalls } from '../../../src/analysis/calls';
import { assumedNames } from '../../../src/analysis/evidence';
import { toHex } from '../../../src/dump/bytes';
import type { Operation } from '../../../src/flash/flash';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, word } from '../../support/schemes';

const ID = 'ti-spma078';

/** Bit by bit over whole words, as the hardware unit works, so that the tests do not lean on our table-driven CRC. */
function crcOf(words: number[]) {
  let crc = 0xffffffff;
  for (const next of words) {
    crc ^= next;
    for (let bit = 0; bit < 32; bit++) crc = (crc << 1) ^ (crc >>> 31 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

/** The note's example keeps two plain and two inverted copies of a counter. */
const counter = (value: number) => [value, value, ~value >>> 0, ~value >>> 0];
const hexOf = (words: number[]) => words.map((one) => word(one)).join('');
const version = (counts: number | number[], value: number, crc = crcOf(counter(value))) =>
  hexOf([...(Array.isArray(counts) ? counts : [counts, counts, counts]), crc, ...counter(value)]);

function state(parts: Record<number, string>, params = {}) {
  const region = regionOf(ID, { keys: [4], ...params });
  return [region, imageWith(region, parts)] as [typeof region, Uint8Array];
}

describe(ID, () => {
  const sound = { 0: version(32, 0), 512: version(33, 1) };

  itReports(ID, {
    'no-valid-image': () => state({ 0: version(32, 0, 0) }),
    'newest-corrupt': () => state({ ...sound, 32: version(34, 2, 0) }),
    'write-interrupted': () => state({ ...sound, 32: version([34, 34, 2], 2) }),
    'older-corrupt': () => state({ ...sound, 32: version(2, 2, 0) }),
    'dataset-blank': () => state({}),
  });

  it('formats a new part to count 32 and writes the next image in the other sector', () => {
    const ones = Array(4).fill(0xffffffff);
    const [region, expected] = state({ 0: hexOf([32, 32, 32, crcOf(ones), ...ones]), 512: version(33, 1) });
    assert.deepEqual(written(region, [{ key: '0', value: hexOf(counter(1)) }]), expected);
  });

  it('holds as many images as the note’s table gives', () => {
    const table = { 124: 2, 61: 2, 60: 4, 39: 4, 38: 6, 29: 6, 28: 8, 22: 8, 21: 10, 18: 10, 17: 12, 15: 12, 14: 14 };
    // For 5 words the note prints 26, against its own pattern.
    const small = { 13: 14, 12: 16, 11: 16, 10: 18, 9: 18, 8: 20, 7: 22, 6: 24, 5: 28, 4: 32, 3: 36, 2: 42, 1: 50 };
    for (const [words, images] of Object.entries({ ...table, ...small })) {
      const [region] = state({}, { keys: [Number(words)] });
      const bytes = written(region, Array(60).fill({ key: '0', value: word(7).repeat(Number(words)) }));
      assert.equal(inspected(region, bytes).history.get('0')!.length, images, `${words} words`);
    }
  });

  it('writes eight words with the third count last, and a cut anywhere loses only that write', () => {
    for (const old of ['', version(2, 9)]) {
      const [region, bytes] = state({ ...sound, 32: old });
      const operations: Operation[] = [];
      const { driver } = driverOnCopy(region, bytes, (operation) => operations.push(operation));
      driver.boot();
      driver.write('0', bytesOf(hexOf(counter(2))));
      assert.deepEqual(
        operations.map(({ offset }) => offset - 32),
        [4, 0, 16, 20, 24, 28, 12, 8],
      );
      for (let done = 1; done <= 8; done++) {
        const { boot, lost, findings } = inspected(region, replay(region, bytes, operations.slice(0, done)));
        assert.deepEqual([hexValues(boot.values), lost], [{ 0: hexOf(counter(done < 8 ? 1 : 2)) }, []]);
        assert.equal(findings[0].code, done < 8 ? `${ID}.write-interrupted` : 'scheme.note-only');
        assert.equal(boot.account, 'changes nothing');
      }
    }
  });

  it('falls back with FEE_OLD when the newest image fails any of the three tests', () => {
    for (const newest of [version(34, 2, 0), version([34, 38, 34], 2), version(35, 2)]) {
      const boot = simulateBoot(...state({ ...sound, 32: newest }));
      assert.deepEqual([boot.result, boot.operations, hexValues(boot.values)], ['ok', [], { 0: hexOf(counter(1)) }]);
      assert.match(boot.account, /FEE_OLD/);
    }
  });

  it('survives the loss of a whole sector', () => {
    assert.deepEqual(readAfterBoot(...state({ ...sound, 512: toHex(noise(512)) })), { 0: hexOf(counter(0)) });
  });

  it('blocks every dataset while one has no valid image, until that is formatted', () => {
    const parts = { ...sound, 1024: version(32, 5, 0) };
    const [region, bytes] = state(parts, { keys: [4, 4] });
    const { boot, lost } = inspected(region, bytes);
    assert.deepEqual([boot.result, lost], ['FEE_NOT_OK', ['0']]);
    const formatted = readAfterBoot(...state(parts, { keys: [4, 4], formats: 'invalid' }));
    assert.deepEqual(formatted, { 0: hexOf(counter(1)), 1: 'ff'.repeat(16) });
    assert.equal(simulateBoot(...state({}, { formats: 'never' })).result, 'FEE_NOT_OK');
  });

  it('formats on request, which resets the count', () => {
    const [region, bytes] = state({ ...sound, 32: version(900, 2) });
    assert.deepEqual(runCalls(region, bytes, [{ call: 'format', key: '0' }]), written(region, []));
  });

  it('invents nothing for an overflowing count', () => {
    const [region, bytes] = state({ 0: version(0xfffffffe, 1) });
    assert.throws(() => written(region, [{ key: '0', value: hexOf(counter(2)) }], bytes), /unspecified/);
  });

  it('names what it assumes, until the layout says', () => {
    assert.ok(assumedNames(regionOf(ID)).includes('crcInit'));
    assert.ok(!assumedNames(regionOf(ID, { crcInit: 0 })).includes('crcInit'));
  });

  it('refuses datasets that overlap or do not fit', () => {
    assert.throws(() => regionOf(ID, { keys: [4, { words: 4, offset: 512 }] }), /overlaps dataset 0/);
    assert.throws(() => regionOf(ID, { startBlock: 72 }), /beyond the 6 KiB/);
    assert.throws(() => regionOf(ID, { imageStride: 28 }), /is larger/);
  });

  it('is found in a dump of the EEPROM, with its datasets and its CRC', () => {
    const keys = [9, 2, { words: 124, offset: 4096 }];
    const params = { keys, startBlock: 8, oddSector: 0, crcInit: 0, crcReflectIn: true, crcByteOrder: 'little' };
    const region = regionOf(ID, params);
    const writes = [9, 2, 124].map((words, key) => ({ key: String(key), value: toHex(noise(4 * words)) }));
    const found = assertFound(region, written(region, writes), new Uint8Array());
    assert.deepEqual({ ...found.params, ...params }, found.params);
    assert.deepEqual(found.assumed, []);
  });

  it('is not found in other data', () => {
    assertNothingFound(ID, noise(6144), state({})[1], state({ 0: version(32, 0, 1) })[1]);
  });
});
