import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toHex } from '../../../src/dump/bytes';
import { InputError } from '../../../src/dump/problem';
import { findKey, formatValue, valueData, valueParts } from '../../../src/layout/values/describe';
import { editableText, flashTypeOf, parseValue } from '../../../src/layout/values/parse';
import { byteLength, TYPE_NAMES } from '../../../src/layout/values/shape';
import { variableSchema } from '../../../src/layout/values/variable';
import { bytesOf, regionOf } from '../../support/regions';
import { regionWith, type Storage } from '../../support/typed';

const show = (variable: object, hex: string, storage?: Storage, type?: string) =>
  formatValue(regionWith(variable, storage), '1', bytesOf(hex), type);
const parse = (variable: object, text: string, storage?: Storage, present?: string) =>
  toHex(parseValue(regionWith(variable, storage), '1', text, undefined, present ? bytesOf(present) : undefined));
const word = (bytes: number, endian?: 'big'): Storage => ({ size: { min: bytes, max: bytes }, endian });

const FLAGS = { type: 'u8', members: ['on', 'locked', 'dirty'].map((name, bits) => ({ name, bits })) };
const CONTROL = {
  type: 'u16',
  members: [
    { name: 'mode', bits: '0-1', enum: { 0: 'off', 1: 'eco' } },
    { name: 'trim', bits: '6-9', type: 'i8' },
  ],
};
const CONFIG = {
  size: 16,
  members: [
    { name: 'id', type: 'u8', max: 9 },
    { name: 'gain', type: 'f32', at: 4 },
    { name: 'pid', type: 'struct[2]', members: [{ name: 'kp', type: 'i8' }] },
    { name: 'tag', type: 'string[4]' },
  ],
};
const CONFIG_BYTES = '07aaaaaa0000c03f01ff616200bbcccc';

/** A variable, bytes, how they show, and text that gives those bytes. */
const BOTH_WAYS: [object, string, string, string?][] = [
  [{ type: 'u16' }, '2a00', '42'],
  [{ type: 'u16be' }, '012a', '298', '0x12A'],
  [{ type: 'i8' }, '80', '-128'],
  [{ type: 'i24' }, 'feffff', '-2'],
  [{ type: 'u24be' }, '010000', '65536'],
  [{ type: 'u64' }, '0500000000000080', '9223372036854775813'],
  [{ type: 'i64be' }, '8000000000000000', '-9223372036854775808'],
  [{ type: 'u32', format: 'hex' }, 'efbe0000', '0x0000BEEF'],
  [{ type: 'f32' }, 'cdcccc3d', '0.1'],
  [{ type: 'f32' }, '00000080', '-0'],
  [{ type: 'f32be' }, 'ff800000', '-Infinity'],
  [{ type: 'f64' }, '182d4454fb210940', '3.141592653589793'],
  [{ type: 'bool' }, '01', 'true'],
  [{ type: 'u8', enum: { 0: 'off', 1: 'eco' } }, '01', 'eco'],
  [{ type: 'u8', enum: { 0: 9600, 1: 115200 } }, '01', '115200'],
  [{ type: 'i16', enum: { '0xFFFF': 'unset' }, min: 0 }, 'ffff', 'unset'],
  [{ type: 'u16', scale: 0.1, offset: -40, unit: '°C' }, '9101', '0.1 °C'],
  [{ type: 'i16', scale: 0.0625 }, 'f8ff', '-0.5'],
  [{ type: 'time32' }, '00f15365', '2023-11-14 22:13:20 UTC'],
  [{ type: 'time32' }, '00f15365', '2023-11-14 22:13:20 UTC', '2023-11-14T23:13:20+01:00'],
  [{ type: 'time32', epoch: '2000-01-01' }, '80510100', '2000-01-02 00:00:00 UTC', '2000-01-02'],
  [{ type: 'time64', scale: 0.001 }, 'dc05000000000000', '1970-01-01 00:00:01.500 UTC'],
  [{ type: 'string' }, '68c3a900', '"hé"', 'hé'],
  [{ type: 'string' }, '6865783a00', '"hex:"'],
  [{ type: 'string[4]' }, '434f4e46', '"CONF"'],
  [{ type: 'bytes[3]' }, '0102ff', '01 02 FF', '01:02:ff'],
  [{ type: 'u8[]' }, '010203', '[1, 2, 3]'],
  [{ type: 'i8[2][2]' }, '01ff02fe', '[[1, -1], [2, -2]]'],
  [{ type: 'string[2][2]' }, '61006200', '["a", "b"]'],
  [{ type: 'u8', bits: '4-7' }, 'a0', '10'],
  [FLAGS, '05', 'on | dirty'],
  [FLAGS, '00', 'none'],
  [CONTROL, 'c103', '{ mode: eco, trim: -1 }'],
  [CONFIG, '070000000000c03f01ff616200000000', '{ id: 7, gain: 1.5, pid: [{ kp: 1 }, { kp: -1 }], tag: "ab" }'],
];

describe('typed values', () => {
  for (const [variable, hex, shown, typed = shown] of BOTH_WAYS) {
    it(`shows ${hex} as ${shown}, and takes ${typed} back`, () => {
      assert.equal(show(variable, hex), shown);
      assert.equal(parse(variable, typed), hex);
    });
  }

  it('follows the byte order of the model unless the type has its own', () => {
    assert.equal(show({ type: 'u16' }, '012a', { endian: 'big' }), '298');
    assert.equal(show({ type: 'u16le' }, '2a00', { endian: 'big' }), '42');
  });

  it('reads a narrow type from the low bytes of a word, and the leading bytes of a block', () => {
    assert.equal(show({ type: 'u8' }, '2a01', word(2)), '42');
    assert.equal(show({ type: 'u8' }, '012a', word(2, 'big')), '42');
    assert.equal(show({ type: 'u8', at: 0 }, '012a', word(2, 'big')), '1');
    assert.equal(show({ type: 'u8' }, '012a', { endian: 'big' }), '1');
  });

  it('fills a word as a cast does, and a block with zeros or what it held', () => {
    assert.equal(parse({ type: 'i8' }, '-2', word(4)), 'feffffff');
    assert.equal(parse({ type: 'u8' }, '200', word(2, 'big'), 'abcd'), '00c8');
    assert.equal(parse({ type: 'i8' }, '-2', word(3)), 'fe0000');
    assert.equal(parse({ type: 'i8' }, '-2', word(3), 'aabbcc'), 'febbcc');
    assert.equal(parse({ type: 'string' }, 'abcd', { size: { min: 4, max: 16, step: 4 } }), '6162636400000000');
  });

  it('falls back on the type in flash, then on the length', () => {
    assert.equal(show({}, 'effe', undefined, 'i16'), '-273');
    assert.equal(show({ scale: 0.1 }, 'effe', undefined, 'i16'), '-27.3');
    assert.equal(show({}, '686900', undefined, 'string'), '"hi"');
    assert.equal(show({}, '0102', undefined, 'blob'), '01 02');
    assert.equal(show({}, '0102'), '513');
    assert.equal(show({}, '0102030405'), '01 02 03 04 05');
    assert.equal(show({ enum: { 1: 'on' } }, '0100'), 'on');
    assert.equal(parse({}, '-2', word(2)), 'feff');
  });

  it('suits the types that ESP-IDF keeps in flash', () => {
    const variables = { 'a/on': { type: 'bool' }, 'a/name': { type: 'string[4]' }, 'a/gain': { type: 'f32' } };
    const region = { ...regionOf('esp-idf-nvs'), variables };
    const stored = (key: string, text: string, type?: string) => toHex(parseValue(region, key, text, type));
    assert.deepEqual(
      Object.keys(variables).map((key) => flashTypeOf(region, key)),
      ['u8', 'string', 'blob'],
    );
    assert.deepEqual([stored('a/name', 'x'), stored('a/name', 'abcd')], ['7800', '6162636400']);
    assert.deepEqual([stored('a/on', 'true', 'u32'), stored('a/new', '-2', 'i16')], ['01000000', 'feff']);
    assert.throws(() => stored('a/name', 'abcde'), /holds 4 bytes/);
  });

  it('says when a value is too short, and shows the members that it has', () => {
    assert.equal(show({ type: 'u32' }, '2a00'), '2A 00 (too short for its type)');
    assert.equal(show(CONFIG, '07000000ff'), '{ id: 7 } (too short for its type)');
    assert.equal(show({ type: 'string[16]' }, '686900'), '"hi"');
  });

  it('keeps foreign text harmless and lines short', () => {
    assert.equal(show({ type: 'string' }, '1b5b41e280ae00'), '"\\u001b[A\\u{202e}"');
    assert.equal(show({ type: 'string' }, '61fe2200'), '"a\\xfe\\""');
    assert.equal(show({ type: 'string' }, 'ffff'), '(erased)');
    for (const type of ['string', 'u8[]', 'bytes', 'u8[][8]']) {
      assert.ok(show({ type }, '61'.repeat(4000)).length < 90, type);
    }
  });

  it('lists the members with their bytes', () => {
    assert.deepEqual(valueParts(regionWith(CONFIG), '1', bytesOf(CONFIG_BYTES)), [
      { name: 'id', offset: 0, length: 1, text: '7' },
      { name: 'gain', offset: 4, length: 4, text: '1.5' },
      { name: 'pid[0].kp', offset: 8, length: 1, text: '1' },
      { name: 'pid[1].kp', offset: 9, length: 1, text: '-1' },
      { name: 'tag', offset: 10, length: 4, text: '"ab"' },
    ]);
    assert.deepEqual(valueParts(regionWith({ type: 'u8' }), '1', bytesOf('01')), []);
  });

  it('gives data for JSON that loses no digit', () => {
    const data = (variable: object, hex: string) => valueData(regionWith(variable), '1', bytesOf(hex));
    assert.deepEqual(data(CONFIG, CONFIG_BYTES), { id: 7, gain: 1.5, pid: [{ kp: 1 }, { kp: -1 }], tag: 'ab' });
    assert.equal(data({ type: 'u64' }, '0500000000000080'), '9223372036854775813');
    assert.equal(data({ type: 'f32' }, 'ffffffff'), 'NaN');
    assert.equal(data({ type: 'u32' }, 'ff'), null);
  });

  it('changes only the members that are given, or that differ', () => {
    assert.equal(parse(CONFIG, '{ id: 8 }', undefined, CONFIG_BYTES), `08${CONFIG_BYTES.slice(2)}`);
    assert.equal(parse(CONTROL, '{ trim: 0 }', undefined, 'ffff'), '3ffc');
    const union = { members: ['a', 'b'].map((name) => ({ name, type: 'u8', at: 0 })) };
    assert.equal(parse(union, '{ a: 2, b: 1 }', undefined, '01'), '02');
    assert.equal(parse({ type: 'u8[]' }, '[1]', undefined, '010203'), '01');
  });

  it('takes hex whatever the type and range', () => {
    assert.equal(parse({ type: 'u8', max: 1 }, 'hex:FF 01'), 'ff01');
    assert.equal(parse(CONFIG, '{ id: hex:ff }', undefined, CONFIG_BYTES), `ff${CONFIG_BYTES.slice(2)}`);
  });

  const REFUSED: [object, string, RegExp, Storage?][] = [
    [{ type: 'u8' }, '256', /x cannot be 256: it holds 0 to 255\./],
    [{ type: 'u8' }, '1.5', /takes a whole number/],
    [{ type: 'u8' }, '', /takes a whole number/],
    [{ type: 'i8', scale: 0.5, unit: 'V' }, '64', /holds -64 V to 63.5 V/],
    [{ type: 'u8', max: 9 }, '10', /above its maximum of 9/],
    [{ type: 'u8', enum: { 0: 'off', 1: 'eco' } }, 'eko', /one of off and eco/],
    [{ type: 'u8', enum: { 0: 'off', 1: 'eco' } }, '2', /not in its enum/],
    [{ type: 'f32' }, '1e39', /too large/],
    [{ type: 'bool' }, '2', /true or false/],
    [{ type: 'time32' }, '2025-02-31', /takes a date/],
    [{ type: 'time32' }, '1969-01-01', /holds 1970-01-01/],
    [{ type: 'string[2]' }, 'abc', /holds 2 bytes; the text has 3/],
    [{ type: 'u8[2]' }, '[1]', /list of 2 values/],
    [{ type: 'u32' }, '1', /takes 4 bytes, but the driver stores 2/, word(2)],
    [{}, 'hex:01', /has 1 byte, but the driver stores 2 bytes/, word(2)],
    [{}, 'hex:0', /pairs of hex digits/],
    [{}, '5', /has no type/],
    [CONFIG, '{ ident: 1 }', /no member called ident/],
    [CONFIG, '{ pid: [{ kp: 1 }, { kp: 999 }] }', /x\.pid\[1\]\.kp cannot be 999/],
    [CONFIG, '{ id: 1', /cannot be read/],
    [CONFIG, '7', /members in braces/],
    [FLAGS, 'on | of', /no member called of/],
  ];
  for (const [variable, text, message, storage] of REFUSED) {
    it(`refuses “${text}”: ${message.source}`, () => {
      const isIt = (error: unknown) => error instanceof InputError && message.test(error.message);
      assert.throws(() => parse(variable, text, storage), isIt);
    });
  }

  it('gives editable text that comes back as the same bytes, whatever they are', () => {
    const variables = [{}, ...TYPE_NAMES.map((type) => ({ type })), ...BOTH_WAYS.map(([variable]) => variable)];
    const regions = variables.flatMap((one) => [regionWith(one), regionWith(one, { endian: 'big' })]);
    const check = fc.property(fc.constantFrom(...regions), fc.uint8Array({ maxLength: 20 }), (region, value) => {
      assert.doesNotMatch(formatValue(region, '1', value), /\p{Cc}/u);
      assert.deepEqual(parseValue(region, '1', editableText(region, '1', value), undefined, value), value);
    });
    fc.assert(check, { seed: 8, numRuns: 3000 });
  });

  it('prefers words to hex in editable text', () => {
    for (const [variable, hex] of BOTH_WAYS.filter(([, , shown]) => shown !== '01 02 FF')) {
      const text = editableText(regionWith(variable), '1', bytesOf(hex));
      assert.doesNotMatch(text, /^hex:/);
      assert.equal(parse(variable, text), hex);
    }
    assert.match(editableText(regionWith(CONFIG), '1', bytesOf(CONFIG_BYTES)), /^\{ id: 7, gain: 1.5/);
  });

  it('finds a key by its name or number', () => {
    const region = { ...regionOf('st-an2594'), variables: { 7: { name: 'a' }, 8: { name: 'b' }, 9: { name: 'b' } } };
    const found = ['a', '0x10', '7', 'c', '__proto__'].map((text) => findKey(region, text));
    assert.deepEqual(found, ['7', '16', '7', undefined, undefined]);
    assert.throws(() => findKey(region, 'b'), /0x0008 and 0x0009 have the same name/);
  });

  it('knows the length of a type where it is fixed', () => {
    const variables = [{ type: 'u24[2]' }, CONFIG, FLAGS, { type: 'string' }, {}];
    assert.deepEqual(variables.map(byteLength), [6, 16, 1, undefined, undefined]);
  });

  const MISTAKES: [object, string, RegExp][] = [
    [{ type: 'uint16_t' }, 'type', /Did you mean u16\?/],
    [{ type: 'string', scale: 2 }, 'scale', /does not apply to the type string/],
    [{ type: 'u8', bits: '6-8' }, 'bits', /only bits 0 to 7/],
    [{ type: 'u8', enum: { off: 0 } }, 'enum', /maps numbers to names/],
    [{ min: 2, max: 1 }, 'min', /above the maximum/],
    [{ scale: 0 }, 'scale', /cannot be 0/],
    [{ type: 'time32', epoch: 'then' }, 'epoch', /Give a date/],
    [{ type: 'struct' }, 'type', /needs members/],
    [{ type: 'u8[2][]' }, 'type', /fixed size/],
    [{ ...CONFIG, size: 8 }, 'size', /take 14 bytes/],
    [{ members: [{ name: 'a' }] }, 'members.0', /needs a type/],
    [{ members: [{ name: 'a', type: 'string' }, CONFIG.members[0]] }, 'members.0', /Only the last/],
    [{ members: [CONFIG.members[0], CONFIG.members[0]] }, 'members.1.name', /Two members/],
    [{ type: 'u8', members: [{ name: 'a' }] }, 'members.0', /needs bits/],
  ];
  for (const [variable, path, message] of MISTAKES) {
    it(`rejects a variable at ${path}: ${message.source}`, () => {
      const [issue, ...others] = variableSchema.safeParse(variable).error?.issues ?? [];
      assert.deepEqual([issue.path.join('.'), others], [path, []]);
      assert.match(issue.message, message);
    });
  }
});
