import assert from 'node:assert/strict';
import { attempt, driverOnCopy } from '../../../src/analysis/boot';
import { runCalls } from '../../../src/analysis/calls';
import { toHex } from '../../../src/dump/bytes';
import { blankBytes } from '../../../src/flash/image';
import { modelOf, type Region } from '../../../src/layout/region';
import { recorded } from '../../support/corpus';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, word } from '../../support/schemes';

const ID = 'microchip-an1095';

function recording(config: string, name: string): [Region, Uint8Array] {
  const { region, image } = recorded(`${ID}/${config}`);
  return [region, image(name)];
}

function writeError(region: Region, bytes: Uint8Array, ...writes: [string, string][]) {
  const { driver, flash } = driverOnCopy(region, bytes);
  driver.boot();
  const results = writes.map(([key, value]) => attempt(() => driver.write(key, bytesOf(value)))?.result ?? 'ok');
  return { results, bytes: flash.bytes };
}

/** Writes a counter to the keys in turn. */
function counted(region: Region, writes: number, keys = ['2', '7', '10']) {
  const { max } = modelOf(region).keys.valueSize('0');
  const list = Array.from({ length: writes }, (_, i) => ({ key: keys[i % keys.length], value: word(i % 251, max) }));
  return written(region, list);
}

describe(ID, () => {
  const pic32 = regionOf(ID, { variant: 'pic32' });
  /** Page 0 has just filled, and neither header has changed yet. */
  const beforeSwitch = () => {
    const bytes = counted(pic32, 680, ['12', '7']);
    bytes.set(bytesOf('0100fdff'), 0);
    bytes.set(bytesOf('0100ffff'), 4096);
    return bytes;
  };

  itReports(ID, {
    expired: () => recording('pic18', 'headers-yy'),
    'all-zero': () => recording('default', 'all-zero'),
    'writes-blocked': () => recording('default', 'pack-cut-1'),
    'pack-interrupted': () => recording('dspic33c', 'pack-cut-2'),
    'old-page-not-erased': () => recording('default', 'interrupted'),
    'pages-disagree': () => recording('default', 'pack-torn-4-tail'),
    'empty-page-current': () => recording('default', 'flip-spare-2-current'),
    'too-many-current': () => recording('default', 'headers-ccc'),
    'mark-lost': () => recording('default', 'damaged'),
    'format-interrupted': () => recording('dspic33c', 'format-torn-1-1'),
    'bank-blank': () => recording('default', 'bank1-blank'),
    'spare-not-blank': () => recording('pic18', 'pack-torn-5-head'),
    'leftover-records': () => recording('default', 'dirty-page-reused'),
    'gap-in-log': () => recording('pic18', 'hole'),
    'slot-looks-free': () => recording('pic18', 'write-torn-half'),
    'bad-address': () => recording('dspic33a', 'write-torn-0'),
    'bank-miscopied': () => recording('pic24-banks-130', 'end-of-workload'),
    'bank-at-risk': () => recording('pic24-banks-130', 'healthy'),
    'bad-header': () => recording('pic18', 'flip-available'),
    'count-not-written': () => recording('pic18', 'format-cut-2'),
    'expiry-mark': () => recording('pic18', 'flip-expired'),
    'value-not-written': () => recording('pic32', 'write-cut-1'),
    'bad-checksum': () => [pic32, imageWith(pic32, { 0: '0100fdff', 18: '0248', 1376: '79563412' })],
    'old-record-damaged': () => [
      pic32,
      imageWith(pic32, { 0: '0100fdff', 16: '0248 0248', 1376: '79563412 78563412' }),
    ],
    'switch-not-begun': () => [pic32, beforeSwitch()],
    'switch-interrupted': () => recording('pic32', 'switch-cut-3'),
    'stale-page': () => {
      const bytes = counted(pic32, 1360);
      bytes.set(counted(pic32, 680).subarray(0, 4096));
      return [pic32, bytes];
    },
    'header-zero': () => recording('pic32', 'header-zero'),
  });

  it('lays out the note’s example, and packs it in the order of the keys', () => {
    const region = regionOf(ID, { bankCount: 1 });
    const writes = Object.entries({ a2: '0202', a7: '0707', b2: '2222', a10: '0a0a' });
    const bytes = written(
      region,
      writes.map(([key, value]) => ({ key: key.slice(1), value })),
    );
    assert.deepEqual(bytes, imageWith(region, { 0: '0000F300 02020200 07070700 22220200 0A0A0A00' }));
    const packed = runCalls(region, bytes, [{ call: 'pack' }]);
    assert.deepEqual(packed, imageWith(region, { 2048: '0000F300 22220200 07070700 0A0A0A00' }));
  });

  it('counts two dump bytes to an address where an instruction has a phantom byte', () => {
    const variants = ['pic24', 'dspic33c', 'dspic33a', 'pic18', 'pic32'];
    const models = variants.map((variant) => modelOf(regionOf(ID, { variant })));
    assert.deepEqual(
      models.map(({ bytesPerAddress = 1, physics }) => `${bytesPerAddress} ${toHex(Uint8Array.from(physics.erased))}`),
      ['2 ffffff00', '2 ffffff00', '1 ff', '1 ff', '1 ff'],
    );
  });

  it('takes phantom bytes that a tool has filled with FF for blank', () => {
    const region = regionOf(ID, { bankCount: 1 });
    const bytes = new Uint8Array(region.size).fill(0xff);
    bytes.set(bytesOf('0000F300 02020200'));
    assert.deepEqual(inspected(region, bytes).findings, []);
  });

  it('keeps the acknowledged values that the driver hides or erases', () => {
    const savable = {
      default: ['pack-torn-4-tail', 'dirty-page-reused', 'damaged', 'flip-spare-2-current'],
      dspic33c: ['wrap-torn-17-tail'],
      pic32: ['write-cut-1', 'switch-cut-3', 'pack3-torn-25-tail', 'header-zero'],
    };
    for (const [config, names] of Object.entries(savable)) {
      const { region, cases } = recorded(`${ID}/${config}`);
      for (const name of names) {
        const { image, acknowledged, inFlight } = cases.find((one) => one.name === name)!;
        const { values, lost } = inspected(region, image);
        const stored = hexValues(values);
        assert.ok(lost.length, name);
        for (const key of Object.keys(acknowledged)) {
          assert.ok([acknowledged[key], inFlight[key] ?? ''].includes(stored[key]), `${name}, key ${key}`);
        }
      }
    }
  });

  describe('writes after a cut', () => {
    it('are refused on PIC24 until the firmware packs', () => {
      const [region, bytes] = recording('default', 'pack-cut-1');
      assert.deepEqual(writeError(region, bytes, ['2', 'abcd']).results, ['packSkipped']);
      const packed = runCalls(region, bytes, [{ call: 'pack' }, { key: '2', value: bytesOf('abcd') }]);
      assert.deepEqual(readAfterBoot(region, packed), { ...readAfterBoot(region, bytes), 2: 'abcd' });
    });

    it('start the pack again on dsPIC33C', () => {
      const [region, bytes] = recording('dspic33c', 'pack-cut-2');
      const after = written(region, [{ key: '2', value: 'abcd' }], bytes);
      assert.deepEqual(readAfterBoot(region, after), { ...readAfterBoot(region, bytes), 2: 'abcd' });
    });

    it('run into the next page’s header on PIC32, or below the region', () => {
      const { results, bytes } = writeError(pic32, beforeSwitch(), ['12', '01000000']);
      assert.deepEqual([results, toHex(bytes.subarray(4096, 4100))], [['writeError'], '01000000']);
      assert.deepEqual(writeError(...recording('pic32', 'switch-cut-3'), ['2', '01000000']).results, ['crash']);
    });

    it('are refused on PIC32 for the key whose value is missing', () => {
      const { results } = writeError(...recording('pic32', 'write-cut-1'), ['10', '01000000'], ['7', '01000000']);
      assert.deepEqual(results, ['pageCorrupt', 'ok']);
    });
  });

  it('programs the next write over a stored FFFFFFFF on dsPIC33A', () => {
    const region = regionOf(ID, { variant: 'dspic33a' });
    const { results, bytes } = writeError(region, imageWith(region), ['7', 'ffffffff'], ['10', '55000000']);
    assert.deepEqual([results, readAfterBoot(region, bytes)], [['ok', 'writeError'], { 2: '55000000' }]);
  });

  it('carries a count of FFFF into the status on dsPIC33A, and leaves the old page', () => {
    const region = regionOf(ID, { variant: 'dspic33a', pageSize: 64, bankCount: 1, addressesPerBank: 2 });
    const start = imageWith(region, { 64: 'ffff f200' });
    const { results, bytes } = writeError(region, start, ['0', '01000000'], ['0', '02000000'], ['0', '03000000']);
    assert.equal(results[2], 'writeError');
    assert.deepEqual([toHex(bytes.subarray(0, 4)), toHex(bytes.subarray(64, 68))], ['0000e300', 'fffff200']);
  });

  it('closes the page that a PIC32 pack fills, and opens the next', () => {
    const keys = Array.from({ length: 680 }, (_, key) => String(key));
    const { pages, values } = inspected(pic32, counted(pic32, 1360, keys));
    assert.deepEqual([pages.map(({ status }) => status), values.size], [['current', 'spare', 'closed'], 680]);
  });

  it('warns of short banks, and refuses geometries that cannot work', () => {
    const { keys, cautions } = modelOf(regionOf(ID, { addressesPerBank: 130 }));
    assert.deepEqual([keys.whyDropped!('129'), cautions![0].severity], [undefined, 'error']);
    assert.match(keys.whyDropped!('130')!, /destroys/);
    assert.throws(() => regionOf(ID, { variant: 'pic32', pageCount: 4 }), /pageCount of 3/);
    assert.throws(() => regionOf(ID, { pageSize: 512 }), /at most 127 keys/);
    assert.throws(() => regionOf(ID, { rowSize: 100 }), /whole rows/);
  });

  describe('probe', () => {
    const code = noise(16384);

    it('finds healthy and interrupted recordings between other data', () => {
      for (const config of ['default', 'dspic33a', 'dspic33c', 'pic18', 'pic32']) {
        for (const name of ['healthy', 'interrupted', 'damaged']) {
          const [region, bytes] = recording(config, name);
          const { offset, params } = assertFound(region, bytes, code);
          assert.deepEqual([offset, params.variant], [0, region.params.variant], `${config} ${name}`);
        }
      }
    });

    it('finds other page sizes and counts, also in erased flash', () => {
      const geometries = [
        { variant: 'pic24', pageSize: 1024, pageCount: 2, bankCount: 1 },
        { variant: 'pic24', pageSize: 4096, pageCount: 4, bankCount: 1 },
        { variant: 'dspic33c', pageSize: 8192, pageCount: 3 },
        { variant: 'dspic33a', pageCount: 3, bankCount: 1 },
        { variant: 'pic18', pageSize: 512, pageCount: 5, addressesPerBank: 100 },
      ];
      for (const params of geometries) {
        const region = regionOf(ID, params);
        const erased = blankBytes(65536, modelOf(region).physics.erased);
        for (const writes of [5, 700, 1300]) {
          for (const margin of [code, erased]) assertFound(region, counted(region, writes), margin);
        }
      }
    });

    it('declines other stores, and text or tables that begin like a header', () => {
      const lookalike = (start: string, rest: Uint8Array) => {
        const bytes = new Uint8Array(8192).fill(0xff);
        bytes.set([...bytesOf(start), ...rest]);
        return bytes;
      };
      const others = ['st-an2594', 'ti-mspm0-b', 'nxp-an11008'].map((id) => `${id}/default`);
      assertNothingFound(
        ID,
        lookalike('6300 f300', Buffer.from('rdobas (1988)', 'utf16le')),
        lookalike('fcff 0000', new Uint8Array(200)),
        ...others.map((id) => recorded(id).image('healthy')),
      );
    });
  });
});
