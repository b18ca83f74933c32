import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import * as z from 'zod';
import { attempt, driverOnCopy, simulateBoot } from '../../../src/analysis/boot';
import { sweep } from '../../../src/analysis/sweep/sweep';
import { toHex } from '../../../src/dump/bytes';
import { parseLayout } from '../../../src/layout/parse';
import { modelOf, type Region } from '../../../src/layout/region';
import { configure, paramsSchema } from '../../../src/schemes/configure';
import { custom } from '../../../src/schemes/custom';
import { ParamError } from '../../../src/schemes/params';
import { findScheme, SCHEMES } from '../../../src/schemes/registry';
import type { Params } from '../../../src/schemes/scheme';
import { configurations, recorded, unpack } from '../../support/corpus';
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

const text = (file: string) => fs.readFileSync(path.join(__dirname, '../../..', file), 'utf8');
const paramsIn = (layout: string) => parse(layout).regions[0].params;
const described = (params: Params) => regionOf('custom', params);
const SEED = { seed: 11008, endOnFailure: true };

const AN2594_TEXT = text('samples/custom/an2594.flash.yaml');
const AN2594 = paramsIn(AN2594_TEXT);
const AN11008 = paramsIn(text('samples/custom/an11008.flash.yaml'));
const [MANUAL_TEXT, LOG_STEPS] = [...text('docs/custom-scheme.md').matchAll(/```yaml\n([^`]*)```/g)].map((m) => m[1]);
/** The manual's example: variable length, big-endian, a CRC, four pages. */
const MANUAL = paramsIn(MANUAL_TEXT);

const KEY = { field: 'key', size: 1 };
const COMMIT = { field: 'commit', size: 1, value: 0x5a };
const smaller = (changes: Params) => ({ ...MANUAL, pageSize: 64, programSize: 1, write: {}, ...changes });

/** Each is meant to survive any power cut. */
const SAFE: Record<string, Params> = {
  'the manual’s example': MANUAL,
  'a log over all pages': { ...MANUAL, pageSize: 256, read: { pages: 'all' }, ...parse(LOG_STEPS) },
  'the first record wins, with obsolete marks, on flash that erases to 0': smaller({
    erased: 0,
    record: [KEY, { field: 'value', size: 2 }, COMMIT, { field: 'obsolete', size: 1, value: 0xff }],
    read: { wins: 'first' },
    write: { delete: 'obsolete' },
  }),
  'the highest sequence wins, in slots of one size with a length': smaller({
    pageSize: 128,
    pageCount: 3,
    record: [
      KEY,
      { field: 'sequence', size: 1, start: 250 },
      { field: 'length', size: 1 },
      { field: 'value', size: 6 },
      COMMIT,
    ],
    read: { wins: 'highest-sequence', stopsAt: 'bad-record' },
  }),
  'one block with no key': smaller({ record: [{ field: 'value', size: 8 }, COMMIT] }),
};

/** Values of changing length, with deletes where the driver has them, and one key that is written only once. */
function workload(region: Region, length: number): HexWrite[] {
  const { examples, valueSize } = modelOf(region).keys;
  const canDelete = driverOnCopy(region, imageWith(region)).driver.remove;
  return Array.from({ length }, (_, i) => {
    const key = examples.at(i ? 1 + (i % 2) : 0) ?? examples[0];
    const { min, max, step = 1, padded } = valueSize(key);
    const size = padded ? max : min + step * ((7 * i) % (1 + (max - min) / step));
    return { key, value: canDelete && i % 11 === 5 ? null : toHex(new Uint8Array(size).map((_, at) => 31 * i + at)) };
  });
}

function assertSurvives(region: Region, bytes: Uint8Array) {
  const { pages, findings, verdict } = inspected(region, bytes);
  for (const page of pages) {
    assert.ok(page.used <= page.length);
    for (const { offset, length } of [...page.fields, ...page.records.flatMap((one) => [one, ...one.fields()])]) {
      assert.ok(
        offset >= page.offset && length > 0 && offset + length <= page.offset + page.length,
        'outside its page',
      );
    }
  }
  assert.doesNotMatch([verdict.text, ...findings.map(({ message }) => message)].join(), /NaN|undefined|\[object/);
}

describe('custom scheme', () => {
  it('is found by name, but is not a built-in scheme', () => {
    assert.equal(findScheme('custom'), custom);
    assert.ok(!SCHEMES.includes(custom));
  });

  it('describes every field of its language', () => {
    const undescribed: string[] = [];
    JSON.stringify(z.toJSONSchema(paramsSchema(custom), { io: 'input' }), (name, node) => {
      if (name === 'properties') undescribed.push(...Object.keys(node).filter((field) => !node[field].description));
      return node;
    });
    assert.deepEqual(undescribed, []);
  });

  for (const id of configurations().filter((one) => /^(st-an2594|nxp-an11008)\//.test(one))) {
    describe(`against the recordings of ${id}`, () => {
      const { region: vendors, cases, workload: recordedWrites } = recorded(id);
      const { pageSize, page1Offset: pageStride, keys, maxVariables, variant } = vendors.params;
      const region = described(
        keys
          ? { ...AN2594, pageSize, pageStride, keys }
          : { ...AN11008, pageSize, read: { ...AN11008.read, stopsAfterKeys: maxVariables } },
      );

      it('decodes each clean one', () => {
        for (const one of cases.filter(({ kind }) => kind === 'clean')) {
          const { values, boot } = inspected(region, one.image);
          // In these the driver does not read writes that it acknowledged; a decoder must still show them.
          const isHidden = /^table-full-(plus-[1-9]|after|end)/.test(one.name) || !Object.keys(one.values).length;
          const stored = isHidden ? hexValues(inspected(vendors, one.image).values) : one.values;
          assert.deepEqual(hexValues(values), stored, one.name);
          assert.deepEqual(hexValues(boot.values), one.values, one.name);
        }
      });

      it('makes the same images from the same writes', () => {
        for (const { after, image } of recordedWrites.checkpoints) {
          assert.equal(toHex(written(region, recordedWrites.writes.slice(0, after))), toHex(unpack(image)));
        }
      });

      // The examples are not of the Cube drivers, which erase less.
      if (String(variant).startsWith('cube')) return;
      it('boots each one to the same result, values and bytes, and ST’s by the same operations', () => {
        for (const one of cases) {
          const { result, values, bytes, operations } = simulateBoot(region, one.image);
          assert.deepEqual([result, hexValues(values)], [one.bootResult, one.values], one.name);
          assert.deepEqual(bytes, simulateBoot(vendors, one.image).bytes, one.name);
          const steps = operations.map((step) =>
            step.op === 'erase'
              ? { op: step.op, offset: step.offset, length: step.length }
              : { op: step.op, offset: step.offset, data: toHex(step.data) },
          );
          // NXP's driver also marks a page invalid that already is, which a mark step leaves out.
          if (keys) assert.deepEqual(steps, one.bootOps, one.name);
        }
      });
    });
  }

  for (const [name, params] of Object.entries(SAFE)) {
    describe(name, () => {
      const region = described(params);
      const writes = workload(region, 90);

      it('has the same model from its resolved parameters', () => {
        const { params: resolved } = modelOf(region);
        assert.deepEqual(configure(custom, JSON.parse(JSON.stringify(resolved))).params, resolved);
      });

      it('reads back and decodes after every write, round the ring', () => {
        const expected: Record<string, string> = {};
        const used = new Set<string>();
        let bytes = imageWith(region);
        for (const write of writes) {
          bytes = written(region, [write], bytes);
          if (write.value) expected[write.key] = write.value;
          else Reflect.deleteProperty(expected, write.key);
          const { values, boot, findings, pages } = inspected(region, bytes);
          assert.deepEqual([hexValues(values), hexValues(boot.values), findings], [expected, expected, []]);
          for (const page of pages) if (page.role === 'live') used.add(page.name);
        }
        assert.equal(used.size, params.pageCount);
      });

      it('survives a cut before and inside every operation', () => {
        const plan = {
          region,
          start: imageWith(region),
          calls: callsOf(writes),
          torn: true,
          depth: 1,
          seed: 1,
        } as const;
        const { erases, windows } = sweep(plan);
        assert.ok(erases.length >= modelOf(region).pages.length);
        assert.deepEqual(windows, []);
      });

      it('raises no false alarm after a cut', () => {
        const images: Uint8Array[] = [];
        const { driver, flash } = driverOnCopy(region, imageWith(region), () => images.push(flash.bytes.slice()));
        driver.boot();
        for (const { key, value } of callsOf(writes.slice(0, 30))) {
          if (value) driver.write(key, value);
          else driver.remove!(key);
        }
        for (const image of images) assert.notEqual(inspected(region, image).verdict.level, 'error');
      });

      it('decodes and boots any bytes', () => {
        const sound = written(region, writes);
        const blot = fc.tuple(fc.nat(region.size - 1), fc.uint8Array({ minLength: 1, maxLength: 40 }));
        const check = (blots: [number, Uint8Array][]) => {
          const bytes = sound.slice();
          for (const [at, some] of blots) bytes.set(some.subarray(0, region.size - at), at);
          assertSurvives(region, bytes);
          assertSurvives(
            region,
            sound.map((_, i) => blots[0][1][i % blots[0][1].length]),
          );
        };
        fc.assert(fc.property(fc.array(blot, { minLength: 1 }), check), { ...SEED, numRuns: 40 });
      });
    });
  }

  describe('bytes', () => {
    const firstRecord = (record: Params[], value: string, more: Params = {}) => {
      const region = described(smaller({ endian: 'little', record, ...more }));
      const bytes = written(region, [{ key: '1', value }]);
      const [{ offset, length, status }] = inspected(region, bytes).pages[0].records;
      assert.equal(status, 'current');
      return toHex(bytes.subarray(offset, offset + length));
    };
    const checksum = (spec: Params, value = '313233343536373839') => {
      const record = [
        KEY,
        { field: 'value', size: value.length / 2 },
        { field: 'checksum', covers: ['value'], ...spec },
      ];
      return firstRecord(record, value).slice(2 + value.length);
    };

    it('of the manual’s example are as it describes them', () => {
      const region = described(MANUAL);
      const expected = imageWith(region, { 0: '4b56 0001 4f50454e 46554c4c  0102 0003 616263ff c4e5 a55a' });
      assert.deepEqual(written(region, [{ key: '258', value: '616263' }]), expected);
    });

    it('of checksums match the catalogue’s check values and sums worked out separately', () => {
      assert.equal(checksum({ size: 2, algorithm: 'crc-16/modbus', endian: 'big' }), '4b37');
      assert.equal(checksum({ size: 3, algorithm: { width: 24, polynomial: 0x864cfb, init: 0xb704ce } }), '02cf21');
      assert.equal(checksum({ size: 2, algorithm: 'crc-32/iso-hdlc' }), '2639');
      assert.equal(checksum({ size: 4, algorithm: 'crc-32/mpeg-2', wordSize: 4 }, '78563412'), '2b8a8adf');
      const sums = ['sum', 'negated-sum', 'inverted-sum', 'xor'].map((algorithm) => checksum({ size: 2, algorithm }));
      assert.deepEqual(sums, ['dd01', '23fe', '22fe', '3100']);
      assert.equal(checksum({ size: 2, algorithm: 'sum', wordSize: 2 }, 'ff01020304'), '0505');
    });

    it('follow a length in words that counts the whole record, with filled padding', () => {
      const record = [
        { field: 'length', size: 1, counts: 'record', unit: 2 },
        KEY,
        { field: 'padding', size: 2, fill: 0 },
        { field: 'value', maxSize: 8, align: 8, fill: 0x11 },
      ];
      assert.equal(firstRecord(record, 'aabb'), '03010000aabb1111');
    });

    it('are copied in the order asked for', () => {
      const keysAfterTransfer = (copy: Params, more: Params = {}) => {
        const transfer = MANUAL.transfer.with(2, { copy: 'this', to: 'next', ...copy });
        const region = described(smaller({ record: [KEY, { field: 'value', size: 12 }], transfer, ...more }));
        const bytes = written(
          region,
          [...'31222'].map((key) => ({ key, value: '00'.repeat(12) })),
        );
        return inspected(region, bytes)
          .pages[1].records.map(({ key }) => key)
          .join('');
      };
      assert.equal(keysAfterTransfer({}), '3122');
      assert.equal(keysAfterTransfer({ order: 'ascending' }), '1232');
      assert.equal(keysAfterTransfer({}, { keys: [2, 3] }), '232');
      assert.equal(keysAfterTransfer({ order: 'first-written' }, { keys: [2, 3] }), '322');
    });

    it('give the record that the rule chooses, across a wrap of the sequence', () => {
      const record = [
        KEY,
        { field: 'sequence', size: 1 },
        { field: 'value', size: 1 },
        { ...COMMIT, field: 'obsolete' },
      ];
      for (const [wins, value] of Object.entries({ first: 'aa', 'highest-sequence': 'bb', last: 'cc' })) {
        const region = described(smaller({ record, read: { wins } }));
        const bytes = imageWith(region, { 0: '4b56 0001 4f50454e 46554c4c  0102995a 01fdaaff 0100bbff 01feccff' });
        assert.deepEqual(
          [hexValues(inspected(region, bytes).values), readAfterBoot(region, bytes)],
          [{ 1: value }, { 1: value }],
        );
      }
    });
  });

  describe('boot', () => {
    const receiving = { 0: '0000ffff 01005555 02006666', 1024: 'eeeeffff 03005555' };

    it('says what it does, and why', () => {
      const { account, operations } = simulateBoot(described(AN2594), imageWith(described(AN2594), receiving));
      assert.equal(account, 'copies 1 record to page 1, marks page 1 VALID and erases page 0');
      assert.equal(operations.at(-1)!.why, 'Erase page 0: a transfer was cut short (boot row 3).');
    });

    it('can skip the keys that are present, or fail', () => {
      const after = (step: Params) => {
        const region = described({ ...AN2594, boot: [{ do: [step] }] });
        return simulateBoot(region, imageWith(region, receiving));
      };
      assert.equal(after({ copy: 0, to: 1 }).account, 'copies 2 records to page 1');
      assert.equal(after({ copy: 0, to: 1, skip: 'present' }).account, 'copies 1 record to page 1');
      assert.equal(after({ fail: 'EE_CORRUPT' }).result, 'EE_CORRUPT');
    });

    it('invents nothing for a state with no row, or a full page with no transfer', () => {
      const region = described({ ...AN2594, pageSize: 16, boot: AN2594.boot.slice(0, 1), transfer: undefined });
      const { result, account } = simulateBoot(region, imageWith(region));
      assert.deepEqual(
        [result, account],
        ['unspecified', 'No row of the boot table applies when the pages are ERASED / ERASED.'],
      );
      const { driver } = driverOnCopy(region, imageWith(region, { 0: '0000ffff' + '01005555'.repeat(3) }));
      driver.boot();
      assert.equal(attempt(() => driver.write('1', new Uint8Array(2)))?.result, 'unspecified');
    });
  });

  describe('findings', () => {
    const [st, nxp, manual] = [AN2594, AN11008, MANUAL].map(described);
    const three = ['1', '2', '3'].map((key) => ({ key, value: 'aabb' }));
    const spoilt = (region: Region, changes: Record<number, number>) => Object.assign(written(region, three), changes);
    const limited = described({ ...AN11008, read: { stopsAfterKeys: 2 } });
    const otherOrder = described({
      ...MANUAL,
      record: MANUAL.record.with(3, { ...MANUAL.record[3], endian: 'little' }),
    });
    const cases: Record<string, [Region, Uint8Array]> = {
      'page-zeroed': [st, imageWith(st, { 0: '00'.repeat(40), 1024: 'eeee' })],
      'transfer-interrupted': [st, imageWith(st, { 0: '0000', 1024: 'eeee' })],
      'several-live': [st, imageWith(st, { 0: '0000', 1024: '0000' })],
      'no-live-page': [st, imageWith(st, { 4: '01005555' })],
      'bad-header': [manual, spoilt(manual, { 1: 0 })],
      'spare-not-blank': [manual, spoilt(manual, { 700: 0 })],
      'records-hidden': [manual, spoilt(manual, { 14: 0x40 })],
      'key-limit': [limited, written(nxp, three)],
      'record-corrupt': [nxp, spoilt(nxp, { 51: 0 })],
      'no-sound-record': [otherOrder, written(manual, three)],
      'record-incomplete': [st, imageWith(st, { 0: '0000ffff 0100' })],
      'free-space-not-blank': [manual, spoilt(manual, { 300: 0 })],
      'key-not-in-table': [st, imageWith(st, { 0: '0000ffff 01002301' })],
    };

    it('are all tested', () => assert.deepEqual(Object.keys(cases), Object.keys(custom.findings.kinds)));
    for (const [name, [region, bytes]] of Object.entries(cases)) {
      it(`lead with ${name}`, () => {
        assert.equal(
          findingCodes(region, bytes).find((code) => code.startsWith('custom.')),
          `custom.${name}`,
        );
      });
    }

    it('come with the records behind a damaged length, which the firmware loses', () => {
      for (const length of [{ 14: 0x40 }, { 15: 0x12 }]) {
        const { values, lost } = inspected(manual, spoilt(manual, length as Record<number, number>));
        assert.deepEqual(hexValues(values), { 2: 'aabb', 3: 'aabb' });
        assert.ok(lost.includes('2'));
      }
    });
  });

  describe('a wrong description', () => {
    const mistakes: [layout: string, right: string, wrong: string, message: RegExp, line?: string][] = [
      [AN2594_TEXT, 'as: RECEIVE', 'as: RECIEVE', /Did you mean RECEIVE\?/],
      [AN2594_TEXT, 'as: RECEIVE', 'as: OTHER', /must be ERASED, RECEIVE or VALID/],
      [AN2594_TEXT, 'next: RECEIVE', 'next: [VALID, RECEIV]', /Did you mean RECEIVE\?/],
      [AN2594_TEXT, 'next: RECEIVE', 'nxt: RECEIVE', /Did you mean next\?/],
      [AN2594_TEXT, '[VALID, OTHER]', '[VALID, other]', /Did you mean OTHER\?/],
      [AN2594_TEXT, '[VALID, OTHER]', '[VALID]', /1 state for 2 pages/],
      [AN2594_TEXT, '[value, key]', '[valeu_, key]', /must be value or key/],
      [AN2594_TEXT, '[value, key]', '[key]', /when value is programmed/],
      [AN2594_TEXT, '{ erase: 0 }', '{ erse: 0 }', /Did you mean erase\?/],
      [AN2594_TEXT, '{ erase: 0 }', '{ erase: 2 }', /no page 2/],
      [AN2594_TEXT, '{ erase: 0 }', '{ erase: next  }', /next has no meaning/],
      [AN2594_TEXT, '{ erase: 0 }', '{ erase: 0, to: 1 }', /to does not go with erase/],
      [AN2594_TEXT, '{ erase: 0 }', '{ write: 0 }', /Only a transfer/],
      [AN2594_TEXT, '{ mark: 1, as: VALID }', '{ mark: 1 }', /mark needs as/],
      [AN2594_TEXT, 'field: padding', 'field: pading', /Did you mean padding\?/],
      [AN2594_TEXT, 'value: 0xEEEE', 'value: 0xEEEEE', /does not fit in a field of 2 bytes/],
      [AN2594_TEXT, 'value: 0xEEEE', 'value: erased', /both ERASED and RECEIVE/],
      [AN2594_TEXT, 'rewrite: zeros-only', 'rewrite: never', /cannot turn RECEIVE into VALID/, 'next, as: VALID'],
      [AN2594_TEXT, '0x6666, 0x7777]', '0x66666]', /does not fit in the key field/],
      [MANUAL_TEXT, 'crc-16/ccitt-false', 'crc16/ccitt-false', /Did you mean crc-16\/ccitt-false\?/],
      [MANUAL_TEXT, 'crc-16/ccitt-false', '{ width: 16, polynomial: 0x11021 }', /Leave out its top bit/],
      [MANUAL_TEXT, 'crc-16/ccitt-false', 'sum, covers: [key, lenght]', /Did you mean length\?/],
      [MANUAL_TEXT, 'maxSize: 48', 'maxSize: 500', /no room for the header/, 'pageSize'],
      [MANUAL_TEXT, 'maxSize: 48, align: 4', 'maxSize: 48', /can share a program unit/, 'field: checksum'],
      [MANUAL_TEXT, 'value: 0xA55A', 'value: 0xFFFF', /must differ from erased/],
      [MANUAL_TEXT, 'delete: zero-length', 'delete: obsolete', /needs an obsolete field/],
    ];
    for (const [layout, right, wrong, message, line = wrong] of mistakes) {
      it(`is an error at its line: ${wrong}`, () => {
        const changed = layout.replace(right, wrong);
        const { problems } = parseLayout(changed);
        assert.equal(problems.length, 1, JSON.stringify(problems));
        assert.match(problems[0].message, message);
        assert.ok(changed.split('\n')[problems[0].line - 1].includes(line), `line ${problems[0].line}`);
      });
    }

    it('is refused or runs, whatever is changed in it', () => {
      const sources = [{ ...AN2594, pageSize: 64 }, { ...AN11008, pageSize: 256 }, ...Object.values(SAFE)];
      const placesIn = (node: object): [Params, string][] =>
        Object.entries(node).flatMap(([name, child]) => [
          [node, name] as [Params, string],
          ...(child && typeof child === 'object' ? placesIn(child) : []),
        ]);
      const everywhere = placesIn(sources);
      const odd = [undefined, null, 0, 1, 3, 255, 2 ** 32, -1, [], {}, 'any', 'all', 'previous', 'constructor'];
      let ran = 0;
      const check = (source: Params, changes: [number, number, boolean][]) => {
        const params = JSON.parse(JSON.stringify(source));
        for (const [where, what, isOdd] of changes) {
          const places = placesIn(params);
          const [parent, name] = places[where % places.length];
          const alike = everywhere.filter(([, other]) => other === name).map(([node]) => node[name]);
          parent[name] = structuredClone(isOdd ? odd[what % odd.length] : alike[what % alike.length]);
        }
        let region: Region;
        try {
          region = described(JSON.parse(JSON.stringify(params)));
        } catch (error) {
          if (!(error instanceof z.ZodError || error instanceof ParamError)) throw error;
          return assert.ok(
            parseLayout(stringify({ regions: [{ scheme: 'custom', base: 0, params }] })).problems.length,
          );
        }
        ran++;
        const { driver, flash } = driverOnCopy(region, imageWith(region));
        attempt(() => driver.boot());
        for (const { key, value } of callsOf(workload(region, 30))) {
          attempt(() => (value ? driver.write(key, value) : driver.remove!(key)));
        }
        assertSurvives(region, flash.bytes);
        assertSurvives(
          region,
          flash.bytes.map((byte, i) => (i % 23 === 22 ? i : byte)),
        );
      };
      const index = fc.noBias(fc.nat(9999));
      const changes = fc.array(fc.tuple(index, index, fc.boolean()), { minLength: 1, maxLength: 2 });
      fc.assert(fc.property(fc.constantFrom(...sources), changes, check), { ...SEED, numRuns: 250 });
      assert.ok(ran > 30, `only ${ran} ran`);
    });
  });
});
