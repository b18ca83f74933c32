// Shared by the tests of ST's schemes.
import assert from 'node:assert/strict';
import { driverOnCopy, replay } from '../../src/analysis/boot';
import type { Operation } from '../../src/flash/flash';
import { Image } from '../../src/flash/image';
import type { Region } from '../../src/layout/region';
import { findScheme } from '../../src/schemes/registry';
import { bytesOf, findingCodes } from './regions';

/** One test for each code in the scheme's catalogue. */
export function testEachFinding(scheme: string, images: Record<string, () => [Region, Uint8Array]>) {
  for (const name of Object.keys(findScheme(scheme)!.findings.kinds)) {
    it(`reports ${name}`, () => {
      const codes = findingCodes(...images[name]());
      assert.ok(codes.includes(`${scheme}.${name}`), codes.join());
    });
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
  let state = 1;
  const chip = new Uint8Array(4 * STORE_AT).map(() =>
    around === 'erased' ? 0xff : (state = Math.imul(state, 1103515245) + 12345) >>> 16,
  );
  chip.set(store, STORE_AT);
  return findScheme(scheme)!.probe!(new Image(chip, 0x08000000)).filter(({ confidence }) => confidence === 'high');
}

/** Writes that go round the keys, each with a new value. */
export const writesOf = (count: number, keys: number[], size: number) =>
  Array.from({ length: count }, (_, i) => ({
    key: String(keys[i % keys.length]),
    value: (1 + (i % 250)).toString(16).padStart(2, '0').repeat(size),
  }));
