import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readDump } from '../../../src/dump/read';
import { decodeText } from '../../../src/dump/text';
import { writeDump } from '../../../src/dump/write';
import { REFERENCE, textOf } from './samples';

describe('writeDump', () => {
  it('writes the Intel HEX that srec_cat does', () => {
    assert.equal(
      decodeText(writeDump([{ address: 0x0800f800, bytes: REFERENCE }], 'a.HEX')),
      textOf('srec_cat-16.hex'),
    );
  });

  it('writes sparse memory that reads back the same', () => {
    const piece = fc.tuple(
      fc.oneof(fc.integer({ min: 1, max: 2 ** 29 }), fc.constant(0xfffd)),
      fc.uint8Array({ minLength: 1, maxLength: 70 }),
    );
    const property = fc.property(fc.array(piece, { minLength: 1, maxLength: 5 }), (pieces) => {
      let end = 0;
      const memory = pieces.map(([gap, bytes]) => ({ address: (end += gap + bytes.length) - bytes.length, bytes }));
      for (const name of ['a.hex', 'a.srec', 'a.s19', 'a.s37', 'a.txt']) {
        const dump = readDump(writeDump(memory, name));
        assert.deepEqual([dump.memory, dump.problems], [memory, []]);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it('fills the gaps of a .bin with the erased pattern, aligned to the address', () => {
    const memory = [1, 9].map((address) => ({ address, bytes: Uint8Array.of(7) }));
    assert.deepEqual([...writeDump(memory, 'a.bin', [0xff, 0xff, 0xff, 0])], [7, 255, 0, 255, 255, 255, 0, 255, 7]);
  });

  it('refuses an unknown extension, and addresses that the format cannot hold', () => {
    const memory = [{ address: 2 ** 32, bytes: Uint8Array.of(1) }];
    assert.throws(() => writeDump(memory, 'a.elf'), /known extensions are \.bin, \.hex/);
    assert.throws(() => writeDump(memory, 'a.hex'), /32-bit addresses/);
  });
});
