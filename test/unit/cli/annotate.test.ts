import assert from 'node:assert/strict';
import { folderWith } from '../../support/cli';
import { imageWith, regionOf, written } from '../../support/regions';

const region = regionOf('esp-idf-nvs', { pageCount: 3 }, 0x9000);
const image = (values: Record<string, string>) =>
  written(
    region,
    Object.entries(values).map(([key, value]) => ({ key, value, type: 'u8' })),
  );
const FILES = {
  'a.bin': image({ 'app/boots': '29', 'app/old': '01' }),
  'b.bin': image({ 'app/boots': '2a', 'app/new': '02' }),
  'blank.bin': imageWith(region),
  'short.bin': new Uint8Array(100),
  'l.flash.yaml': `regions:
    - { scheme: esp-idf-nvs, base: 0x9000, size: 0x3000, variables: { app/boots: { name: bootCount } } }`,
};
const LAYOUT = ['--layout', 'l.flash.yaml'];

describe('flashlens diff', () => {
  const { flashlens } = folderWith(FILES);

  it('gives the same values with a layout and without', () => {
    for (const layout of [LAYOUT, []]) {
      const { status, json } = flashlens('diff', 'a.bin', 'b.bin', '--json', ...layout);
      const { added, removed, changed } = json[0].regions[0];
      assert.deepEqual(
        [status, added, removed, changed],
        [0, { 'app/new': '02' }, { 'app/old': '01' }, { 'app/boots': { before: '29', after: '2a' } }],
      );
    }
  });

  it('uses the layout’s names for people', () => {
    assert.match(flashlens('diff', 'a.bin', 'b.bin', ...LAYOUT).stdout, /bootCount +41 → 42/);
  });

  it('compares a detected store with blank flash', () => {
    const { json } = flashlens('diff', 'a.bin', 'blank.bin', '--json');
    assert.deepEqual(json[0].regions[0].removed, { 'app/boots': '29', 'app/old': '01' });
  });

  it('names the dump that it cannot use', () => {
    for (const file of ['short.bin', 'absent.bin']) {
      const { status, stderr } = flashlens('diff', 'a.bin', file, ...LAYOUT);
      assert.deepEqual([status, stderr.split(':')[0]], [2, file]);
    }
    assert.match(flashlens('diff', 'blank.bin', 'blank.bin').stderr, /No store was detected/);
  });
});

describe('flashlens export', () => {
  it('picks the form by extension, with the dump’s notes', () => {
    const notes = 'notes:\n  - { address: 0x9000, length: 0x1000, text: Seen twice }\n  - { text: Nowhere }';
    const { flashlens, text } = folderWith({ ...FILES, 'a.bin.notes.yaml': notes });
    for (const [out, start] of Object.entries({ 'o.csv': '\ufeffkey,', 'o.json': '{', 'o.HTML': '<!doctype' })) {
      const { status, stderr } = flashlens('export', 'a.bin', '--out', out, ...LAYOUT);
      assert.equal(status, 1);
      assert.match(stderr, /^a\.bin\.notes\.yaml:3: error: /);
      assert.ok(text(out).startsWith(start) && /bootCount[^]*Seen twice/.test(text(out)), out);
    }
  });

  it('writes nothing for an unknown form, with no store, or over its input', () => {
    const { flashlens, has, read } = folderWith({ ...FILES, 'dump.csv': FILES['a.bin'] });
    assert.equal(flashlens('export', 'a.bin', '--out', 'o.txt').status, 2);
    assert.equal(flashlens('export', 'blank.bin', '--out', 'o.csv').status, 2);
    assert.equal(flashlens('export', 'dump.csv', '--out', 'dump.csv').status, 2);
    assert.deepEqual([has('o.txt'), has('o.csv'), read('dump.csv')], [false, false, FILES['a.bin']]);
  });
});
