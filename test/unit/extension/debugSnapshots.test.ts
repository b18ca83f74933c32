import assert from 'node:assert/strict';
import { blankCapture } from '../../../src/analysis/capture';
import { hintsFor, type Evidence } from '../../../src/extension/debug/hints';
import { DEBUG_JOBS } from '../../../src/extension/debug/jobs';
import { rangesToRead, Refusals } from '../../../src/extension/debug/ranges';
import { capturesOf, Timeline } from '../../../src/extension/debug/timeline';
import type { Region } from '../../../src/layout/region';
import { configure } from '../../../src/schemes/configure';
import { findScheme } from '../../../src/schemes/registry';

const BASE = 0x0800f800;
const regionOf = (scheme: string, base = BASE, params = {}): Region => {
  const { size } = configure(findScheme(scheme)!, params);
  return { name: 'settings', scheme, base, size, params, variables: {} };
};
const STORE = { ...regionOf('st-an2594'), variables: { 21845: { name: 'bootCount', type: 'u16' } } };
const WHOLE = [{ address: BASE, length: 2048 }];

/** An AN2594 store whose first page holds these keys and values. */
function holding(...records: [number, number][]) {
  const words = new Uint16Array(1024).fill(0xffff);
  words.set([0, 0xffff, ...records.flatMap(([key, value]) => [value, key])]);
  return [{ address: BASE, bytes: new Uint8Array(words.buffer) }];
}

describe('snapshots of a target', () => {
  it('keeps 50, and lets the stops that changed nothing go first', () => {
    const timeline = new Timeline();
    const ids = () => timeline.within(WHOLE).map(({ id }) => id);
    for (let id = 1; id <= 200; id++) timeline.add({ id, memory: holding([1, Math.min(id, 3)]) });
    assert.deepEqual([ids().length, ids().slice(0, 4), ids().at(-1)], [50, [1, 2, 3, 154], 200]);
    for (let id = 201; id <= 260; id++) timeline.add({ id, memory: holding([1, id]) });
    assert.deepEqual([ids().length, ids()[0]], [50, 211]);
  });

  it('stays within its bytes, counts equal snapshots once, and keeps one for each stop', () => {
    const timeline = new Timeline(3 * 2048);
    for (const [id, value] of [
      [1, 1],
      [2, 2],
      [3, 2],
      [4, 3],
      [5, 4],
      [5, 5],
    ])
      timeline.add({ id, memory: holding([1, value]) });
    assert.deepEqual(
      timeline.within(WHOLE).map(({ id }) => id),
      [2, 3, 4, 5],
    );
    assert.deepEqual(timeline.within(WHOLE).at(-1)?.memory, holding([1, 5]));
    assert.deepEqual(timeline.within([{ address: 0, length: 16 }]), []);
  });

  it('leaves unread bytes unknown', () => {
    const memory = [{ address: BASE, bytes: holding()[0].bytes.subarray(0, 1024) }];
    assert.deepEqual(capturesOf({ id: 1, memory }, [STORE])[0].unknown, [{ offset: 1024, length: 1024 }]);
  });

  it('sums up the values and their changes', () => {
    const [baseline, captures] = [holding([0x5555, 41]), holding([0x5555, 41], [0x5555, 42], [0x6666, 1])].map(
      (memory) => capturesOf({ id: 1, memory }, [STORE]),
    );
    const [{ verdict, gist, values }] = DEBUG_JOBS.summarize({ captures, baseline });
    assert.deepEqual([verdict.level, gist], ['ok', 'The store is healthy']);
    const bothValid = { ...captures[0], bytes: captures[0].bytes.slice().fill(0, 1024, 1026) };
    assert.equal(DEBUG_JOBS.summarize({ captures: [bothValid] })[0].gist, 'Next boot loses 2 values');
    assert.deepEqual(
      values.map(({ name, before, isNew }) => [name, before, isNew]),
      [
        ['0x6666', undefined, true],
        ['bootCount', '41', false],
      ],
    );
    assert.equal(values[1].text, '42');
  });

  it('asks only for pages, and only inside the part’s flash', () => {
    const apart = regionOf('st-an2594', 0x08008000, { page1Offset: 0x10000 });
    assert.deepEqual(
      rangesToRead([apart]).map(({ address, length }) => [address, length]),
      [
        [0x08008000, 1024],
        [0x08018000, 1024],
      ],
    );
    assert.deepEqual(rangesToRead([STORE], { end: BASE + 1000 }), [{ address: BASE, length: 1000 }]);
    assert.deepEqual(rangesToRead([STORE], { end: 0x1000 }), WHOLE);
  });

  it('stops asking for what was refused three times in a row', () => {
    const refusals = new Refusals();
    const half = {
      memory: [{ address: BASE, bytes: new Uint8Array(1024) }],
      failure: { kind: 'refused', message: '' },
    } as const;
    for (const reading of [half, half, { memory: holding() }, half, half]) refusals.note(WHOLE, reading);
    assert.deepEqual(refusals.worthAsking(WHOLE), WHOLE);
    refusals.note(WHOLE, half);
    assert.deepEqual(refusals.worthAsking(WHOLE), [{ address: BASE, length: 1024 }]);
  });
});

describe('hints about a target', () => {
  const hints = (evidence: Partial<Evidence>) =>
    hintsFor({
      tools: [],
      regions: [STORE],
      captures: [blankCapture(STORE)],
      hasNeverChanged: true,
      firmware: [],
      ...evidence,
    });
  const commands = (evidence: Partial<Evidence>) => hints(evidence).map(({ command }) => command);

  it('names the cache that could hide a write, only while nothing has changed', () => {
    assert.deepEqual(commands({ tools: ['jLink'] }), ['ExcludeFlashCacheRange 0x0800F800-0x0800FFFF']);
    assert.match(commands({ tools: ['pyOcd'] }).join(), /cache\.enable_memory=false/);
    assert.deepEqual(commands({ firmware: holding() }), ['set trust-readonly-sections off']);
    assert.deepEqual(commands({ tools: ['jLink'], hasNeverChanged: false }), []);
    assert.deepEqual(commands({}), []);
  });

  it('says how to dump an ESP32’s partition', () => {
    const nvs = { ...regionOf('esp-idf-nvs', 0x11000), size: 0x4000 };
    const dump = ['esptool.py read_flash 0x11000 0x4000 nvs.bin'];
    assert.deepEqual(commands({ regions: [nvs], captures: [] }), dump);
    assert.deepEqual(commands({ regions: [nvs], captures: [blankCapture(nvs)] }), dump);
    assert.match(commands({ regions: [], tools: ['espIdf'] }).join(), /read_flash 0x9000 0x6000/);
  });

  it('doubts flash that is all zeros, and a PIC24’s addresses', () => {
    assert.match(hints({ captures: [{ ...blankCapture(STORE), bytes: new Uint8Array(2048) }] })[0].text, /reads 0x00/);
    const pic = regionOf('microchip-an1095');
    assert.match(hints({ regions: [pic], captures: [blankCapture(pic)] })[0].text, /not been verified/);
  });
});
