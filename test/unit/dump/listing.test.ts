import assert from 'node:assert/strict';
import { faults, held, readSample, readText } from './samples';

const read = (...lines: string[]) => readText(`${lines.join('\n')}\n`);
const EIGHT = '00 01 02 03 04 05 06 07';

describe('listings', () => {
  it('assumes a byte order only where the file shows none, and says so', () => {
    const assumed = ['xxd.txt', 'uboot-md-w.txt', 'gdb-xb.txt', 'gdb-xw.txt', 'pyocd-read32.txt'].map(
      (file) => readSample(file).assumedByteOrder,
    );
    assert.deepEqual(assumed, [undefined, undefined, undefined, 'little', 'little']);
    assert.equal(readSample('gdb-xw.txt').problems[0].code, 'dump.byte-order-assumed');
  });

  it('lets the user choose the order, with a warning if the text column disagrees', () => {
    const chosen = readText('0x1000: 0x01020304\n', { byteOrder: 'big' });
    assert.deepEqual([held(chosen), chosen.problems], [['1000:01020304'], []]);
    assert.deepEqual(faults(readSample('xxd.txt', { byteOrder: 'little' })), ['1 dump.byte-order']);
  });

  it('tells xxd from U-Boot by the command when no byte is printable', () => {
    const row = '00000000: 0102 0304  ....';
    assert.deepEqual([held(read(row)), held(read('=> md.w 0 2', row))], [['0:01020304'], ['0:02010403']]);
  });

  it('takes the short last word of xxd, and drops the padding of od', () => {
    assert.deepEqual(held(read('00000000: 3132 33    123')), ['0:313233']);
    assert.deepEqual(held(read('00000000: 34333231     3635  123456')), ['0:313233343536']);
    assert.deepEqual(held(read('0000000 0201 0403 0605 0007', '0000007')), ['0:01020304050607']);
  });

  it('finds the radix of the offsets from their step', () => {
    for (const offsets of [
      ['08', '10'],
      ['10', '20'],
      ['08', '16'],
    ]) {
      const dump = read(`0000000 ${EIGHT}`, ...offsets.map((offset) => `00000${offset} ${EIGHT}`));
      assert.deepEqual(held(dump), [`0:${'0001020304050607'.repeat(3)}`]);
    }
  });

  it('finds an address that is as wide as the words', () => {
    const dump = read(' 20000000 31323334 35363738  12345678', ' 20000008 39303132 33343536  90123456');
    assert.deepEqual(held(dump), ['20000000:31323334353637383930313233343536']);
  });

  it('takes neither a log’s tag nor a register for an address', () => {
    assert.equal(read(`I (1) 24c02: ${EIGHT}`, `I (2) 24c02: ${EIGHT}`).addresses, 'none');
    assert.deepEqual(held(read('A0 = 00000001, A1 = 00000002', `00001000 = ${EIGHT}`)), ['1000:0001020304050607']);
  });

  it('keeps a first row whose prefix was only partly selected', () => {
    assert.equal(read(`ore: ${EIGHT}`, `I (2) store: ${EIGHT}`, `I (3) store: ${EIGHT}`).memory[0].bytes.length, 24);
  });

  it('keeps the words that a debugger printed before it failed', () => {
    const dump = read('0x10: 0x01 0x02 0x03 0x04', '0x14: 0x05 0x06 Cannot access memory at address 0x16');
    assert.deepEqual([held(dump), faults(dump)], [['10:010203040506'], ['2 dump.bad-line']]);
  });

  it('drops a row that lost a word, and names a damaged first row', () => {
    const dump = read(
      '00000000: 3O32 3334  0234',
      '00000004: 3132 3334  1234',
      '00000008: 7778  uvwx',
      '0000000c: 3132 3334  1234',
    );
    assert.deepEqual(held(dump), ['4:31323334', 'c:31323334']);
    assert.deepEqual(faults(dump), ['1 dump.bad-line', '3 dump.bad-line', '4 dump.gap']);
  });

  it('does not let a * cover a damaged row, or stand for rows that nothing counts', () => {
    const dump = read(`00000000  ${EIGHT}`, '*', '00000020  0O', `00000028  ${EIGHT}`);
    assert.deepEqual(dump.lost, [{ address: 8, length: 0x20 }]);
    const bare = read(EIGHT, '*', EIGHT);
    assert.deepEqual([held(bare), faults(bare)], [['0:0001020304050607'], ['2 dump.open-repeat']]);
  });

  it('spends no memory on a * that claims 4 GiB', () => {
    const dump = read(`00000000  ${EIGHT}`, '*', `fffffff8  ${EIGHT}`);
    assert.deepEqual([held(dump).length, faults(dump)], [2, ['2 dump.too-large']]);
    assert.ok(dump.memory[0].bytes.buffer.byteLength < 100);
  });

  it('refuses rows that are not hex bytes', () => {
    assert.throws(() => read(...[0, 2, 4, 6].map((at) => `0000000${at}: 01010101 11110000  U.`)), /step by less/);
    assert.throws(
      () =>
        read(
          ...[0, 1, 2].map((at) => `00000${at}0 10 11 12 13 14 15 16 17`),
          ...[3, 4, 5].map((at) => `00000${at}0 10 11 255 3`),
        ),
      /decimal/,
    );
  });
});
