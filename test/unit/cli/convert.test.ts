import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fixture, folderWith } from '../../support/cli';
import { record, REFERENCE } from '../dump/samples';

const sample = (name: string) => fixture(`dumps/${name}`);

describe('flashlens convert', () => {
  it('moves a raw image to an address, and cuts a range out of a sparse file', () => {
    const { flashlens, read } = folderWith({ 'used.bin': REFERENCE.subarray(0, 0xa4) });
    assert.equal(flashlens('convert', 'used.bin', '--at', '0x0800F800', '--out', 'a.s37').status, 0);
    const { status, stderr } = flashlens('convert', 'a.s37', '--range', '0x0800F800+2K', '--out', 'a.bin');
    assert.deepEqual([status, stderr, read('a.bin')], [0, '', REFERENCE]);
  });

  it('saves what is sound in a damaged file, and says which bytes are unknown', () => {
    const { flashlens, read } = folderWith();
    const { status, stderr } = flashlens('convert', sample('broken-checksum.hex'), '--out', 'a.bin');
    assert.equal(status, 1);
    assert.match(stderr, /broken-checksum\.hex:5: error: .*checksum/);
    assert.match(stderr, /0xFF for unknown bytes.*16 bytes at 0x0800F830–0x0800F83F/);
    assert.deepEqual(read('a.bin'), REFERENCE.slice().fill(0xff, 0x30, 0x40));
  });

  it('takes the byte order from the user', () => {
    const { flashlens, read } = folderWith({ 'a.log': '0x10: 0x01020304\n' });
    flashlens('convert', 'a.log', '--byte-order', 'big', '--out', 'a.bin');
    assert.deepEqual([...read('a.bin')], [1, 2, 3, 4]);
  });

  it('keeps two bytes 4 GiB apart as text, and refuses them as a .bin', () => {
    const far = record('00000011') + record('000004ffff') + record('ffff0022') + record('000001');
    const { flashlens, has, text } = folderWith({ 'far.hex': far });
    flashlens('convert', 'far.hex', '--out', 'a.txt');
    assert.equal(text('a.txt'), '@0000\n11\n@FFFFFFFF\n22\nq\n');
    const { status, stderr } = flashlens('convert', 'far.hex', '--out', 'a.bin');
    assert.deepEqual([status, has('a.bin')], [2, false]);
    assert.match(stderr, /larger than 256 MiB/);
  });

  it('refuses a huge file, a range outside the dump, and to replace its input', () => {
    const { flashlens, folder, read } = folderWith({ 'huge.bin': '', 'in.bin': REFERENCE });
    fs.truncateSync(path.join(folder, 'huge.bin'), 2 ** 28 + 1);
    assert.match(flashlens('convert', 'huge.bin', '--out', 'a.hex').stderr, /^huge\.bin: error: .*larger than 256 MiB/);
    assert.match(
      flashlens('convert', 'in.bin', '--range', '0x8000+1', '--out', 'a.hex').stderr,
      /nothing in 0x8000.*--at/,
    );
    assert.match(flashlens('convert', 'in.bin', '--range', '0+1', '--out', 'in.bin').stderr, /it is an input/);
    assert.deepEqual(read('in.bin'), REFERENCE);
  });
});

describe('a layout’s linker symbol', () => {
  it('is looked up in the dump when the layout names no firmware', () => {
    const { flashlens } = folderWith({ 'a.flash.yaml': 'regions: [{ scheme: st-an2594, base: _eeprom_start }]' });
    const { json } = flashlens('inspect', sample('firmware-with-eeprom.elf'), '--layout', 'a.flash.yaml', '--json');
    assert.equal(json[0].regions[0].base, 0x0800f800);
  });
});
