import assert from 'node:assert/strict';
import { detect, nothingFound } from '../../../src/analysis/detect';
import { inspect } from '../../../src/analysis/inspect';
import { survey } from '../../../src/analysis/survey';
import { concatBytes, padBytes, uintBytes } from '../../../src/dump/bytes';
import type { Dump } from '../../../src/dump/dump';
import { readDump } from '../../../src/dump/read';
import { blankBytes } from '../../../src/flash/image';
import { findScheme, SCHEMES } from '../../../src/schemes/registry';
import type { Guess, Scheme } from '../../../src/schemes/scheme';
import { configurations, recorded } from '../../support/corpus';
import { hexValues, inspected, regionOf, written } from '../../support/regions';
import { sampleFiles } from '../../support/samples';
import { dumpOf, scenes, sparse } from '../../support/scenes';
import { noise, writesOf } from '../../support/schemes';

const K = 1024;
const erased = (length: number) => blankBytes(length, [0xff]);
const healthy = (id: string) => recorded(id).image('healthy');
const places = (dump: Dump) => detect(dump).regions.map(({ name, base, size }) => [name, base, size]);
const valuesIn = (dump: Dump) => survey(dump).captures.map((capture) => hexValues(inspect(capture).values));
const valuesOf = (id: string, name = 'healthy') => {
  const { region, image } = recorded(id);
  return hexValues(inspected(region, image(name)).values);
};

describe('detection', () => {
  // Flash holds neither AN2346's marks, nor where a later bank's keys start, nor a fixed record's length.
  for (const id of configurations().filter((one) => !/an2346|banks-130|fixed/.test(one))) {
    it(`reads the healthy ${id} wherever it lies`, () => {
      const { region, image } = recorded(id);
      for (const [scene, dump] of Object.entries(scenes(region, image('healthy'), noise))) {
        assert.deepEqual(valuesIn(dump()), [valuesOf(id)], scene);
      }
    });
  }

  for (const { id } of SCHEMES.filter(({ probe }) => probe)) {
    it(`puts ${id} first for its sample`, () => {
      const dump = readDump(Buffer.from(sampleFiles(id)['unit.hex']));
      const [{ scheme, base, detected }] = detect(dump).candidates;
      // One byte is all that marks an S12P store.
      const confidence = id === 'nxp-s12p' ? 'low' : 'high';
      assert.deepEqual([scheme, base, detected.confidence], [id, dump.memory[0].address, confidence]);
    });
  }

  it('takes a half-erased neighbour into the ring, and so does not call the store healthy', () => {
    const region = regionOf('ti-mspm0-b', { pageSize: K, pageCount: 3 });
    const store = written(region, writesOf(140, [1, 2, 3], 4));
    store.set(noise(K).map((byte, i) => byte | noise(2 * K)[K + i]));
    const [capture] = survey(scenes(region, store, noise)['in code']()).captures;
    assert.deepEqual([capture.region.base, capture.region.size], [region.base, 3 * K]);
    assert.notEqual(inspect(capture).verdict.level, 'ok');
  });

  it('finds the AN4868 page that a transfer has just erased', () => {
    const region = regionOf('nxp-an4868', { pageSize: 2 * K, pageCount: 4, activePages: 2 });
    const store = written(region, writesOf(170, [1, 2, 3], 8));
    // As before the last two steps: the copied page is blank, and the copy is not yet active.
    const { pages } = inspected(region, store);
    assert.deepEqual(
      pages.map(({ status }) => status),
      ['spare', 'active', 'active', 'spare'],
    );
    store.fill(0xff, 0, 2 * K).fill(0xff, 4 * K, 4 * K + 4);
    const [found] = detect(scenes(region, store, noise)['in code']()).regions;
    assert.deepEqual([found.base, found.params.pageSizes], [region.base, Array(4).fill(2 * K)]);
  });

  describe('of the place', () => {
    const young = (pageCount: number) => written(regionOf('ti-mspm0-a', { pageCount }), writesOf(3, [0], 120));

    it('follows the file when that is exactly one store', () => {
      const [{ base, size, detected }] = detect(dumpOf(young(5), 0x3000)).regions;
      assert.deepEqual([base, size, detected.assumed], [0x3000, 5 * K, ['variant']]);
      assert.deepEqual(places(dumpOf(young(40))), [['ti-mspm0-a', 0, 40 * K]]);
    });

    it('ends a store with the dump, and says that its size is assumed', () => {
      const dump = dumpOf(concatBytes([noise(5000), erased(60 * K - 5000), young(4)]), 0);
      assert.deepEqual(places(dump), [['ti-mspm0-a', 60 * K, 4 * K]]);
      assert.ok(detect(dump).regions[0].detected.assumed.includes('size'));
    });

    it('ends a store where flash may end, when the file leaves erased bytes out', () => {
      assert.deepEqual(places(sparse(dumpOf(young(4), 124 * K))), [['ti-mspm0-a', 124 * K, 4 * K]]);
      assert.deepEqual(places(sparse(dumpOf(young(4), 100 * K))), [['ti-mspm0-a', 100 * K, 2 * K]]);
    });

    it('aligns pages by the end of a raw dump that starts anywhere', () => {
      const [region] = detect(dumpOf(concatBytes([noise(777), healthy('st-an2594/default')]))).regions;
      assert.deepEqual([region.base, region.size], [777, 2 * K]);
      assert.match(region.detected.why, /at 0x0709/);
    });

    it('aligns pages by the start of a listing of a RAM buffer', () => {
      const dump: Dump = { ...dumpOf(healthy('st-an4894/default'), 0x20000134), addresses: 'printed' };
      assert.deepEqual(places(dump), [['st-an4894', 0x20000134, 20 * K]]);
    });
  });

  describe('with bytes missing', () => {
    const store = healthy('nxp-an11008/default');

    it('reports the gap in a listing as unknown', () => {
      const memory = [0, 0x1010].map((offset) => ({
        address: 0x6000 + offset,
        bytes: store.subarray(offset).subarray(0, 0xff0),
      }));
      const [{ region, unknown }] = survey({ ...dumpOf(store), addresses: 'flash', memory }).captures;
      assert.deepEqual([region.base, unknown], [0x6000, [{ offset: 0xff0, length: 32 }]]);
    });

    it('finds a store of which the dump has only the live page', () => {
      const region = regionOf('nxp-an11008');
      const [capture] = survey(dumpOf(written(region, writesOf(200, [1, 2], 4)).subarray(0, 4 * K))).captures;
      assert.deepEqual([capture.unknown, inspect(capture).values.size], [[{ offset: 4 * K, length: 4 * K }], 2]);
    });

    it('costs what the data costs, however far apart it lies', () => {
      const dots = Array.from({ length: 2000 }, (_, i) => ({ address: (i + 1) * 2 ** 21, bytes: noise(16) }));
      const memory = [{ address: 0x6000, bytes: store }, ...dots];
      let scanned = 0;
      const meter: Scheme = { ...SCHEMES[0], probe: ({ bytes }) => ((scanned += bytes.length), []) };
      const { regions } = detect({ ...sparse(dumpOf(store)), memory }, [meter, findScheme('nxp-an11008')!]);
      assert.deepEqual(
        regions.map(({ base }) => base),
        [0x6000],
      );
      assert.ok(scanned > 0 && scanned < 10 * K * K, String(scanned));
    });
  });

  describe('of several stores', () => {
    it('gives each a name of its own', () => {
      const [one, other] = [healthy('st-an2594/default'), healthy('zephyr-nvs/default')];
      const dump = dumpOf(concatBytes([one, noise(2 * K), other, noise(4 * K), one]), 0);
      assert.deepEqual(places(dump), [
        ['st-an2594', 0, 2 * K],
        ['zephyr-nvs', 4 * K, 12 * K],
        ['st-an2594-2', 20 * K, 2 * K],
      ]);
    });

    it('keeps two that each claim the blank pages between them', () => {
      const a = written(regionOf('ti-mspm0-a'), writesOf(3, [0], 120));
      const zephyr = written(regionOf('zephyr-nvs', { pageSize: K, pageCount: 2 }), writesOf(30, [1, 2], 8));
      // The first store's spare page comes last, and the second's first.
      const dump = dumpOf(concatBytes([noise(4 * K), zephyr, a.subarray(K), a.subarray(0, K), noise(4 * K)]), 0);
      assert.deepEqual(places(dump), [
        ['zephyr-nvs', 4 * K, 2 * K],
        ['ti-mspm0-a', 6 * K, 2 * K],
      ]);
    });

    it('names an ESP32 partition by its label', () => {
      const label = padBytes(Buffer.from('factory_nvs'), 20, 0);
      const table = concatBytes([[0xaa, 0x50, 1, 2], uintBytes(0x9000, 4), uintBytes(0x6000, 4), label]);
      const chip = concatBytes([
        noise(0x8000),
        padBytes(table, 0x1000),
        healthy('esp-idf-nvs/default'),
        erased(0x9000),
      ]);
      assert.deepEqual(places(dumpOf(chip)), [['factory_nvs', 0x9000, 0x6000]]);
    });
  });

  describe('ranking', () => {
    const guess: Guess = { offset: 0, params: {}, assumed: [], confidence: 'high', score: 10, why: 'Seen.' };
    const probing = (id: string, probe: Scheme['probe']): Scheme => ({ ...findScheme(id)!, probe });
    const dump = dumpOf(noise(64 * K), 0);

    it('puts confidence before score, and keeps the losers as runners-up', () => {
      const { regions, candidates } = detect(dump, [
        probing('ti-mspm0-a', () => [{ ...guess, confidence: 'low', score: 900 }]),
        probing('ti-mspm0-b', ({ base }) => (base ? [] : [guess])),
        probing('st-an2594', () => [{ ...guess, score: 20 }]),
      ]);
      assert.deepEqual(
        candidates.map(({ scheme }) => scheme),
        ['st-an2594', 'ti-mspm0-b', 'ti-mspm0-a'],
      );
      assert.deepEqual(regions, [candidates[0]]);
    });

    it('goes on past a probe that throws or gives illegal parameters, and says so', () => {
      const { regions, problems } = detect(dump, [
        probing('ti-mspm0-a', () => assert.fail('Broken')),
        probing('ti-mspm0-b', () => [{ ...guess, params: { pageCount: -1 } }]),
        probing('st-an2594', () => [guess]),
      ]);
      assert.deepEqual(
        regions.map(({ scheme }) => scheme),
        ['st-an2594'],
      );
      assert.deepEqual(
        problems.map(({ message }) => message.match(/type \w/)?.[0]),
        ['type A', 'type B'],
      );
    });
  });

  describe('with no store', () => {
    const table = (entry: (i: number) => number, size: number) =>
      padBytes(concatBytes(Array.from({ length: 700 }, (_, i) => uintBytes(entry(i), size))), 16 * K);
    const dumps = {
      erased: erased(64 * K),
      zeros: new Uint8Array(64 * K),
      random: padBytes(noise(256 * K - 291), 320 * K),
      empty: new Uint8Array(),
      squares: table((i) => i * i, 4),
      sines: table((i) => Math.round(32768 + 32767 * Math.sin(i / 50)), 2),
      masks: table((i) => [0, 0xffffffff, 0xffff, 0xffff0000][i % 4], 4),
      'small 64-bit numbers': table((i) => i % 7, 8),
    };
    for (const [name, bytes] of Object.entries(dumps)) {
      it(`finds none in ${name}`, () => {
        for (const dump of [dumpOf(bytes), sparse(dumpOf(bytes, 0x08000000))]) assert.deepEqual(places(dump), []);
      });
    }

    it('names the nearest match, and the schemes that need a layout', () => {
      const { regions, candidates } = detect(dumpOf(padBytes([0xaa, 1, 2], 4 * K), 0x4400));
      assert.deepEqual(regions, []);
      assert.match(nothingFound(candidates), /weak match for NXP S12P at 0x4400.*NXP AN2346.*need a layout/);
    });
  });
});
