// What must hold for every scheme and variant in the registry.
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { toHex } from '../../../src/dump/bytes';
import { Image } from '../../../src/flash/image';
import { modelOf, type Region } from '../../../src/layout/region';
import { configure } from '../../../src/schemes/configure';
import { assertSurvives } from '../../support/fuzz/stores';
import { everyVariant, hexValues, imageWith, inspected, readAfterBoot } from '../../support/regions';

const SEED = { seed: 2594, numRuns: 40, endOnFailure: true };

/** Writes the example keys in turn until pages have been erased and reused; `check` sees some of the images. */
function exercise(region: Region, check: (bytes: Uint8Array, expected: Record<string, string>) => void = () => {}) {
  const { keys, pages } = modelOf(region);
  let erases = 0;
  const { driver, flash } = driverOnCopy(region, imageWith(region), ({ op }) => (erases += Number(op === 'erase')));
  driver.boot();
  const expected = hexValues(driver.readAll());
  const enough = erases + 2 * Math.min(pages.length, 8);
  for (let i = 0; i < 20_000 && (i < 40 || erases < enough) && (i < 300 || flash.physics.rewrite !== 'free'); i++) {
    const key = keys.examples[i % keys.examples.length];
    const { min, max, padded } = keys.valueSize(key);
    const value = new Uint8Array(padded ? max : Math.min(max, Math.max(min, 8))).map((_, at) => 1 + ((i + at) % 250));
    const before = erases;
    driver.write(key, value);
    driver.cleanUp?.();
    expected[key] = toHex(value);
    if (i < 5 || erases > before || i % 97 === 0) check(flash.bytes, expected);
  }
  return flash.bytes;
}

function assertDecodes(region: Region, bytes: Uint8Array) {
  modelOf(region).scheme.probe?.(new Image(bytes, region.base));
  assertSurvives(region, bytes);
}

for (const { name, region } of everyVariant()) {
  describe(`properties of ${name}`, () => {
    it('its resolved parameters give the same model', () => {
      const { scheme, params, size } = modelOf(region);
      const again = configure(scheme, JSON.parse(JSON.stringify(params)));
      assert.deepEqual([again.params, again.size], [params, size]);
    });

    it('what was written reads back across transfers, after a boot and in the decoder', () => {
      exercise(region, (bytes, expected) => {
        const { values, verdict } = inspected(region, bytes);
        assert.deepEqual(readAfterBoot(region, bytes), expected);
        assert.deepEqual(hexValues(values), expected);
        assert.notEqual(verdict.level, 'error', verdict.text);
      });
    });

    it('any bytes decode and boot', () => {
      for (const fill of [0x00, 0xff, 0xaa]) assertDecodes(region, new Uint8Array(region.size).fill(fill));
      const pattern = fc.uint8Array({ minLength: 1, maxLength: 600, size: 'max' });
      fc.assert(
        fc.property(pattern, (some) =>
          assertDecodes(
            region,
            imageWith(region).map((_, i) => some[i % some.length]),
          ),
        ),
        { ...SEED, numRuns: 10 },
      );
    });

    it('a damaged store decodes and boots', () => {
      const sound = exercise(region);
      const { pages } = modelOf(region);
      const place = fc.oneof(
        fc.nat(region.size - 1),
        fc
          .tuple(fc.constantFrom(...pages), fc.integer({ min: -40, max: 80 }))
          .map(([page, at]) => (page.offset + at + region.size) % region.size),
      );
      const blot = fc.tuple(place, fc.constantFrom(1, 1, 4, 300), fc.oneof(fc.constantFrom(0, 0xff), fc.nat(255)));
      fc.assert(
        fc.property(fc.array(blot, { minLength: 1, maxLength: 6 }), (blots) => {
          const bytes = sound.slice();
          for (const [offset, length, byte] of blots) bytes.fill(byte, offset, offset + length);
          assertDecodes(region, bytes);
        }),
        SEED,
      );
    });
  });
}
