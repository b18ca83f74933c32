import assert from 'node:assert/strict';
import { folderWith } from '../../support/cli';
import { recorded } from '../../support/corpus';
import { regionOf, written } from '../../support/regions';
import { noise } from '../../support/schemes';

const { image } = recorded('st-an2594/default');
const FILES = {
  'good.bin': image('healthy'),
  'cut.bin': image('interrupted'),
  'bad.bin': image('damaged'),
  'code.bin': noise(8192),
  'a.flash.yaml': 'regions: [{ scheme: st-an2594, base: 0x0800F800, variables: { 0x5555: { name: bootCount } } }]',
};
const LAYOUT = ['--layout', 'a.flash.yaml'];

describe('flashlens inspect', () => {
  it('exits 0 for a store that survives, 1 for an error, and 2 when there is none', () => {
    const { flashlens } = folderWith(FILES);
    const statuses = ['cut.bin', 'bad.bin', 'code.bin'].map((file) => flashlens('inspect', file).status);
    assert.deepEqual(statuses, [0, 1, 2]);
  });

  it('gives the verdict before pages and values, and the dump’s notes last', () => {
    const notes = 'notes: [{ address: 0x0800FC00, length: 2, text: "Seen on \\e[2J unit 17" }]';
    const { flashlens } = folderWith({ ...FILES, 'good.bin.notes.yaml': notes });
    const { stdout } = flashlens('inspect', 'good.bin', ...LAYOUT);
    assert.match(stdout, /The store is healthy[^]*Pages[^]*bootCount +0x5555 += [^]*Notes\n/);
    assert.ok(stdout.endsWith('0x0800FC00–0x0800FC01  Seen on \\x1b[2J unit 17\n'), stdout);
    const [{ notes: listed }] = flashlens('inspect', 'good.bin', ...LAYOUT, '--json').json;
    assert.deepEqual(listed, [{ address: 0x0800fc00, length: 2, text: 'Seen on \x1b[2J unit 17' }]);
  });

  it('says why it took the bytes for a store, what it assumed, and PIC24’s own addresses', () => {
    const { flashlens } = folderWith({ 'pic.bin': recorded('microchip-an1095/default').image('healthy') });
    const { stdout } = flashlens('inspect', 'pic.bin', '--at', '0x8000');
    assert.match(stdout, /at 0x8000 \(program address 0x4000\)[^]*Detected: .*PIC24[^]*Assumed: .*cycleLimit=5/);
    assert.match(stdout, /flashlens detect pic\.bin --at 0x8000 --save pic\.flash\.yaml/);
  });

  it('keeps the report on a large store short, and within the terminal', () => {
    const writes = Array.from({ length: 2000 }, (_, i) => ({ key: `ns${i % 3}/key${i}`, value: '01', type: 'u8' }));
    const { flashlens } = folderWith({ 'nvs.bin': written(regionOf('esp-idf-nvs', { pageCount: 40 }), writes) });
    process.env.COLUMNS = '60';
    const { stdout } = flashlens('inspect', 'nvs.bin');
    delete process.env.COLUMNS;
    assert.match(stdout, /15 pages +from 0x0000 +FULL[^]*Values \(2,000 keys in 3 namespaces\)[^]*and 1,976 more/);
    const lines = stdout.split('\n');
    assert.ok(lines.length < 60 && lines.every((line) => line.length <= 60), stdout);
  });

  it('gives every dump of a batch its row, and goes on past a bad one', () => {
    const run = folderWith(FILES).flashlens('inspect', 'gone.bin', 'good.bin', 'code.bin', 'bad.bin');
    const rows = run.stdout.split('\n').map((line) => line.split(/ {2,}/));
    assert.deepEqual(
      rows.slice(0, 5).map((cells) => cells.slice(0, 5).join()),
      [
        'Dump,Scheme,Address,Values,State',
        'gone.bin,-,-,-,unreadable',
        'good.bin,st-an2594,0x0000,3,ok',
        'code.bin,-,-,-,no store',
        'bad.bin,st-an2594,0x0000,3,error',
      ],
    );
    assert.deepEqual(
      [run.status, run.stderr],
      [2, 'gone.bin: error: Cannot read it: there is no such file or folder.\n'],
    );
  });

  it('says in JSON that nothing was found', () => {
    const [{ findings, regions }] = folderWith(FILES).flashlens('inspect', 'code.bin', '--json').json;
    assert.deepEqual([findings[0].code, regions], ['detect.nothing-found', []]);
  });
});
