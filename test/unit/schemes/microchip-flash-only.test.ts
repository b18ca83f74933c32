import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { fit } from '../../../src/analysis/fit';
import type { Region } from '../../../src/layout/region';
import { makeCrc } from '../../../src/schemes/mechanisms/crc';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, word } from '../../support/schemes';

const ID = 'microchip-flash-only';
const crc32 = makeCrc('crc-32/iso-hdlc');
const sealed = (hex: string) => hex + word(crc32(bytesOf(hex)));
const copy = (counter: number, value: string, version = 1) => sealed(word(counter) + word(version) + value);

/** Slots 64 bytes apart; version 1 has four bytes of values, and version 2 four more. */
const V1 = { version: 1, crcOffset: 12 };
const V2 = { version: 2, crcOffset: 20 };
const store = regionOf(ID, { versions: [V1] });
const upgraded = regionOf(ID, { versions: [V1, V2] });
const copyV2 = (counter: number, first: string, second: string) => sealed(copy(counter, first, 2) + second);

const slots = (copies: Record<number, string>, region = store): [Region, Uint8Array] => [
  region,
  imageWith(region, Object.fromEntries(Object.entries(copies).map(([slot, hex]) => [64 * Number(slot), hex]))),
];
const run = (first: number, counter: number, length: number) =>
  Object.fromEntries(Array.from({ length }, (_, i) => [first + i, copy(counter + i, word(counter + i))]));

function saved(region: Region, times: number, size: number) {
  const writes = Array.from({ length: times }, (_, i) => ({ key: '0', value: word(i + 1, 1).repeat(size) }));
  return written(region, writes);
}

describe(ID, () => {
  const torn = word(11) + word(1);

  it('rejects a slot size that gives more copies than slotsPerPage allows', () => {
    assert.throws(() => regionOf(ID, { pageSize: 2 ** 20, slotSize: 16 }), /at most 4096 copies/);
  });

  itReports(ID, {
    'no-sound-copy': () => slots({ 0: torn }),
    'counter-tie': () => slots({ 0: copy(5, '11111111'), 1: copy(5, '22222222') }),
    'next-slot-dirty': () => slots({ ...run(0, 8, 3), 3: torn }),
    'next-block-torn': () => slots({ ...run(0, 7, 4), 4: torn }),
    'bad-copy': () => slots({ ...run(0, 8, 3), 1: torn }),
    'older-version': () => slots(run(0, 1, 1), upgraded),
    'unknown-version': () => slots({ 0: copyV2(1, '11111111', '22222222') }),
  });

  it('follows the note’s example: counter 11 goes to slot 3, and block 1 is erased at once', () => {
    const [, before] = slots({ ...run(0, 8, 3), ...run(4, 4, 4) });
    assert.deepEqual(readAfterBoot(store, before), { 0: word(10) });
    assert.deepEqual(written(store, [{ key: '0', value: word(11) }], before), slots(run(0, 8, 4))[1]);
  });

  it('goes from slot 7 to slot 0, and after a reset erases even a block that reads blank', () => {
    for (const eraseAtBoot of [false, true]) {
      const [region, bytes] = slots(run(4, 4, 4), regionOf(ID, { versions: [V1], eraseAtBoot }));
      const steps: string[] = [];
      const { driver } = driverOnCopy(region, bytes, ({ op, offset }) => steps.push(`${op} ${offset}`));
      driver.boot();
      steps.push('booted');
      driver.write('0', bytesOf(word(8)));
      assert.deepEqual(steps, [...(eraseAtBoot ? ['erase 0', 'booted'] : ['booted', 'erase 0']), 'program 0']);
    }
  });

  it('keeps the old copies until they are needed, with no erase ahead', () => {
    const [region, bytes] = slots(
      { ...run(0, 8, 3), ...run(4, 4, 4) },
      regionOf(ID, { versions: [V1], eraseAhead: false }),
    );
    const after = written(region, [{ key: '0', value: word(11) }], bytes);
    assert.deepEqual(after, slots({ ...run(0, 8, 4), ...run(4, 4, 4) })[1]);
  });

  it('has no values on a new device, and writes nothing at boot', () => {
    const { boot, verdict } = inspected(store, imageWith(store));
    assert.deepEqual([boot.values.size, boot.operations, verdict.level], [0, [], 'ok']);
  });

  it('falls back after a torn save, and then loses the save that lands on it', () => {
    const [, bytes] = slots({ ...run(0, 8, 3), 3: `${torn}00` });
    assert.deepEqual(readAfterBoot(store, bytes), { 0: word(10) });
    assert.deepEqual(readAfterBoot(store, written(store, [{ key: '0', value: word(99) }], bytes)), { 0: word(10) });
  });

  it('recovers from a torn save at the start of a block', () => {
    const [, bytes] = slots({ ...run(0, 7, 4), 4: `${torn}00` });
    assert.deepEqual(readAfterBoot(store, written(store, [{ key: '0', value: word(99) }], bytes)), { 0: word(99) });
  });

  it('does not choose between equal counters', () => {
    const { boot } = inspected(...slots({ 0: copy(5, '11111111'), 1: copy(5, '22222222') }));
    assert.equal(boot.result, 'unspecified');
  });

  it('loads an older version, saves the new one with both CRCs, and reads that after a downgrade', () => {
    const [, old] = slots({ 0: copy(1, '11111111') }, upgraded);
    assert.deepEqual(readAfterBoot(upgraded, old), { 0: '11111111' });
    const bytes = written(upgraded, [{ key: '0', value: '3333333344444444' }], old);
    assert.deepEqual(bytes, slots({ 0: copy(1, '11111111'), 1: copyV2(2, '33333333', '44444444') })[1]);
    assert.deepEqual(readAfterBoot(store, bytes), { 0: '33333333' });
  });

  it('needs every CRC when each covers only its own part', () => {
    const region = regionOf(ID, { versions: [V1, V2], crcStart: 'previous' });
    const [, bytes] = slots({ 0: copy(1, '11111111', 2) + sealed('22222222') }, region);
    assert.deepEqual(hexValues(inspected(region, bytes).values), { 0: '1111111122222222' });
    bytes[8] = 0;
    assert.equal(inspected(region, bytes).values.size, 0);
  });

  it('writes a single CRC, and no version byte, where the layout says so', () => {
    const single = regionOf(ID, { versions: [V1, V2], crcPerVersion: false });
    assert.deepEqual(saved(single, 1, 12), slots({ 0: copy(1, '01'.repeat(12), 2) })[1]);
    const bare = regionOf(ID, { versions: [V1], hasVersion: false });
    assert.deepEqual(saved(bare, 1, 8), slots({ 0: sealed(word(1) + '01'.repeat(8)) })[1]);
  });

  it('refuses structures that do not fit', () => {
    assert.throws(() => regionOf(ID, { slotsPerPage: 4, slotSize: 100 }), /do not fit/);
    assert.throws(() => regionOf(ID, { versions: [{ version: 1, crcOffset: 62 }] }), /beyond the slot/);
    assert.throws(() => regionOf(ID, { versions: [V2, V1] }), /must rise/);
    assert.throws(() => regionOf(ID, { dataOffset: 4 }), /version byte/);
  });

  it('is fitted to another CRC and byte order', () => {
    const bytes = saved(regionOf(ID, { crc: 'crc-32/mpeg-2', endian: 'big' }), 6, 52);
    const { settings } = fit({ region: regionOf(ID), bytes, unknown: [], omitted: [] });
    assert.deepEqual([settings.crc, settings.endian], ['crc-32/mpeg-2', 'big']);
  });

  it('is found by its counters and CRCs', () => {
    const stores: [object, number][] = [
      [{}, 52],
      [{ versions: [V1], pageCount: 3, crc: 'crc-32/iscsi', endian: 'big' }, 4],
      [{ pageSize: 2048, slotsPerPage: 16, versions: [{ version: 3, crcOffset: 40 }] }, 32],
      [{ pageSize: 512, slotsPerPage: 1, pageCount: 5 }, 500],
    ];
    for (const [params, size] of stores) {
      const region = regionOf(ID, params);
      for (const times of [3, 5, 23]) assertFound(region, saved(region, times, size), noise(4096));
    }
    const counting = slots({ 0: word(1) + word(7, 6), 1: word(2) + word(7, 6) })[1];
    assertNothingFound(ID, counting);
  });
});
