import assert from 'node:assert/strict';
import { concatBytes, uintBytes, viewOf, type Endian } from '../../../src/dump/bytes';
import { readDump } from '../../../src/dump/read';
import { decodeText } from '../../../src/dump/text';
import { writeDump } from '../../../src/dump/write';
import { bytesOf, faults, held, readSample, readText, record, REFERENCE } from './samples';

const END = record('000001');

describe('Intel HEX', () => {
  it('wraps inside a segment, but not past a linear base', () => {
    const data = record('ffff00aabb');
    assert.deepEqual(held(readText(record('0000021000') + data + END)), ['10000:bb', '1ffff:aa']);
    assert.deepEqual(held(readText(record('0000040001') + data + END)), ['1ffff:aabb']);
  });

  it('reads records behind a log’s prefix, and several on one line', () => {
    const sixteen = 'ab'.repeat(16);
    assert.deepEqual(held(readText(`10:42:07 app: ${record(`001000${sixteen}`)}10:42:08 ${END}`)), [`10:${sixteen}`]);
    assert.deepEqual(held(readText((record('00000001') + record('00010002') + END).replaceAll('\n', ''))), ['0:0102']);
  });

  it('takes no hash, date or part number for a record', () => {
    const talk = `sha256:${'9f'.repeat(32)}\n${'c4'.repeat(16)}\n2025-03-14 10:42:07\nS32K144\n`;
    assert.deepEqual(faults(readText(talk + record('00000011') + END)), []);
    assert.deepEqual(faults(readText(`${talk}S104000011EA\nS9030000FC\n`)), []);
  });

  it('does not place data under a damaged address record', () => {
    const dump = readText(`${record('00000011')}:020000040801F2\n${record('00100022')}${END}`);
    assert.deepEqual([held(dump), faults(dump)], [['0:11'], ['2 dump.bad-record', '3 dump.no-address']]);
    assert.equal(dump.gapsAreErased, false);
  });

  it('finds what a record lost from its neighbours when its own address is damaged', () => {
    const dump = readText(record('00000011') + record('00010022').replace('0001', '0701') + record('00020033') + END);
    assert.deepEqual(dump.lost[0], { address: 1, length: 1 });
  });

  it('keeps line numbers through a long file, and lists only the first problems', () => {
    const lines = decodeText(writeDump([{ address: 0, bytes: new Uint8Array(2 ** 18) }], 'a.hex')).split('\n');
    const dump = readText(lines.map((line, i) => (i >= 15000 && i < 15060 ? line.slice(0, -1) : line)).join('\r\n'));
    assert.deepEqual([dump.problems.length, dump.problems[0].line], [51, 15001]);
    assert.match(dump.problems[50].message, /10 more problems/);
    assert.equal(dump.lost[0].length, 60 * 16);
  });
});

describe('TI-TXT and Verilog hex', () => {
  it('keeps the lines after a damaged one in place', () => {
    const dump = readText('@10\n01 02\n03 4\n05 06\nq\n');
    assert.deepEqual([held(dump), dump.lost], [['10:0102', '14:0506'], [{ address: 0x12, length: 2 }]]);
  });

  it('counts Verilog addresses in words', () => {
    const dump = readText('// image\n@04 11223344 /* 99 */ 55667788\n');
    assert.deepEqual([dump.format, held(dump)], ['Verilog hex', ['10:4433221188776655']]);
  });
});

describe('C arrays', () => {
  it('reads the longest array by its type', () => {
    const text = 'char a[] = {1, 2};\nconst uint16_t b[4] = { /* 7, */ 0x0102u, 10,\n-1, 010 };';
    assert.deepEqual(held(readText(text)), ['0:02010a00ffff0800']);
    assert.deepEqual(held(readText(text, { byteOrder: 'big' })), ['0:0102000affff0008']);
  });

  it('names a bad item and a wrong length', () => {
    const dump = readText('uint8_t a[7] = {\n1, 2, 3, 4,\n0x100, 6 };');
    assert.deepEqual(
      [held(dump), faults(dump)],
      [
        ['0:01020304', '5:06'],
        ['3 dump.bad-line', '3 dump.wrong-count'],
      ],
    );
  });
});

describe('CCS data files', () => {
  it('refuses decimal items', () => {
    assert.throws(() => readText('1651 2 8000 0 2\n10\n20\n'), /not hex/);
  });
});

describe('UF2', () => {
  it('leaves out a block that is not for flash', () => {
    const bytes = bytesOf('uf2conv.uf2');
    bytes[8] |= 1;
    assert.equal(readDump(bytes).memory[0].address, 0x0800f900);
  });
});

describe('ELF', () => {
  it('gives sections at their load addresses, and symbols', () => {
    const { sections, symbols } = readSample('firmware-with-eeprom.elf');
    assert.deepEqual(sections?.slice(1, 3), [
      { name: '.data', address: 0x08000020, length: 4, loaded: true, runAddress: 0x20000000 },
      { name: '.bss', address: 0x20000004, length: 4, loaded: false, runAddress: 0x20000004 },
    ]);
    assert.deepEqual(symbols?.get('eeprom_pages'), { value: 0x0800f800, size: 2048 });
  });

  it('leaves out the headers when there are only segments', () => {
    const bytes = bytesOf('lma-header-in-segment.elf');
    viewOf(bytes).setUint16(48, 0);
    assert.deepEqual(readDump(bytes).memory, [{ address: 0x0800f800, bytes: REFERENCE }]);
  });

  for (const order of ['little', 'big'] as Endian[]) {
    it(`reads 64 bits, ${order}-endian`, () => {
      const bytes = new Uint8Array(122);
      bytes.set([0x7f, 0x45, 0x4c, 0x46, 2, order === 'big' ? 2 : 1]);
      const fields = [
        [32, 8, 64],
        [56, 2, 1],
        [64, 4, 1],
        [72, 8, 120],
        [88, 8, 2 ** 36],
        [96, 8, 2],
      ];
      for (const [at, size, value] of fields) bytes.set(uintBytes(value, size, order), at);
      bytes.set([0xab, 0xcd], 120);
      assert.deepEqual(held(readDump(bytes)), ['1000000000:abcd']);
    });
  }
});

describe('raw images', () => {
  const text = (content: string) => new TextEncoder().encode(content);

  it('are never taken for text', () => {
    const strings = text('no flash found\0'.repeat(200));
    const images = [
      new Uint8Array(64).fill(0xff),
      new Uint8Array(64),
      text('U'.repeat(64)),
      concatBytes([[0xff, 0xfe], REFERENCE]),
      concatBytes([text(record('00000011') + END), new Uint8Array(8).fill(0xff)]),
      concatBytes([strings, text('\n:00000001FF\n'), strings]),
      Uint8Array.from({ length: 64 }, (_, i) => (i % 2 ? 0 : 65 + i)),
    ];
    for (const bytes of images) assert.deepEqual(readDump(bytes).memory, [{ address: 0, bytes }]);
  });

  it('may be all text if named .bin, while other such text is refused', () => {
    const prose = 'Add 10 to each face value.\nThe cafe opened in 2019.\n';
    assert.equal(readText(prose, { name: 'a.bin' }).format, 'raw binary');
    assert.equal(readText('f'.repeat(64), { name: 'a.bin' }).memory[0].bytes.length, 64);
    assert.throws(() => readText(prose), /This is text, but it holds no Intel HEX/);
    assert.throws(() => readText(''), /empty/);
  });
});

describe('decodeText', () => {
  it('gives the same lines for every encoding and line end', () => {
    const wide = Buffer.from('name: é€\r\n\rend\x1a', 'utf16le');
    const files = [
      Buffer.from('\ufeffname: é€\n\nend'),
      Buffer.from('name: \xe9\x80\r\r\nend', 'latin1'),
      wide,
      Buffer.from(wide).swap16(),
      Buffer.concat([Buffer.of(0xff, 0xfe), wide]),
      Buffer.from(Uint32Array.from('\ufeffname: é€\n\nend', (character) => character.charCodeAt(0)).buffer),
    ];
    for (const file of files) assert.equal(decodeText(file), 'name: é€\n\nend');
  });
});
