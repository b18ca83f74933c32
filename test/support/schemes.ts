// What the tests of the schemes share.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { driverOnCopy, replay } from '../../src/analysis/boot';
import { concatBytes, toHex, uintBytes } from '../../src/dump/bytes';
import { type Operation } from '../../src/flash/flash';
import { Image } from '../../src/flash/image';
import { modelOf, type Region } from '../../src/layout/region';
import { findScheme } from '../../src/schemes/registry';
import { bytesOf, findingCodes, hexValues, inspected, regionOf } from './regions';

export const word = (value: number, size = 4) => toHex(uintBytes(value, size));

/** Bytes with no pattern, the same on every run. */
export const noise = (length: number) =>
  new Uint8Array(createHash('shake128', { outputLength: length }).update('noise').digest());

/** A test that each finding leads in its case, unless it is among the `followers`; and one that none is left out. */
export function itReports(scheme: string, cases: Record<string, () => [Region, Uint8Array]>, followers: string[] = []) {
  for (const [name, make] of Object.entries(cases)) {
    it(`reports ${name}`, () => {
      const codes = findingCodes(...make()).filter((code) => code.startsWith(scheme));
      assert.equal(codes.indexOf(`${scheme}.${name}`), Number(followers.includes(name)), codes.join());
    });
  }
  it('has a case for every finding', () => {
    assert.deepEqual(Object.keys(cases).sort(), Object.keys(findScheme(scheme)!.findings.kinds).sort());
  });
}

export const sureGuesses = (scheme: string, bytes: Uint8Array, base = 0) =>
  findScheme(scheme)!.probe!(new Image(bytes, base)).filter(({ confidence }) => confidence === 'high');

/** Lays the store between other data, and checks that the probe's guess decodes to the same values. */
export function assertFound(region: Region, store: Uint8Array, margin = noise(3072)) {
  const chip = concatBytes([margin, store, margin]);
  const guesses = sureGuesses(region.scheme, chip);
  const what = JSON.stringify([region.params, guesses]);
  assert.equal(guesses.length, 1, what);
  const [{ offset, params }] = guesses;
  const found = regionOf(region.scheme, params);
  const { values } = inspected(found, chip.slice(offset, offset + found.size));
  assert.deepEqual(hexValues(values), hexValues(inspected(region, store).values), what);
  return { ...guesses[0], offset: offset - margin.length, params: modelOf(found).params };
}

export function assertNothingFound(scheme: string, ...others: Uint8Array[]) {
  for (const bytes of [noise(65536), new Uint8Array(65536), new Uint8Array(65536).fill(0xff), ...others]) {
    assert.deepEqual(sureGuesses(scheme, bytes), []);
  }
}

/** The flash before each operation of one write, and after the last. */
export function cutsOfWrite(region: Region, start: Uint8Array, key: string, value: string) {
  const operations: Operation[] = [];
  const { driver, flash } = driverOnCopy(region, start, (operation) => operations.push(operation));
  driver.boot();
  const booted = flash.bytes.slice();
  operations.length = 0;
  driver.write(key, bytesOf(value));
  return Array.from({ length: operations.length + 1 }, (_, done) => replay(region, booted, operations.slice(0, done)));
}

export const STORE_AT = 0x20000;

/** The confident guesses for a chip of noise, or of erased flash, with the store at `STORE_AT`. */
export function probed(scheme: string, store: Uint8Array, around: 'noise' | 'erased' = 'noise') {
  const chip = around === 'erased' ? new Uint8Array(4 * STORE_AT).fill(0xff) : noise(4 * STORE_AT);
  chip.set(store, STORE_AT);
  return sureGuesses(scheme, chip, 0x08000000);
}

/** Writes that go round the keys, each with a new value. */
export const writesOf = (count: number, keys: number[], size: number) =>
  Array.from({ length: count }, (_, i) => ({
    key: String(keys[i % keys.length]),
    value: (1 + (i % 250)).toString(16).padStart(2, '0').repeat(size),
  }));
