import assert from 'node:assert/strict';
import { crcNames, makeCrc } from '../../../src/schemes/mechanisms/crc';

const DIGITS = new TextEncoder().encode('123456789');

describe('CRC models', () => {
  it('give the catalogue’s check values', () => {
    assert.deepEqual(Object.fromEntries(crcNames().map((name) => [name, makeCrc(name)(DIGITS)])), {
      'crc-8/smbus': 0xf4,
      'crc-8/maxim': 0xa1,
      'crc-8/sae-j1850': 0x4b,
      'crc-16/arc': 0xbb3d,
      'crc-16/maxim': 0x44c2,
      'crc-16/modbus': 0x4b37,
      'crc-16/usb': 0xb4c8,
      'crc-16/umts': 0xfee8,
      'crc-16/cms': 0xaee7,
      'crc-16/ccitt-false': 0x29b1,
      'crc-16/aug-ccitt': 0xe5cc,
      'crc-16/genibus': 0xd64e,
      'crc-16/xmodem': 0x31c3,
      'crc-16/kermit': 0x2189,
      'crc-16/mcrf4xx': 0x6f91,
      'crc-16/x-25': 0x906e,
      'crc-32/iso-hdlc': 0xcbf43926,
      'crc-32/jamcrc': 0x340bc6d9,
      'crc-32/bzip2': 0xfc891918,
      'crc-32/mpeg-2': 0x0376e6e7,
      'crc-32/cksum': 0x765e7680,
      'crc-32/iscsi': 0xe3069283,
    });
  });

  it('take widths below a byte, and reflection on one side only', () => {
    const plain = { init: 0, reflectIn: false, reflectOut: false, xorOut: 0 };
    assert.equal(makeCrc({ ...plain, width: 6, polynomial: 0x03, reflectIn: true, reflectOut: true })(DIGITS), 0x06);
    assert.equal(makeCrc({ ...plain, width: 12, polynomial: 0x80f, reflectOut: true })(DIGITS), 0xdaf);
  });
});
