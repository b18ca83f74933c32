// Checks that the tests of TI's schemes share.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { concatBytes, toHex, uintBytes } from '../../src/dump/bytes';
import { Image } from '../../src/flash/image';
import { modelOf, type Region } from '../../src/layout/region';
import { findScheme } from '../../src/schemes/registry';
import { findingCodes, hexValues, inspected, regionOf } from './regions';

export const word = (value: number, size = 4) => toHex(uintBytes(value, size));

/** Bytes with no pattern, the same on every run. */
export const noise = (length: number) =>
  new Uint8Array(createHash('shake128', { outputLength: length }).update('noise').digest());

/** One test for each finding, and one that no finding is left out. */
export function itReports(scheme: string, cases: Record<string, () => [Region, Uint8Array]>) {
  for (const [name, make] of Object.entries(cases)) {
    it(`reports ${name}`, () => {
      const codes = findingCodes(...make()).filter((code) => code.startsWith(scheme));
      assert.equal(codes[0], `${scheme}.${name}`, codes.join());
    });
  }
  it('has a case for every finding', () => {
    assert.deepEqual(Object.keys(cases).sort(), Object.keys(findScheme(scheme)!.findings.kinds).sort());
  });
}

export const sureGuesses = (scheme: string, bytes: Uint8Array) =>
  findScheme(scheme)!.probe!(new Image(bytes, 0)).filter(({ confidence }) => confidence === 'high');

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
