import assert from 'node:assert/strict';
import fc from 'fast-check';
import { concatBytes } from '../../../src/dump/bytes';
import type { Dump } from '../../../src/dump/dump';
import { copyInto, gaps, overlap } from '../../../src/dump/memory';
import { InputError } from '../../../src/dump/problem';
import { readDump } from '../../../src/dump/read';
import { bytesOf, REFERENCE, SAMPLES } from './samples';

const RUNS = Number(process.env.MUTATIONS ?? 8);
const position = fc.oneof(fc.nat(300), fc.nat(20_000));
const insertion = fc.oneof(
  fc.uint8Array({ maxLength: 4 }),
  fc
    .constantFrom(...'\n \n*\n 0 7 ffffffff : @ S3 0x , } /* \x1b['.split(' '), ' ')
    .map((text) => new TextEncoder().encode(text)),
);
const edit = fc.record({ position, removed: fc.oneof(fc.nat(4), fc.nat(3000)), insertion, overwrites: fc.boolean() });

function splice(bytes: Uint8Array, at: number, removed: number, inserted: ArrayLike<number>): Uint8Array {
  const start = at % (bytes.length + 1);
  return concatBytes([bytes.subarray(0, start), inserted, bytes.subarray(start + removed)]);
}

function assertWellFormed({ memory, lost, problems }: Dump): void {
  memory.forEach(({ address, bytes }, i) => {
    assert.ok(Number.isSafeInteger(address) && bytes.length > 0);
    assert.ok(address >= (i && memory[i - 1].address + memory[i - 1].bytes.length));
  });
  for (const range of lost) assert.deepEqual(gaps(memory, range), [range]);
  for (const { message } of problems) assert.doesNotMatch(message, /NaN|undefined|Infinity|\p{Cc}/u);
  assert.ok(problems.length <= 52);
}

describe('mutated dumps', () => {
  it('end in bytes or a clear error', () => {
    SAMPLES.forEach(({ file }, seed) => {
      const original = bytesOf(file);
      const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), (edits) => {
        const bytes = edits.reduce<Uint8Array>(
          (last, one) => splice(last, one.position, one.overwrites ? one.insertion.length : one.removed, one.insertion),
          original,
        );
        try {
          assertWellFormed(readDump(bytes, { name: file }));
        } catch (error) {
          if (!(error instanceof InputError)) throw new Error(file, { cause: error });
        }
      });
      fc.assert(property, { seed, numRuns: RUNS });
    });
  }).timeout(0);

  for (const file of ['objcopy.hex', 'srec_cat-sparse-holes.hex', 'objcopy.srec', 'srec_cat-sparse.s37']) {
    it(`never give a wrong byte, or call a lost one erased, after one slip in ${file}`, () => {
      const base = 0x0800f800;
      const original = bytesOf(file);
      const slip = fc.constantFrom(...['', ...'0A4:S \nO'].map((text) => new TextEncoder().encode(text)));
      const property = fc.property(fc.nat(520), fc.nat(1), slip, (at, removed, inserted) => {
        const dump = readDump(splice(original, at, removed, inserted), { name: file });
        assert.deepEqual(copyInto(REFERENCE.slice(), dump.memory, base), REFERENCE);
        assert.ok(dump.memory.every(({ address }) => address >= base));
        for (const gap of dump.gapsAreErased ? gaps(dump.memory, { address: base, length: 2048 }) : []) {
          const isErased = REFERENCE.subarray(gap.address - base)
            .subarray(0, gap.length)
            .every((byte) => byte === 0xff);
          assert.ok(isErased || dump.lost.some((range) => overlap(range, gap)));
        }
      });
      fc.assert(property, { seed: 1, numRuns: 15 * RUNS });
    }).timeout(0);
  }
});
