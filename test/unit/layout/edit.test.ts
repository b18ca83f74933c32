import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import { layoutText, setParams, setVariables } from '../../../src/layout/edit';
import { parseLayout } from '../../../src/layout/parse';
import { everyVariant, regionOf } from '../../support/regions';

const BLOCK = `# Unit 17
regions:
  - name: settings   # the only one
    scheme: st-an2594
    base: 0x0800F800
    params: { pageSize: 0x400,   variant: cube }
    variables:
      # counters
      0x5555: { name: boots,  type: u16 } # since 1.2
      '0x6666':
        name: mode # see the manual
        type: u16

# the end
`;
const BARE = 'regions:\n- scheme: st-an2594 # F103\n  base: 0';
const name = (text: string, key: number, variable: object | undefined, region = 'settings') =>
  setVariables(text, region, { [key]: variable });

describe('editing a layout', () => {
  const EDITS: [string, (text: string) => string, string, string][] = [
    ['renames', (text) => name(text, 0x5555, { name: 'starts' }), 'name: boots', 'name: starts'],
    ['finds a quoted hex key', (text) => name(text, 0x6666, { name: 'off' }), 'mode #', '"off" #'],
    ['adds a field in braces', (text) => name(text, 0x5555, { max: 9 }), 'u16 }', 'u16, max: 9 }'],
    ['removes the last in braces', (text) => name(text, 0x5555, { type: undefined }), ',  type: u16 }', ' }'],
    ['removes the first in braces', (text) => name(text, 0x5555, { name: undefined }), 'name: boots,  ', ''],
    [
      'adds a field and a variable at the same place',
      (text) => setVariables(text, 'settings', { 10: { type: 'u8[2]' }, 0x6666: { enum: { 0: 'idle' } } }),
      'u16\n\n',
      'u16\n        enum: { 0: idle }\n      0x000A: { type: "u8[2]" }\n\n',
    ],
    ['keeps the comment of a removed field', (text) => name(text, 0x6666, { name: undefined }), 'name: mode #', '#'],
    [
      'keeps the comment of a removed variable',
      (text) => name(text, 0x5555, undefined),
      '0x5555: { name: boots,  type: u16 } ',
      '',
    ],
    [
      'leaves an equal parameter as it is written',
      (text) => setParams(text, 'settings', { pageSize: 1024, keys: [0x5555, 1] }),
      'cube }',
      'cube, keys: [0x5555, 0x0001] }',
    ],
  ];
  for (const [title, edit, before, after] of EDITS) {
    it(`${title}, and changes no other byte`, () => {
      const expected = BLOCK.replace(before, after);
      const windows = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
      assert.equal(edit(BLOCK), expected);
      assert.equal(edit(windows(BLOCK)), windows(expected));
    });
  }

  it('starts the variables when they are absent, blank or empty', () => {
    const added = (text: string) => name(text, 1, { name: 'a' }, 'st-an2594');
    assert.equal(added(BARE), `${BARE}\n  variables:\n    0x0001: { name: a }`);
    for (const empty of ['', ' {}']) {
      const expected = `${BARE}\n  variables: # later\n    0x0001: { name: a }\n`;
      assert.equal(added(`${BARE}\n  variables:${empty} # later\n`), expected);
    }
  });

  it('keeps JSON as JSON', () => {
    const region = { scheme: 'st-an2594', base: 0, variables: { '0x10': { name: 'a', type: 'u8' } } };
    for (const indent of [undefined, 2, '\t']) {
      const text = JSON.stringify({ regions: [region] }, null, indent);
      const named = setVariables(text, 'st-an2594', { 16: { type: undefined, unit: 'V' }, 17: { name: 'b' } });
      assert.deepEqual(JSON.parse(setParams(named, 'st-an2594', { keys: [16] })).regions, [
        { ...region, variables: { '0x10': { name: 'a', unit: 'V' }, 17: { name: 'b' } }, params: { keys: [16] } },
      ]);
    }
  });

  it('edits an alias alone, and refuses to change what an anchor shares', () => {
    const text = `${BARE}\n  variables:\n    1: &word { type: u16 }\n    2: *word\n    3: { <<: *word }\n`;
    assert.equal(name(text, 2, { name: 'b' }, 'st-an2594'), text.replace('2: *word', '2: { type: u16, name: b }'));
    assert.equal(name(text, 3, { type: 'u8' }, 'st-an2594'), text.replace('*word }', '*word, type: u8 }'));
    assert.throws(() => name(text, 1, { name: 'a' }, 'st-an2594'), /would change other values/);
  });

  it('refuses a malformed layout, an unknown region and a change that is wrong', () => {
    assert.throws(() => name(BLOCK.replace('u16 }', 'u16'), 1, {}), /left as it is\. Line \d+: /);
    assert.throws(() => name(`version: 2\n${BLOCK}`, 1, {}), /left as it is\. Line 1: /);
    assert.throws(() => name(BLOCK, 1, {}, 'other'), /no region called other/);
    assert.throws(() => name(BLOCK, 1, { type: 'u17' }), /would make the layout wrong\. There is no type/);
    assert.throws(() => setParams(BLOCK, 'settings', { pageSize: 3 }), /would make the layout wrong/);
  });

  it('makes any run of edits, in any style, and loses no comment', () => {
    const styles = [{}, { indent: 4 }, { indentSeq: false }, { collectionStyle: 'flow', lineWidth: 30 }] as const;
    const restyled = styles.map((style) => stringify(parse(BLOCK), style));
    const commented = restyled.map((text) => text.split('\n').reduce((all, line, i) => `${all}${line} # c${i}.\n`, ''));
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constantFrom('null', '1', 'a: b', 'a #b'));
    const fields = {
      name: text,
      unit: text,
      enum: fc.dictionary(fc.nat(99).map(String), text, { noNullPrototype: true }),
    };
    const optional = Object.entries(fields).map(([field, one]) => [field, fc.option<unknown>(one, { nil: undefined })]);
    const variable = fc.record({ ...Object.fromEntries(optional), type: fc.constant(undefined) }, { requiredKeys: [] });
    const change = fc.dictionary(fc.constantFrom('1', '21845', '26214'), fc.option(variable, { nil: undefined }));
    const variablesIn = (layout: string) => parseLayout(layout).layout!.regions[0].variables;
    const check = fc.property(fc.constantFrom(BLOCK, ...restyled, ...commented), fc.array(change), (start, changes) => {
      const expected: Record<string, object | undefined> = variablesIn(start);
      let edited = start;
      for (const one of changes) {
        edited = setVariables(edited, 'settings', one);
        for (const [key, given] of Object.entries(one)) expected[key] = given && { ...expected[key], ...given };
      }
      assert.deepEqual(variablesIn(edited), JSON.parse(JSON.stringify(expected)));
      for (const comment of start.match(/# .*/g) ?? []) assert.ok(edited.includes(comment), comment);
    });
    fc.assert(check, { seed: 8, numRuns: 60 });
  });
});

describe('a new layout', () => {
  it('is tidy, and says what detection assumed', () => {
    const detected = { why: 'Two\npages.', confidence: 'high' as const, assumed: ['variant', 'keys'] };
    const region = { ...regionOf('st-an2594', { pageSize: 1024, keys: [0x5555] }, 0x0800f800), detected };
    const second = { ...regionOf('st-an2594', {}, 0x800), variables: { 1: { name: 'a' } } };
    assert.equal(
      layoutText([region, second]),
      `version: 1
regions:
  # Detected: Two\\x0apages.
  # The dump does not show variant and keys. Check against the firmware.
  - name: store
    scheme: st-an2594
    base: 0x0800F800
    size: 0x800
    params: { pageSize: 1024, keys: [0x5555] }
  - name: store-2
    scheme: st-an2594
    base: 0x800
    size: 0x800
    variables:
      0x0001: { name: a }
`,
    );
  });

  it('reads back the same for every scheme', () => {
    for (const { name: id, region } of everyVariant()) {
      const { layout, problems } = parseLayout(layoutText([region]));
      assert.deepEqual(problems, [], id);
      const { name, scheme, base, size, params, variables } = layout!.regions[0];
      assert.deepEqual({ name, scheme, base, size, params, variables }, region);
    }
  });
});
