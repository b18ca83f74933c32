import assert from 'node:assert/strict';
import * as z from 'zod';
import { readYaml } from '../../../src/layout/yaml';
import { integer } from '../../../src/schemes/params';

const crc = z.union([z.enum(['crc8', 'crc16']), z.strictObject({ poly: integer(), width: integer(8, 32, 8) })]);
const field = z.discriminatedUnion('role', [
  z.strictObject({ role: z.literal('key'), size: integer(1) }),
  z.strictObject({ role: z.literal('check'), crc }),
]);
const schema = z.strictObject({ name: z.string().optional(), fields: z.array(field).min(1).optional() });

/** Each problem as its code, the text that it marks, and its message. */
function told(text: string, shape: z.ZodType = schema) {
  return readYaml(text, shape, { kind: 'test' }).problems.map(({ code, line, column, endColumn, message }) => [
    code,
    text.split('\n')[line - 1].slice(column - 1, endColumn - 1),
    message,
  ]);
}

describe('reading YAML', () => {
  it('gives the checked value, from YAML or JSON', () => {
    for (const text of ['fields: [{ role: key, size: 2K }]', '{"fields":[{"role":"key","size":2048}]}']) {
      assert.deepEqual(readYaml(text, schema, { kind: 'test' }).value, { fields: [{ role: 'key', size: 2048 }] });
    }
  });

  const CASES: [string, string, string, string][] = [
    ['nmae1: 1', 'unknown-field', 'nmae1', 'There is no field nmae1. The fields here are name and fields.'],
    ['feilds: []', 'unknown-field', 'feilds', 'There is no field feilds. Did you mean fields?'],
    ['__proto__: 1', 'unknown-field', '__proto__', 'There is no field __proto__. The fields here are name and fields.'],
    ['name: 12', 'invalid', '12', 'name must be text, but it is 12. Put it in quotes.'],
    ['name:', 'invalid', 'name', 'name must be text, but it is empty.'],
    ['fields: []', 'invalid', '[]', 'fields must be a list of at least 1 entry, but it is an empty list.'],
    ['fields:\n  - role: key\n', 'missing-field', 'role: key', 'size is missing. It must be a number.'],
    ['fields: [{ role: kez }]', 'invalid', 'kez', 'role must be key or check, but it is "kez". Did you mean key?'],
    [
      'fields: [{ role: check, crc: { poly: 7, width: 12 } }]',
      'invalid',
      '12',
      'width must be a multiple of 8, but it is 12.',
    ],
    [
      'fields: [{ role: check, crc: crc61x }]',
      'invalid',
      'crc61x',
      'crc must be crc8, crc16 or a map of fields, but it is "crc61x". Did you mean crc16?',
    ],
    ['', 'invalid', '', 'The file must be a map of fields, but it is empty.'],
    ['name: a\nname: b', 'duplicate-key', 'name', 'This key is already given on line 1.'],
    ['name: &a [*a]', 'syntax', '*a', 'The alias *a has no finished value &a before it.'],
  ];
  for (const [text, code, marked, message] of CASES) {
    it(`explains ${JSON.stringify(text)}`, () => assert.deepEqual(told(text), [[`test.${code}`, marked, message]]));
  }

  it('tells one syntax error, on its line', () => {
    const { problems } = readYaml('name: a\nfields: [\n  {{ ]]', schema, { kind: 'test' });
    assert.deepEqual(
      problems.map(({ code, line }) => [code, line]),
      [['test.syntax', 3]],
    );
  });

  it('follows aliases and merges', () => {
    const { value } = readYaml('a: &a { x: 1, y: 2 }\nb: { y: 3, <<: *a }', z.unknown(), { kind: 'test' });
    assert.deepEqual(value, { a: { x: 1, y: 2 }, b: { x: 1, y: 3 } });
  });

  it('refuses runaway aliases and nesting', () => {
    const levels = (count: number, copies: number) =>
      Array.from({ length: count }, (_, i) => `a${i}: &a${i} [${Array(copies).fill(i ? `*a${i - 1}` : 0)}]`).join('\n');
    for (const text of [levels(12, 9), levels(100, 1), '['.repeat(100) + ']'.repeat(100), '- '.repeat(20000)]) {
      assert.equal(told(text, z.unknown())[0][0], 'test.too-complex');
    }
  });

  it('keeps the fields that it is asked to as they were typed', () => {
    const { value } = readYaml('[{ value: 0012, n: 0012 }, { value: null }]', z.unknown(), {
      kind: 'test',
      verbatim: ['value'],
    });
    assert.deepEqual(value, [{ value: '0012', n: 12 }, { value: null }]);
  });
});

describe('a YAML file in a legacy code page', () => {
  const problemsOf = (text) =>
    readYaml(Buffer.from(text, 'latin1'), schema, { kind: 'test' }).problems.map(({ code, line }) => [code, line]);

  it('is taken for Windows-1252 where that makes sense, whatever its comments hold', () => {
    assert.deepEqual(problemsOf('# \xd6\xd0\xce\xc4\nname: Größe in °C'), []);
  });

  it('is warned of where it does not', () => {
    // °C in GBK.
    assert.deepEqual(problemsOf('# unit\nname: \xa1\xe3C'), [['test.encoding', 2]]);
  });
});
