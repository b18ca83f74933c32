// The verbs that run the driver: recover, write and sweep.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../../support/cli';
import { recordedFiles, sampleFiles } from '../../support/samples';

const LAYOUT = ['--layout', 'board.flash.yaml'];
const valuesIn = (run: ReturnType<typeof folderWith>, file: string) =>
  run.flashlens('recover', file, ...LAYOUT, '--json').json[0].regions[0].values;

describe('flashlens recover', () => {
  it('lists each step with its reason, and each value’s fate', () => {
    const { status, stdout } = folderWith(sampleFiles('st-an2594')).flashlens('recover', 'unit.hex', ...LAYOUT);
    assert.equal(status, 0);
    assert.match(stdout, /erase +0x0800FC00 +1 KiB +Erase page 1: .*kept +setpoint +\d+\.\d °C/s);
  });

  it('rescues what the boot would erase, and exits 1 for the danger', () => {
    const run = folderWith(sampleFiles('nxp-an11008'));
    const { status, json } = run.flashlens(
      'recover',
      'unit.hex',
      ...LAYOUT,
      '--rescue',
      '--out',
      'saved.srec',
      '--json',
    );
    assert.deepEqual([status, json[0].regions[0].values, json[0].regions[0].lost.length], [1, {}, 3]);
    assert.deepEqual(
      valuesIn(run, 'saved.srec'),
      run.flashlens('inspect', 'unit.hex', ...LAYOUT, '--json').json[0].regions[0].values,
    );
  });

  it('says which rescued values have no checksum', () => {
    assert.match(
      folderWith(sampleFiles('st-an2594')).flashlens('recover', 'unit.hex', ...LAYOUT, '--rescue').stdout,
      /No checksum vouches for bootCount, mode/,
    );
  });

  it('leaves what lies between two pages out of a HEX file', () => {
    const run = folderWith(recordedFiles('st-an2594/cube', 'healthy'));
    run.flashlens('recover', 'unit.hex', ...LAYOUT, '--out', 'after.hex');
    assert.equal(run.text('after.hex').match(/^:10/gm)!.length, 2048 / 16);
  });

  it('never writes over its input, nor an image with unknown bytes', () => {
    const files = sampleFiles('st-an2594');
    const run = folderWith({ ...files, 'short.bin': new Uint8Array(100) });
    assert.deepEqual(
      [run.flashlens('recover', 'unit.hex', ...LAYOUT, '--out', './unit.hex').status, run.text('unit.hex')],
      [2, files['unit.hex']],
    );
    const { status, stderr } = run.flashlens(
      'recover',
      'short.bin',
      '--at',
      '0x0800F800',
      ...LAYOUT,
      '--out',
      'after.bin',
    );
    assert.deepEqual([status, run.has('after.bin')], [2, false]);
    assert.match(stderr, /1,948 unknown bytes/);
  });
});

describe('an output file', () => {
  const words = ['recover', 'unit.hex', ...LAYOUT, '--out'];

  it('keeps its old content when the new one does not fit on the disk', function () {
    if (process.platform === 'win32') this.skip();
    const run = folderWith({ ...sampleFiles('st-an2594'), 'after.hex': 'old' });
    // A limit on file size fails the write part-way, as a full disk does.
    const limited = [
      '-c',
      'trap "" XFSZ; ulimit -f 1; exec "$@"',
      'sh',
      process.execPath,
      path.join(ROOT, 'dist/cli.js'),
    ];
    const { status, stderr } = spawnSync('sh', [...limited, ...words, 'after.hex'], {
      cwd: run.folder,
      encoding: 'utf8',
    });
    assert.match(stderr, /^after\.hex: error: Cannot write it/);
    assert.deepEqual([status, run.text('after.hex'), fs.readdirSync(run.folder).length], [2, 'old', 3]);
  });

  it('in a folder that cannot be written is named with the cause', () => {
    const { status, stderr } = folderWith(sampleFiles('st-an2594')).flashlens(...words, 'none/after.hex');
    assert.deepEqual(
      [status, stderr],
      [2, 'none/after.hex: error: Cannot write it: there is no such file or folder.\n'],
    );
  });
});

describe('flashlens write', () => {
  const write = (name: string, text: string, scheme = 'st-an2594') => {
    const run = folderWith({ ...sampleFiles(scheme), [name]: text });
    return { run, ...run.flashlens('write', ...LAYOUT, '--writes', name, '--out', 'made.hex') };
  };

  it('takes hex as typed, and values by name and type', () => {
    const { run } = write(
      'w.yaml',
      '- { key: 0x5555, value: 0012 }\n- { key: mode, set: boost }\n- { key: setpoint, set: -1.5 }\n',
    );
    assert.deepEqual(valuesIn(run, 'made.hex'), { 21845: '0012', 26214: '0200', 30583: 'f1ff' });
  });

  it('takes a spreadsheet’s CSV, with a title, semicolons and empty rows', () => {
    const { run } = write('w.csv', '\ufeffFactory defaults\r\nName;Value\r\nbootCount;42\r\n;\r\nmode;eco\r\n');
    assert.deepEqual(valuesIn(run, 'made.hex'), { 21845: '2a00', 26214: '0100' });
  });

  for (const scheme of ['st-an2594', 'nxp-an2346', 'esp-idf-nvs']) {
    it(`takes back the CSV exported from ${scheme}`, () => {
      const run = folderWith(sampleFiles(scheme));
      run.flashlens('export', 'unit.hex', ...LAYOUT, '--out', 'w.csv');
      assert.equal(run.flashlens('write', ...LAYOUT, '--writes', 'w.csv', '--out', 'made.hex').stderr, '');
      assert.deepEqual(valuesIn(run, 'made.hex'), valuesIn(run, 'unit.hex'));
    });
  }

  it('deletes where the driver can', () => {
    const { run } = write(
      'w.json',
      '[{"key":"1","value":"01"},{"key":"2","value":"02"},{"key":"1","value":null}]',
      'zephyr-nvs',
    );
    assert.deepEqual(valuesIn(run, 'made.hex'), { 2: '02' });
  });

  for (const [name, text, message] of [
    [
      'w.yaml',
      '- { key: 1, value: "0100" }\n- { key: 1, value: "010" }',
      /w\.yaml:2: error: Entry 1: 010 is not whole bytes/,
    ],
    ['w.yaml', '- { key: 1, value: "0100" }\n- { key: 0xFFFF, value: "0100" }', /Entry 1: The driver cannot store key/],
    ['w.yaml', '- { key: 1, value: null }', /Entry 0: .*cannot delete/],
    ['w.yaml', '- { key: 1, vaule: "0100" }', /w\.yaml:1: .*Did you mean value/],
    ['w.csv', 'key,value,hex\nbootCount,42,2b 00', /w\.csv:2: .*disagree/],
    ['w.csv', 'name,value\nsetpoint,21,5', /w\.csv:2: .*more cells/],
  ] as const) {
    it(`writes nothing for ${JSON.stringify(text)}`, () => {
      const { status, stderr, run } = write(name, text);
      assert.deepEqual([status, run.has('made.hex')], [2, false]);
      assert.match(stderr, message);
    });
  }
});

describe('flashlens sweep', () => {
  it('exits 0 when every cut is survived, and 1 with the windows when not', () => {
    const safe = folderWith(sampleFiles('st-an2594')).flashlens('sweep', ...LAYOUT);
    assert.deepEqual([safe.status, /survives all [\d,]+ cuts/.test(safe.stdout)], [0, true]);
    const { status, json } = folderWith(sampleFiles('nxp-an11008')).flashlens('sweep', ...LAYOUT, '--json');
    assert.equal(status, 1);
    assert.match(
      json[0].regions[0].failures[0].story,
      /^Power fails in write \d+, just before “.*”\. The next boot .* is lost\.$/,
    );
  });

  it('starts from a dump, whose values count as acknowledged', () => {
    const run = folderWith({
      ...recordedFiles('nxp-an2346/block-33', 'healthy'),
      'w.json': `[{"key":0,"value":"${'11'.repeat(33)}"}]`,
    });
    const lost = (...dump: string[]) =>
      run.flashlens('sweep', ...dump, ...LAYOUT, '--writes', 'w.json', '--json').stdout.includes('is lost');
    assert.deepEqual([lost('unit.hex'), lost()], [true, false]);
  });
});
