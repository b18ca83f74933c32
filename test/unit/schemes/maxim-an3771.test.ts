import assert from 'node:assert/strict';
import { attempt, driverOnCopy, replay } from '../../../src/analysis/boot';
import { runCalls } from '../../../src/analysis/calls';
import { fit } from '../../../src/analysis/fit';
import type { Operation } from '../../../src/flash/flash';
import { modelOf, type Region } from '../../../src/layout/region';
import { makeCrc } from '../../../src/schemes/mechanisms/crc';
import { bytesOf, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound, assertNothingFound, itReports, noise, word } from '../../support/schemes';

const ID = 'maxim-an3771';
const crc16 = (hex: string) => word(makeCrc('crc-16/arc')(bytesOf(hex)), 2);
const [ZERO, OLD, NEW, TORN] = ['00', '11', '22', 'e7'].map((byte) => byte.repeat(32));

/** 24 pages: blocks 0 to 14, one check page, and four buffers. */
const small = (params = {}) => regionOf(ID, { pageCount: 24, ...params });
const BLOCK = 2;

const control = (hex: string) => hex.padEnd(64, '0');
const AVAILABLE = ZERO + control('00000100');
const EXPIRED = ZERO + control('00000300');
const OCCUPIED = NEW + control(`02000200${crc16(`${NEW}02000200`)}`);

function checkPage(block: string) {
  const entries = Array.from({ length: 15 }, (_, i) => crc16(i === BLOCK ? block : ZERO)).join('');
  return entries + crc16(entries);
}

/** Block 2 holds OLD and the last buffer is expired, but for the changes. */
function device({ block = OLD, check = checkPage(OLD), first = AVAILABLE, last = EXPIRED }, params = {}) {
  const bytes = bytesOf(ZERO.repeat(BLOCK) + block + ZERO.repeat(12) + check + first + AVAILABLE + AVAILABLE + last);
  return [small(params), bytes] as [Region, Uint8Array];
}

const checked = (region: Region, bytes: Uint8Array) =>
  attempt(() => driverOnCopy(region, bytes).driver.calls!.check())?.result ?? 'healthy';

const pending = { first: OCCUPIED, last: AVAILABLE };

describe(ID, () => {
  itReports(ID, {
    uninitialized: () => device({}, { stateCodes: { available: 7, occupied: 8, expired: 9 } }),
    'buffers-confused': () => device({ last: AVAILABLE }),
    'interrupted-commit': () => device({ ...pending, block: TORN }),
    'protection-failure': () => device({ ...pending, block: NEW, check: TORN }),
    'block-corrupt': () => device({ block: TORN }),
    'interrupted-write': () => device({ first: NEW + TORN }),
    'two-buffers-busy': () => device({ first: OCCUPIED }),
    'pending-write': () => device(pending),
  });

  const committed = { block: NEW, check: checkPage(NEW), last: AVAILABLE };
  const cuts: [string, Parameters<typeof device>[0], string, string][] = [
    ['the buffer’s data', { first: TORN + control('00000100') }, 'healthy', OLD],
    ['the buffer’s state', { first: NEW + TORN }, 'interrupted write', OLD],
    ['the buffer’s CRC', { first: NEW + control('02000200ffff') }, 'interrupted write', OLD],
    ['the gap before the release', { first: OCCUPIED }, 'pending write', OLD],
    ['the release of the last buffer', { first: OCCUPIED, last: ZERO + TORN }, 'interrupted write', OLD],
    ['the gap before the commit', pending, 'pending write', OLD],
    ['the copy to the block', { ...pending, block: TORN }, 'interrupted commit', NEW],
    ['the gap after that copy', { ...pending, block: NEW }, 'interrupted commit', NEW],
    ['the check page', { ...pending, block: NEW, check: TORN }, 'protection failure', NEW],
    ['the end of the commit', { ...committed, first: NEW + TORN }, 'interrupted write', NEW],
    ['a rollback', { first: NEW + TORN, last: AVAILABLE }, 'interrupted write', OLD],
  ];
  for (const [where, state, report, value] of cuts) {
    it(`recovers as the note says from a cut in ${where}`, () => {
      const [region, bytes] = device(state);
      const { boot, lost } = inspected(region, bytes);
      assert.deepEqual([checked(region, bytes), readAfterBoot(region, bytes)[BLOCK], lost], [report, value, []]);
      assert.deepEqual([checked(region, boot.bytes), boot.values.size], ['healthy', 15]);
    });
  }

  it('formats a new device: cleared blocks, check pages, and the last buffer expired', () => {
    assert.equal(checked(small(), imageWith(small())), 'uninitialized EEPROM');
    const { boot, verdict } = inspected(small(), imageWith(small()));
    assert.deepEqual([boot.bytes, verdict.level], [device({ block: ZERO, check: checkPage(ZERO) })[1], 'ok']);
  });

  it('leaves the old value after the note’s write, until a commit', () => {
    const [region, start] = device({});
    const write = { call: 'write', key: '2', value: bytesOf(NEW) };
    assert.deepEqual(runCalls(region, start, [write]), device(pending)[1]);
    const settled = (call: string) => readAfterBoot(region, runCalls(region, start, [write, { call }]))[BLOCK];
    assert.deepEqual([settled('commit'), settled('rollback'), settled('cleanup')], [NEW, OLD, OLD]);
    for (const calls of [[write, write], [{ call: 'commit' }], [{ call: 'rollback' }]]) {
      assert.throws(() => runCalls(region, start, calls), /write sequence/);
    }
  });

  it('refuses to commit a spoilt buffer', () => {
    const { driver } = driverOnCopy(...device({ first: NEW + control('02000200ffff'), last: AVAILABLE }));
    assert.equal(attempt(() => driver.calls!.commit())?.result, 'data corruption');
  });

  it('keeps the old or the new value when any page write of a lap of the buffers is spoilt', () => {
    const [region, start] = device({});
    const operations: Operation[] = [];
    const { driver } = driverOnCopy(region, start, (operation) => operations.push(operation));
    const values = [OLD, ...['a1', 'a2', 'a3', 'a4', 'a5'].map((byte) => byte.repeat(32))];
    for (const value of values.slice(1)) driver.write('2', bytesOf(value));
    assert.equal(operations.length, 30);
    operations.forEach(({ offset }, done) => {
      const bytes = replay(region, start, operations.slice(0, done));
      bytes.set(bytesOf(TORN), offset);
      assert.equal(readAfterBoot(region, bytes)[BLOCK], values[Math.floor(done / 6) + Number(done % 6 >= 3)]);
    });
  });

  it('follows the note’s other accounts when the layout says so', () => {
    const blessed = inspected(...device({ ...pending, block: TORN }, { interruptedCommit: 'recompute' }));
    assert.deepEqual([blessed.boot.values.get('2'), blessed.lost], [bytesOf(TORN), ['2']]);
    assert.equal(readAfterBoot(...device(pending, { pendingWrite: 'commit' }))[BLOCK], NEW);
    const reset = inspected(...device({ first: NEW + TORN, last: AVAILABLE }, { bufferRepair: 'reset' }));
    assert.deepEqual(reset.boot.bytes, device({})[1]);
  });

  it('invents no recovery where the note has none', () => {
    const states = [
      device({ last: AVAILABLE }),
      device({ first: OCCUPIED, last: OCCUPIED }),
      device({ first: NEW + TORN, last: NEW + TORN }),
      device({ first: OCCUPIED }, { bufferRepair: 'single' }),
      [small(), device({})[1].fill(1, 0, 64)] as const,
    ];
    for (const [region, bytes] of states) {
      const { result, operations } = inspected(region, bytes).boot;
      assert.deepEqual([result, operations], ['unspecified', []]);
    }
  });

  it('splits 16 KiB within the note’s 10%, and refuses its printed split', () => {
    const { dataPages, checkPages } = modelOf(regionOf(ID)).params;
    assert.deepEqual([dataPages, checkPages], [472, 32]);
    assert.equal(modelOf(regionOf(ID, { checkStart: 473, checkPages: 31 })).params.dataPages, 465);
    assert.throws(() => regionOf(ID, { dataPages: 473, checkPages: 31 }), /only 465 blocks/);
    assert.throws(() => regionOf(ID, { dataPages: 473 }), /buffers start at 504/);
    assert.throws(() => regionOf(ID, { bufferLayout: { state: 33 } }), /lie apart/);
  });

  const used = (region: Region) =>
    written(region, [
      { key: '3', value: OLD },
      { key: '20', value: NEW },
    ]);

  it('is fitted to another CRC and byte order', () => {
    const bytes = used(regionOf(ID, { pageCount: 64, crc: 'crc-16/ccitt-false', endian: 'big' }));
    const { settings } = fit({ region: regionOf(ID, { pageCount: 64 }), bytes, unknown: [], omitted: [] });
    assert.deepEqual([settings.crc, settings.endian], ['crc-16/ccitt-false', 'big']);
  });

  it('is found in the dump of a whole device, with its CRC and state codes', () => {
    const stateCodes = { available: 0x55, occupied: 1, expired: 0xaa };
    const others = [
      { pageCount: 128, crc: 'crc-16/x-25', endian: 'big', stateCodes },
      { dataPages: 465, checkStart: 473 },
    ];
    for (const region of [{}, ...others].map((params) => regionOf(ID, params))) {
      assert.deepEqual(assertFound(region, used(region), noise(0)).params, modelOf(region).params);
    }
    assertNothingFound(ID, noise(16384), new Uint8Array(16384));
  });
});
