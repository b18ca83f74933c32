import assert from 'node:assert/strict';
import fc from 'fast-check';
import { importKeys, importStructs } from '../../../src/layout/c/import';
import { TARGETS } from '../../../src/layout/c/targets';
import { setVariables } from '../../../src/layout/edit';
import { parseLayout } from '../../../src/layout/parse';
import { formatValue } from '../../../src/layout/values/describe';
import { bytesOf } from '../../support/regions';
import { regionWith } from '../../support/typed';

const target = (id: string) => TARGETS.find((one) => one.id === id)!;
const keysOf = (header: string, id = 'arm') =>
  Object.fromEntries(importKeys(header, target(id)).keys.map(({ variable, key }) => [variable.name, key]));
const reasons = ({ skipped }: { skipped: { name?: string; line: number; reason: string }[] }) =>
  skipped.map(({ name, line, reason }) => `${line} ${name}: ${reason}`);

/** Each member's place, then the size, of the last struct. */
function placesOf(header: string, id = 'arm') {
  const { structs, skipped } = importStructs(header, target(id));
  assert.deepEqual(skipped, []);
  const { variable, size } = structs.at(-1)!;
  return `${variable.members!.map(({ at, bits }) => (bits === undefined ? at : `${at}.${bits}`)).join(' ')} / ${size}`;
}

const HEADER = `/* Settings. #define NOT_THIS 1 */
#ifndef SETTINGS_H
#define SETTINGS_H
#include <stdint.h>
#ifdef __cplusplus
extern "C" {
#endif
#define BASE     ((uint16_t)0x5500U) // first
#define KEY(n)   (BASE + \\
                  (n))
#define KEY_MODE KEY(LAST)
#define KEY_SSID "wifi/" "ssid"
#define NAMES(X) X(GAIN) X(TRIM)
#define AS_KEY(name) KEY_##name,
typedef enum { FIRST = 1 << 4, NAMES(AS_KEY) LAST } key_t;
static inline int twice(int n) { return 2 * n; }
typedef struct config config_t;
struct config {
  uint8_t version;
  key_t key;
  struct { int16_t x, y; } origin[2];
  char name[2 + 2];
  union { uint8_t all; struct { bool on : 1; int8_t trim : 3; }; };
  void (*notify)(int);
};
#endif`;

describe('keys from a C header', () => {
  it('come from defines and enums, through macros and casts', () => {
    assert.deepEqual(keysOf(HEADER.replaceAll('\n', '\r\n')), {
      ...{ BASE: '21760', KEY_MODE: '21779', KEY_SSID: 'wifi/ssid' },
      ...{ FIRST: '16', KEY_GAIN: '17', KEY_TRIM: '18', LAST: '19' },
    });
    const { keys, skipped } = importKeys(HEADER);
    assert.deepEqual([keys[3].line, keys[3].group, skipped], [15, 'key_t', []]);
  });

  it('follow C’s arithmetic on the target', () => {
    const header = `#define A ~0u\n#define B (uint8_t)-2\n#define C (-1 < 0u ? 010 : 'a')\n#define D 1 + 2\n#define E D * sizeof(int)`;
    assert.deepEqual(keysOf(header), { A: '4294967295', B: '254', C: '97', D: '3', E: '9' });
    assert.deepEqual(keysOf(header, 'avr'), { A: '65535', B: '254', C: '97', D: '3', E: '5' });
  });

  it('follow conditions that the header settles', () => {
    const header = `#define V 2\n#undef OLD
      #if V == 1\n#define A 1\n#elif defined(V) || OTHER\n#define A 2\n#else\n#define A 3\n#endif
      #if 0\n#if X\n#define B 1\n#else\n#define B 2\n#endif\n#endif
      #if defined OLD && OTHER\n#define C 1\n#endif`;
    assert.deepEqual([keysOf(header), importKeys(header).skipped], [{ V: '2', A: '2' }, []]);
  });

  it('are listed, not guessed, where the header does not settle them', () => {
    const header = `enum { A,\n#ifdef PRO\nB,\n#endif\nC, D = 9 };\n#ifndef N\n#define N 4\n#endif
      #define E (N + 1)\n#define F (OTHER + 1)\n#define G 1.5\n#define H (1 / 0)\n#define I (-1)\n#define J (0x7FFFFFFF + 1)`;
    assert.deepEqual(keysOf(header), { A: '0', D: '9' });
    assert.deepEqual(reasons(importKeys(header)), [
      '3 B: It depends on “#ifdef PRO” on line 2, which this header does not settle.',
      '5 C: It counts on from B, whose value is not known.',
      '7 N: It depends on “#ifndef N” on line 6, which this header does not settle.',
      '9 E: It depends on “#ifndef N” on line 6, which this header does not settle.',
      '10 F: This header does not define OTHER as a constant.',
      '11 G: 1.5 is not a whole number.',
      '12 H: It divides by zero.',
      '13 I: It is negative: -1.',
      '14 J: It overflows a signed 32-bit number.',
    ]);
    assert.deepEqual(keysOf('enum { A,\n#include "more.def"\nB, C };'), { A: '0' });
  });

  it('may each build on the one before', () => {
    const chain = Array.from({ length: 3000 }, (_, i) => `#define K${i + 1} (K${i} + 2)`);
    assert.equal(keysOf(['#define K0 0', ...chain].join('\n')).K3000, '6000');
  });
});

describe('structs from a C header', () => {
  it('become a variable that a layout takes, and that reads the block', () => {
    const [{ variable, size }, ...others] = importStructs(HEADER, target('arm')).structs;
    assert.deepEqual([variable.name, size, others], ['config_t', 20, []]);
    assert.equal(
      formatValue(regionWith(variable), '1', bytesOf('0111 0100ffff02000300 61620000 0f00 01010008'), undefined, 200),
      '{ version: 1, key: KEY_GAIN, origin: [{ x: 1, y: -1 }, { x: 2, y: 3 }], name: "ab", ' +
        'all: 15, on: true, trim: -1, notify: 0x08000101 }',
    );
    const edited = setVariables('regions:\n  - scheme: nxp-an2346\n    base: 0\n', 'nxp-an2346', { 0: variable });
    assert.deepEqual(parseLayout(edited).layout!.regions[0].variables[0], variable);
  });

  it('are padded as each target pads', () => {
    const header = 'struct s { char a; int b; char c; long d; char e; uint64_t f; char g; };';
    assert.deepEqual(
      ['arm', '16-bit', '8-bit'].map((id) => placesOf(header, id)),
      ['0 4 8 12 16 24 32 / 40', '0 2 4 6 10 12 20 / 22', '0 1 3 4 8 9 17 / 18'],
    );
    const withEnum = 'struct s { char a; enum { X } b; };';
    assert.deepEqual([placesOf(withEnum), placesOf(withEnum, '32-bit')], ['0 1 / 2', '0 4 / 8']);
  });

  it('follow attributes and pragmas', () => {
    const body = '{ char a; int b; }';
    assert.equal(placesOf(`typedef struct __attribute__((__packed__)) ${body} s;`), '0 1 / 5');
    assert.equal(placesOf(`struct s ${body} __packed __aligned(8);`), '0 1 / 8');
    assert.equal(placesOf(`#pragma pack(push, 2)\nstruct s ${body};`), '0 2 / 6');
    assert.equal(placesOf(`#pragma pack(push, 2)\n#pragma pack(pop)\nstruct s ${body};`), '0 4 / 8');
    assert.equal(placesOf(`_Pragma("pack(1)") struct s ${body};`), '0 1 / 5');
  });

  it('place bit fields as GCC does', () => {
    const header = 'struct s { uint8_t a : 5, b : 5; uint16_t : 0; uint32_t c : 1; };';
    assert.equal(placesOf(header), '0.0-4 1.0-4 2.0 / 4');
    assert.equal(placesOf(header, 'avr'), '0.0-4 0.5-9 2.0 / 3');
  });

  const UNCLEAR: [string, RegExp, string?][] = [
    ['struct s { other_t a; };', /^1 s: This header does not define the type other_t/],
    ['struct s { char a[N]; };', /does not define N/],
    ['struct s { char a;\n#if PRO\nint b;\n#endif\n};', /^3 s: It depends on “#if PRO” on line 2/],
    ['struct s { char a;\n#include "more.h"\n};', /in another file/],
    ['struct s { char a; int b; } PACKED;', /^1 s: “PACKED” is not understood/],
    ['typedef struct PACKED { char a; int b; } s;', /^1 s: “PACKED” is not understood/],
    ['typedef __packed struct { char a; int b; } s;', /Compilers differ/],
    ['#if GCC\n#define P __packed\n#else\n#define P\n#endif\nstruct s { int a; } P;', /It depends on/],
    ['#if GCC\n#pragma pack(1)\n#endif\nstruct s { int a; };\n#pragma pack()', /packing uncertain/],
    ['struct s { int a __attribute__((mode(QI))); };', /attribute mode/],
    ['struct s { char a[]; int b; };', /Only the last member/],
    ['struct s { double a; };', /size of a double depends on the compiler/, '16-bit'],
    ['struct s { int a : 1; };', /bit field depends on the compiler/, '8-bit'],
  ];
  for (const [header, reason, id = 'arm'] of UNCLEAR) {
    it(`are listed, and hide no other: ${reason.source}`, () => {
      const result = importStructs(`${header}\nstruct next { char c; };`, target(id));
      assert.deepEqual([result.structs.map(({ variable }) => variable.name), result.skipped.length], [['next'], 1]);
      assert.match(reasons(result)[0], reason);
    });
  }

  it('are refused when they grow without bound', () => {
    const doubling = Array.from({ length: 40 }, (_, i) => `typedef union { t${i} a, b; } t${i + 1};`);
    assert.match(reasons(importStructs(`typedef char t0;${doubling.join('')}`, target('arm')))[0], /more than 10000/);
    assert.match(reasons(importKeys(`#define A ${'('.repeat(50000)}1`))[0], /nested too deeply/);
  });

  it('never throw, however the header is cut', () => {
    const place = fc.nat(HEADER.length);
    const check = fc.property(place, place, (end, start) => {
      const header = HEADER.slice(0, end) + HEADER.slice(start);
      const { skipped } = importStructs(header, target('arm'));
      for (const { line, reason } of [...skipped, ...importKeys(header).skipped]) assert.ok(line >= 1 && reason);
    });
    fc.assert(check, { seed: 8, numRuns: 200 });
  });
});
