import assert from 'node:assert/strict';
import { byteAtPosition, locateBytes, placesOfRange } from '../../../src/dump/locate';
import { clip } from '../../../src/dump/memory';
import { SAMPLES, textOf } from './samples';

describe('locateBytes', () => {
  it('points at the digits of each byte in every sample', () => {
    for (const { file } of SAMPLES.filter((sample) => !/\.(bin|elf|uf2|h)$|utf16|disagrees/.test(sample.file))) {
      const text = textOf(file);
      const lines = text.split(/\r\n?|\n/);
      const { dump, rows } = locateBytes(text, { name: file });
      assert.ok(rows.length, file);
      for (const { line, address, columns } of rows) {
        const printed = columns.map((column) => parseInt(lines[line - 1].slice(column - 1, column + 1), 16));
        assert.deepEqual(printed, [...clip(dump.memory, { address, length: columns.length })[0].bytes], file);
      }
    }
  });

  it('goes from a position to an address and back, in swapped words', () => {
    const { rows } = locateBytes('(gdb) x/4xw 0x10\n0x10: 0x03020100 0x07060504\n0x18: 0x0b0a0908 0x0f0e0d0c\n');
    assert.deepEqual(byteAtPosition(rows, 2, 10), { line: 2, column: 9, width: 2, address: 0x13 });
    assert.equal(byteAtPosition(rows, 2, 3), undefined);
    assert.deepEqual(placesOfRange(rows, { address: 0x16, length: 3 }), [
      { line: 2, column: 20, width: 4, address: 0x16 },
      { line: 3, column: 15, width: 2, address: 0x18 },
    ]);
    assert.equal(rows[0].columns, rows[1].columns);
  });
});
