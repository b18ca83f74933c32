import assert from 'node:assert/strict';
import { concatBytes, padBytes } from '../../../src/dump/bytes';
import { folderWith } from '../../support/cli';
import { recorded } from '../../support/corpus';
import { noise } from '../../support/schemes';

const { image } = recorded('st-an2594/default');
const chip = (name: string) => concatBytes([noise(4096), image(name), noise(2048)]);
const FILES = { 'unit.bin': chip('healthy'), 'cut.bin': chip('interrupted'), 'code.bin': noise(8192) };
const AT = ['--at', '0x08000000'];

describe('flashlens detect', () => {
  it('prints a line of JSON for each dump, whatever becomes of it', () => {
    const { status, json } = folderWith(FILES).flashlens('detect', 'gone.bin', 'code.bin', 'unit.bin', ...AT, '--json');
    assert.equal(status, 2);
    assert.deepEqual(
      json.map(({ file, findings, candidates }) => [file, findings[0]?.code, candidates.length]),
      [
        ['gone.bin', 'dump.unusable', 0],
        ['code.bin', 'detect.nothing-found', 0],
        ['unit.bin', undefined, 1],
      ],
    );
    const { scheme, base, size, params, assumed, confidence, evidence, why } = json[2].candidates[0];
    assert.deepEqual([scheme, base, size, params.pageSize], ['st-an2594', 0x08001000, 2048, 1024]);
    assert.deepEqual([assumed.includes('keys'), confidence, evidence], [true, 'high', 'driver']);
    assert.match(why, /status VALID/);
  });

  it('has done its job when it finds only a weak match, and shows that', () => {
    const { status, stdout } = folderWith({ 'a.bin': padBytes([0xaa, 1], 4096) }).flashlens('detect', 'a.bin');
    assert.equal(status, 0);
    assert.match(
      stdout,
      /No store was found[^]*Weak matches\n.*NXP S12P.*low confidence; from the application note alone/,
    );
  });

  it('sums up several dumps in a table', () => {
    const { status, stdout } = folderWith(FILES).flashlens('detect', 'unit.bin', 'cut.bin', 'code.bin');
    assert.equal(status, 0);
    assert.match(stdout, /^cut\.bin +st-an2594 +0x1000 +3 +warning +Power failed/m);
    assert.match(stdout, /3 dumps: ok 1, warning 1, no store 1\./);
  });

  it('saves a layout that reads the same, and never over another', () => {
    const { flashlens, text } = folderWith(FILES);
    const hint = flashlens('detect', 'unit.bin', ...AT).stdout.match(/flashlens (detect .*)/)![1];
    assert.equal(flashlens(...hint.split(' ')).status, 0);
    const saved = text('unit.flash.yaml');
    const [detected, laidOut] = [[], ['--layout', 'unit.flash.yaml']].map(
      (layout) => flashlens('inspect', 'unit.bin', ...AT, ...layout, '--json').json[0].regions[0],
    );
    assert.deepEqual([laidOut.base, laidOut.values], [0x08001000, detected.values]);

    const again = flashlens('detect', 'cut.bin', '--save', 'unit.flash.yaml');
    assert.deepEqual([again.status, text('unit.flash.yaml')], [2, saved]);
    assert.match(again.stderr, /^unit\.flash\.yaml: error: It exists already/);
  });

  it('saves nothing for no store, or for several dumps', () => {
    const { flashlens, has } = folderWith(FILES);
    for (const dumps of [['code.bin'], ['unit.bin', 'cut.bin']]) {
      assert.deepEqual(
        [flashlens('detect', ...dumps, '--save', 'a.flash.yaml').status, has('a.flash.yaml')],
        [2, false],
      );
    }
  });
});
