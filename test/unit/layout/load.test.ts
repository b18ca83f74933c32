import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { deviceOf } from '../../../src/layout/devices/device';
import { findPart, PARTS } from '../../../src/layout/devices/parts';
import { loadLayout } from '../../../src/layout/load';
import { fixture } from '../../support/cli';
import { hostWith, layoutFixture, type Files } from '../../support/validation';

const ELF = { 'keys.elf': new Uint8Array(fs.readFileSync(fixture('key-table/keys.elf'))) };

async function load(text: string | Uint8Array, files: Files = ELF) {
  const loaded = await loadLayout(text, hostWith(files));
  return { ...loaded, told: loaded.problems.map(({ line, code }) => `${line} ${code}`) };
}

const one = (fields: string, top = 'firmware: [keys.elf]') => `${top}\nregions:\n  - { scheme: st-an2594, ${fields} }`;

describe('loading a layout', () => {
  it('needs only a scheme and a base', async () => {
    const { regions, problems } = await load(one('base: 62 KiB', ''));
    assert.deepEqual(problems, []);
    assert.deepEqual(regions, [
      { name: 'st-an2594', scheme: 'st-an2594', base: 0xf800, size: 2048, params: {}, variables: {} },
    ]);
  });

  it('keeps what is right beside what is wrong', async () => {
    const { regions, told } = await load(
      [
        'lifetimeYears: soon',
        'regions:',
        '  - { name: a, scheme: st-an2594, base: 0, params: { pageSize: 3 } }',
        '  - { name: b, scheme: an2594, bsae: 0 }',
        '  - { name: c, scheme: st-an2594, base: 0, size: 3000 }',
        '  - { name: d, scheme: st-an2594, base: 0, variables: { 1: { nam: x }, 2: { name: y } } }',
      ].join('\n'),
    );
    assert.deepEqual([...new Set(told)].sort(), [
      '1 layout.invalid',
      '3 layout.invalid',
      '4 layout.missing-field',
      '4 layout.unknown-field',
      '4 layout.unknown-scheme',
      '5 layout.size-conflict',
      '6 layout.unknown-field',
    ]);
    assert.deepEqual(
      regions.map(({ name, variables }) => [name, variables]),
      [['d', { 2: { name: 'y' } }]],
    );
  });

  it('refuses a newer version, and says nothing of its fields', async () => {
    const { problems, regions } = await load('version: 2\nstores: []');
    assert.deepEqual(regions, []);
    assert.deepEqual(
      problems.map(({ message }) => message),
      ['This is a version 2 layout, and this Flashlens reads version 1. Update Flashlens.'],
    );
  });

  it('tells regions apart by name', async () => {
    const region = (name = '') => `\n  - { ${name} scheme: st-an2594, base: 0 }`;
    const { regions, told } = await load(`regions:${region()}${region()}${region('name: a,')}${region('name: a,')}`);
    assert.deepEqual(
      regions.map(({ name }) => name),
      ['st-an2594', 'st-an2594-2', 'a', 'a-2'],
    );
    assert.deepEqual(told, ['5 layout.duplicate-name']);
  });

  it('takes keys as people type them', async () => {
    const numbered = await load(one('base: 0, variables: { 0x5555: {}, "0x6666": {}, 7:, 26214: {} }'));
    assert.deepEqual(Object.keys(numbered.regions[0].variables), ['7', '21845', '26214']);
    assert.deepEqual(numbered.told, ['3 layout.duplicate-key']);
    const named = await load('regions: [{ scheme: esp-idf-nvs, base: 0, variables: { wifi/ssid:, __proto__: } }]');
    assert.deepEqual(Object.keys(named.regions[0].variables), ['wifi/ssid', '__proto__']);
  });

  it('reads other encodings and line ends alike', async () => {
    const text = one('base: 0x800', '');
    const wide = new Uint8Array(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    assert.deepEqual((await load(wide)).regions, (await load(text)).regions);
  });

  it('finds a base by its symbol, doubled where an address holds two bytes', async () => {
    assert.equal((await load(one('base: _store'))).regions[0].base, 0x4000);
    const pic = await load('firmware: [keys.elf]\nregions: [{ scheme: microchip-an1095, base: _store }]');
    assert.equal(pic.regions[0].base, 0x8000);
  });

  it('asks the host for a symbol that the firmware lacks', async () => {
    const { regions } = await loadLayout(one('base: _live'), { ...hostWith(), findSymbol: async () => 0x1000 });
    assert.equal(regions[0].base, 0x1000);
  });

  it('minds a missing firmware file only if a symbol needs it', async () => {
    assert.deepEqual((await load(one('base: 0'), {})).told, []);
    const { problems } = await load(one('base: _store'), {});
    assert.equal(problems[0].message, 'The symbol _store cannot be looked up. keys.elf: There is no such file.');
  });

  it('reads a key table from flash, or from the load image of one in RAM', async () => {
    const keysOf = async (name: string) => (await load(one(`base: 0, keyTable: ${name}`))).regions[0].params.keys;
    assert.deepEqual(await keysOf('VirtAddVarTab'), [0x1111, 0x2222, 0x3333]);
    assert.deepEqual(await keysOf('ConstTab'), [7, 0xffff]);
  });

  it('says why a key table cannot be read', async () => {
    const why = async (fields: string) => (await load(one(`base: 0, ${fields}`))).problems[0].message;
    assert.match(await why('keyTable: FilledAtRunTime'), /fills FilledAtRunTime when it runs/);
    assert.match(await why('keyTable: _store'), /not an array of 16-bit keys/);
    assert.match(await why('keyTable: VirtAddrVarTab'), /Did you mean VirtAddVarTab\?/);
    assert.match(await why('keyTable: ConstTab, params: { keys: [1] }'), /not both/);
  });

  it('knows where the flash of a named part starts', async () => {
    assert.equal((await load(one('base: 0', 'device: stm32f103c8t6'))).flashBase, 0x08000000);
  });

  it('ends in regions or placed problems, however the text is mangled', async () => {
    const text = new TextDecoder().decode(layoutFixture('key-above-count.flash.yaml'));
    const pieces = fc.constantFrom(
      '',
      '*a',
      '&a ',
      '[',
      '{',
      ': ',
      '\n',
      '- ',
      '!!set ',
      '<<: ',
      '.nan',
      '1e99',
      '"',
      '? ',
    );
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(8), pieces), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(edits, async (all) => {
      const mangled = all.reduce((now, [at, cut, piece]) => now.slice(0, at) + piece + now.slice(at + cut), text);
      const { regions, problems } = await load(mangled);
      assert.ok(regions.length || problems.length);
      assert.ok(problems.every(({ line, message }) => line! >= 1 && message));
    });
    await fc.assert(property, { seed: 7, numRuns: 500 });
  });
});

describe('the parts', () => {
  it('are found by order codes as people write them', () => {
    const codes = {
      stm32f103c8t6: 'STM32F103C8',
      STM32L476RGTx: 'STM32L476RG',
      'nRF52832-QFAA-R': 'nRF52832',
      'nRF52832-QFAB': undefined,
      'esp32-wroom-32e': 'ESP32',
      samd21g18: 'ATSAMD21G18A',
      'PIC24FJ64GA002-I/SP': 'PIC24FJ64GA002',
      STM32F103CB: undefined,
      STM32F103: undefined,
    };
    assert.deepEqual(Object.fromEntries(Object.keys(codes).map((code) => [code, findPart(code)?.name])), codes);
    for (const part of PARTS) assert.equal(findPart(part.name), part);
  });

  it('have the size that an STM32’s number states', () => {
    const kibibytes: Record<string, number> = { 8: 64, B: 128, Z: 192, C: 256, E: 512, G: 1024, I: 2048 };
    for (const { name } of PARTS.filter((part) => part.name.startsWith('STM32'))) {
      assert.equal(deviceOf(name)!.size, 1024 * kibibytes[name.at(-1)!], name);
    }
  });
});
