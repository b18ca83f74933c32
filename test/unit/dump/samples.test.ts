import assert from 'node:assert/strict';
import { clip, copyInto } from '../../../src/dump/memory';
import { readDump } from '../../../src/dump/read';
import { faults, held, readSample, REFERENCE, SAMPLES, textOf } from './samples';

describe('the sample dumps', () => {
  for (const { file, base, hasAddresses, expect, line } of SAMPLES) {
    it(`${file} gives ${expect === 'reference' ? 'the image' : `what is sound, and a named ${expect}`}`, () => {
      const dump = readSample(file);
      const start = hasAddresses ? base : 0;
      assert.equal(dump.addresses !== 'none', hasAddresses);
      if (expect === 'reference') {
        assert.deepEqual(faults(dump), []);
        assert.deepEqual(copyInto(new Uint8Array(2048).fill(0xff), dump.memory, start), REFERENCE);
        return;
      }
      assert.ok(dump.problems.some((problem) => problem.severity === expect && problem.line === line));
      assert.ok(dump.memory.length);
      assert.deepEqual(copyInto(REFERENCE.slice(), dump.memory, start), REFERENCE);
      for (const range of dump.lost) assert.deepEqual(clip(dump.memory, range), []);
    });
  }

  it('says which addresses are the flash’s', () => {
    const kinds = (...files: string[]) => new Set(files.map((file) => readSample(file).addresses));
    assert.deepEqual(kinds('gdb-xw.txt', 'jlink-mem.txt', 'pyocd-read8.txt', 'uf2conv.uf2'), new Set(['flash']));
    assert.deepEqual(kinds('xxd.txt', 'esp-log-hexdump.txt', 'zephyr-flash-read.txt'), new Set(['printed']));
  });

  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  const SAVINGS: Record<string, (text: string) => Uint8Array> = {
    'CR line ends': (text) => Buffer.from(text.replace(/\r?\n/g, '\r')),
    'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
    'UTF-16LE with no mark': utf16,
    'a legacy code page': (text) => Buffer.from(`Grüße, Gerät 7:\n${text}`, 'latin1'),
    'upper case': (text) => Buffer.from(text.toUpperCase()),
    'lower case': (text) => Buffer.from(text.toLowerCase()),
    'a quoted reply': (text) => Buffer.from(text.replace(/^/gm, '> ')),
    'no-break spaces': (text) => Buffer.from(text.replaceAll(' ', '\xa0')),
    'collapsed spaces': (text) => Buffer.from(text.replace(/[ \t]+/g, ' ')),
    'coloured digits': (text) => Buffer.from(text.replace(/5555/g, '\x1b[1;31m55\x1b[0m55')),
    'noise from a serial port': (text) => Buffer.from(`\0\xfe\x03\xc1\n${text}`, 'latin1'),
  };
  const FILES = ['objcopy.hex', 'objcopy.srec', 'srec_cat-ti.txt', 'xxd.txt', 'xxd-used-part.txt', 'xxd-p.txt'];
  FILES.push('hexdump-C.txt', 'od-x.txt', 'gdb-xw.txt', 'uboot-md-w.txt', 'pyocd-read32.txt', 'ccs-hex32.dat');
  for (const [how, save] of Object.entries(SAVINGS)) {
    it(`gives the same bytes when saved with ${how}`, () => {
      for (const file of FILES) {
        const dump = readDump(new Uint8Array(save(textOf(file))));
        assert.deepEqual([file, held(dump), faults(dump)], [file, held(readSample(file)), []]);
      }
    });
  }
});
