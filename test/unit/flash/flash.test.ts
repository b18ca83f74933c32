import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import { Flash, type Operation, type Physics } from '../../../src/flash/flash';
import { bytesOf } from '../../support/regions';

function flashOf(hex: string, physics: Partial<Physics> = {}) {
  const log: Operation[] = [];
  const all: Physics = { erased: [0xff], programSize: 2, rewrite: 'clear-bits', ...physics };
  return { flash: new Flash(bytesOf(hex), 0x1000, all, (operation) => log.push(operation)), log };
}

describe('simulated flash', () => {
  for (const [physics, after] of [
    [{ rewrite: 'clear-bits' }, '300c'],
    [{ rewrite: 'free' }, '3c3c'],
    [{ erased: [0] }, 'fc3f'],
  ] as const) {
    it(`programs over used cells with ${JSON.stringify(physics)}`, () => {
      const { flash } = flashOf('f00f', physics);
      flash.program(0, [0x3c, 0x3c], 'test');
      assert.equal(toHex(flash.bytes), after);
    });
  }

  it('refuses all but zeros over a used unit, and logs no refused program', () => {
    const { flash, log } = flashOf('eeee', { rewrite: 'zeros-only', refusal: 'PG' });
    assert.throws(() => flash.program(0, [1, 0], 'test'), { result: 'PG' });
    flash.program(0, [0, 0], 'test');
    assert.deepEqual([toHex(flash.bytes), log.length], ['0000', 1]);
  });

  it('erases to the pattern, one unit at a time', () => {
    const { flash, log } = flashOf('11'.repeat(8), { erased: [0xff, 0xff, 0xff, 0], eraseSize: 4 });
    flash.erase(0, 8, 'test');
    assert.deepEqual([toHex(flash.bytes), log.length, flash.isErased(0, 8)], ['ffffff00ffffff00', 2, true]);
  });

  it('calls a write outside the region a crash', () => {
    assert.throws(() => flashOf('ffff').flash.program(2, [0, 0], 'test'), { result: 'crash' });
  });
});
