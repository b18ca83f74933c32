import assert from 'node:assert/strict';
import fs from 'node:fs';
import { codeRegions } from '../../../src/analysis/validate/ldscript';
import { pictureOf } from '../../../src/analysis/validate/picture';
import { writeDump } from '../../../src/dump/write';
import { applyFix } from '../../../src/server/layouts/fixes';
import { fixture } from '../../support/cli';
import { regionOf, written } from '../../support/regions';
import { layoutFixture, layoutOf, validated, type Files } from '../../support/validation';

const FIRMWARE: Files = Object.fromEntries(
  fs.readdirSync(fixture('layouts')).map((name) => [name, layoutFixture(name)]),
);

/** An Intel HEX file of runs, each an address and its bytes or so many bytes of code. */
function hexFile(...runs: [number, number | Uint8Array][]) {
  const code = (length: number) => new Uint8Array(length).map((_, i) => i % 251);
  const memory = runs.map(([address, bytes]) => ({ address, bytes: typeof bytes === 'number' ? code(bytes) : bytes }));
  return writeDump(memory, 'a.hex');
}

const faultsOf = async (region: object, top: object = {}, files?: Files) =>
  (await validated(layoutOf(region, top), files)).faults;

describe('validate: known placement mistakes', () => {
  const cases = JSON.parse(fs.readFileSync(fixture('layouts/index.json'), 'utf8'));
  for (const { layout, code, severity } of cases) {
    it(`gives ${code ?? 'no fault'} for ${layout}, and any fix clears it`, async () => {
      const { faults, find, text } = await validated(fs.readFileSync(fixture(`layouts/${layout}`), 'utf8'), FIRMWARE);
      assert.deepEqual(faults, code ? [`${severity} ${code}`] : []);
      for (const fix of find(code)?.fixes ?? []) {
        const after = await validated(applyFix(text, fix), FIRMWARE);
        assert.deepEqual(after.faults, [], fix.title);
      }
    });
  }
});

describe('validate: the part', () => {
  const an4894 = (base: number, pageSize = 2048) => ({
    scheme: 'st-an4894',
    base,
    params: { pageSize, variableCount: 10 },
  });
  const codes = async (region: object, device: unknown, top = {}) =>
    (await faultsOf(region, { device, ...top })).filter((fault) => !fault.endsWith('known-loss'));

  it('names an unknown part, and checks the rest', async () => {
    const { faults, find } = await validated(layoutOf({ params: { keys: [0xffff] } }, { device: 'STM32F103CB' }));
    assert.deepEqual(faults, ['error device.unknown', 'error key.invalid']);
    assert.match(find('device.unknown').message, /nearest part that it knows is the STM32F103C8/);
  });

  it('follows the bank mode, and knows the gap between small banks', async () => {
    const single = { part: 'STM32G474RE', bankMode: 'single' };
    assert.deepEqual(await codes(an4894(0x08010000), 'STM32G474RE'), []);
    assert.deepEqual(await codes(an4894(0x08010000), single), ['error region.page-size']);
    assert.deepEqual(await codes(an4894(0x08070000, 4096), single), []);
    assert.deepEqual(await codes(an4894(0x08030000), 'STM32G474RC'), ['error region.outside-flash']);
  });

  it('warns of bank 2 until the erase page is given, and checks that', async () => {
    assert.deepEqual(await codes(an4894(0x0807f000), 'STM32L476RG'), ['warning region.second-bank']);
    assert.deepEqual(await codes(an4894(0x08081000), 'STM32L476RG'), ['warning region.second-bank']);
    assert.deepEqual(await codes({ ...an4894(0x08081000), erasePage: 2 }, 'STM32L476RG'), []);
    assert.deepEqual(await codes({ ...an4894(0x0803e000), erasePage: 60 }, 'STM32L432KC'), ['error region.erase-page']);
  });

  it('folds an alias before it compares', async () => {
    const region = { scheme: 'ti-mspm0-b', base: 0x00402000 };
    assert.deepEqual(await codes(region, 'MSPM0G3507'), []);
    const reserved = [{ base: 0, size: '12K' }];
    assert.deepEqual(await codes(region, 'MSPM0G3507', { reserved }), ['error region.overlap']);
  });

  it('warns of pages made of unequal sectors', async () => {
    const region = { scheme: 'st-an3969', base: 0x08000000, params: { pageSize: '64K' } };
    assert.deepEqual(await codes(region, 'STM32F401CC'), ['warning region.uneven-pages']);
  });

  it('keeps clear of configuration words and a radio stack', async () => {
    const pic = { scheme: 'microchip-an1095', base: 0x54000, params: { variant: 'dspic33c' } };
    assert.deepEqual(await codes(pic, 'dsPIC33EP256MC502'), ['error region.config-page']);
    assert.deepEqual(await codes(an4894(0x08080000, 4096), 'STM32WB55RG'), ['warning region.radio-stack']);
    const reserved = [{ name: 'radio', base: 0x080cb000, size: 0x35000 }];
    assert.deepEqual(await codes(an4894(0x08080000, 4096), 'STM32WB55RG', { reserved }), []);
  });

  it('offers to double a program address', async () => {
    const pic = { scheme: 'microchip-an1095', base: 0x28800, params: { variant: 'dspic33c' } };
    const { find } = await validated(layoutOf(pic, { device: 'dsPIC33CK256MP508' }));
    assert.equal(find('region.misaligned').fixes![0].changes[0].text, '0x00051000');
  });

  it('raises no error on a figure that is not confirmed, until the layout confirms it', async () => {
    const nvs = { scheme: 'esp-idf-nvs', base: 0x500000 };
    assert.deepEqual(await codes(nvs, 'ESP32'), ['warning region.outside-flash']);
    const sectors = [{ size: '4K', count: 1024 }];
    assert.deepEqual(await codes(nvs, { part: 'ESP32', sectors }), ['error region.outside-flash']);
  });

  it('learns from the writer what the flash must allow', async () => {
    const map = { base: 0x0800f800, sectors: [{ size: 1024, count: 2 }], programSize: 2 };
    const unsupported = ['error scheme.unsupported-flash'];
    assert.deepEqual(await codes({}, { ...map, rewrite: 'zeros-only' }), []);
    assert.deepEqual(await codes({}, { ...map, rewrite: 'never' }), unsupported);
    assert.deepEqual(await codes({}, { ...map, programSize: 4 }), unsupported);
    assert.deepEqual(await codes({}, { ...map, erased: 0 }), unsupported);
    assert.deepEqual(await codes({ scheme: 'nxp-an11008', base: 0x6000 }, 'LPC1768'), []);
    assert.deepEqual(await codes({ scheme: 'maxim-an3771', base: 0x08000000 }, 'STM32L073RZ'), []);
  });

  it('counts the writes to a block between erases', async () => {
    const { validation } = await validated(
      layoutOf({ base: 0x70000, params: { pageSize: 4096 } }, { device: 'nRF52832' }),
    );
    assert.match(
      validation.findings[0].message,
      /allows 181 writes to 512 bytes between erases, but the driver makes 256/,
    );
  });

  it('offers the parameter that sets the program unit', async () => {
    const nvs = { scheme: 'zephyr-nvs', base: 0x08030000, params: { pageSize: 2048 } };
    const { find } = await validated(layoutOf(nvs, { device: 'STM32L432KC' }));
    assert.equal(find('scheme.unsupported-flash').fixes![0].title, 'Set writeBlockSize to 8');
  });
});

describe('validate: the firmware', () => {
  const upload = (file: string | Uint8Array, region = {}) =>
    validated(layoutOf(region, { firmware: ['a.hex'] }), { 'a.hex': file });

  it('gives the room left', async () => {
    const { find } = await upload(hexFile([0x08000000, 0xf000]));
    assert.match(find('region.room-left').message, /ends at 0x0800F000 and can grow by 2 KiB/);
  });

  it('says what an upload puts into the store', async () => {
    const preset = written(regionOf('st-an2594'), [{ key: '21845', value: '0100' }]);
    const cases = {
      'a valid preset of 1 value': preset,
      'blank flash': new Uint8Array(2048).fill(0xff),
      'not a sound store': 100,
    };
    for (const [words, content] of Object.entries(cases)) {
      const { faults, find } = await upload(hexFile([0x08000000, 64], [0x0800f800, content]));
      assert.deepEqual(faults, ['warning region.overwritten-by-upload']);
      assert.ok(find('region.overwritten-by-upload').message.includes(words), words);
    }
  });

  it('warns of a store between two parts of an image, but not of option bytes', async () => {
    const region = { base: 0x08004000 };
    const around = await upload(hexFile([0x08000000, 64], [0x08008000, 64]), region);
    assert.deepEqual(around.faults, ['warning region.overwritten-by-upload']);
    assert.deepEqual((await upload(hexFile([0x08000000, 64], [0x1ffff800, 16]), region)).faults, []);
  });

  it('leaves alone the flash between two pages', async () => {
    const region = { base: 0x08000000, params: { page1Offset: 0x8000 } };
    const { faults } = await upload(hexFile([0x08000400, 0x7c00]), region);
    assert.deepEqual(faults, []);
  });

  it('checks images against the flash, reserved ranges and each other', async () => {
    const files = {
      boot: hexFile([0x08000000, 0x2100]),
      app: hexFile([0x08002000, 0x1000]),
      huge: hexFile([0x0800f000, 0x2000]),
    };
    const faults = (firmware: string[], reserved: object[] = []) =>
      faultsOf({ base: 0x08008000 }, { firmware, reserved }, files);
    assert.deepEqual(await faults(['boot', 'app']), ['error firmware.overlap']);
    assert.deepEqual(await faults(['app', 'app']), []);
    assert.deepEqual(await faults(['huge']), ['error firmware.outside-flash']);
    assert.deepEqual(await faults(['boot'], [{ base: 0x08000000, size: '16K' }]), []);
    assert.deepEqual(await faults(['app'], [{ base: 0x08002800, size: '4K' }]), ['error firmware.overlaps-reserved']);
    assert.deepEqual(await faults(['gone']), ['error firmware.unreadable']);
    assert.deepEqual(
      await faults(
        [],
        [
          { base: 0, size: 9 },
          { base: 8, size: 1 },
        ],
      ),
      ['warning reserved.overlap'],
    );
  });

  it('places a raw image', async () => {
    const files = { 'a.bin': new Uint8Array(0x1000).map((_, i) => i) };
    assert.deepEqual(await faultsOf({}, { firmware: ['a.bin'] }, files), []);
    const placed = { firmware: [{ file: 'a.bin', base: 0x0800f000 }] };
    assert.deepEqual(await faultsOf({}, placed, files), ['error region.overlaps-firmware']);
  });

  it('notices a NOLOAD section that disagrees with the layout', async () => {
    const faults = await faultsOf({ base: 0x0800f400 }, { firmware: ['fits.elf'] }, FIRMWARE);
    assert.deepEqual(faults, ['warning region.reservation']);
  });

  it('warns of a linker script whose code region spans the store', async () => {
    const script = fs.readFileSync(fixture('key-table/keys.ld'), 'utf8');
    const check = (text: string) => validated(layoutOf({}, { linkerScripts: ['a.ld'] }), { 'a.ld': text });
    assert.match((await check(script)).find('region.in-code-region').message, /A LENGTH of 0xF800 \(62 KiB\)/);
    assert.deepEqual((await check(script.replace('64K', '64K - 2 * 0x400'))).faults, []);
    assert.deepEqual((await check(script.replace('64K', 'FROM_MAKEFILE'))).faults, ['warning linker.unread']);
  });

  it('reads the expressions and aliases of a linker script', () => {
    const script = `_boot = 0x2000; PROVIDE(_kept = (1 << 11)); loop = loop;
      MEMORY { /* ROM : ORIGIN = 0, LENGTH = 1 */ BOOT (rx) : org = 0x08000000, len = _boot
        APP (rx) : ORIGIN = ORIGIN(BOOT) + LENGTH(BOOT), LENGTH = 1M - _boot - _kept  ODD : o = loop, l = 4
        STORE (r) : ORIGIN = 0x080FF800, LENGTH = 2k }
      REGION_ALIAS("TEXT", APP);
      SECTIONS { .text : { *(.text) } >TEXT  .ee (NOLOAD) : { *(.ee) } > STORE  .odd : { } > ODD }`;
    assert.deepEqual(codeRegions(script), [
      { name: 'APP', range: { address: 0x08002000, length: 0xfd800 } },
      { name: 'ODD', range: undefined },
    ]);
  });
});

describe('validate: the scheme', () => {
  const keys = (amount: number) => ({ params: { keys: Array.from({ length: amount }, (_, i) => i) } });

  it('finds the exact point at which the live data no longer fits', async () => {
    assert.ok(!(await faultsOf(keys(255))).includes('error scheme.too-much-data'));
    assert.ok((await faultsOf(keys(256))).includes('error scheme.too-much-data'));
  });

  it('checks keys and their types', async () => {
    assert.deepEqual(await faultsOf({ params: { keys: [1, 1] } }), ['warning key.repeated']);
    assert.deepEqual(await faultsOf({ variables: { speed: {} } }), ['error key.invalid']);
    assert.deepEqual(await faultsOf({ variables: { 0x5555: { type: 'u32' } } }), ['error key.value-size']);
  });

  it('passes on what the scheme knows against itself', async () => {
    assert.deepEqual(await faultsOf({ params: { variant: 'cube-legacy' } }), ['warning scheme.known-loss']);
    const small = await faultsOf({ scheme: 'esp-idf-nvs', base: 0x9000, size: '8K' }, { device: 'ESP32' });
    assert.ok(small.includes('error scheme.too-few-pages'));
  });
});

describe('the picture of a layout', () => {
  const mapOf = async (name: string) =>
    pictureOf((await validated(fs.readFileSync(fixture(`layouts/${name}.flash.yaml`), 'utf8'), FIRMWARE)).validation)
      .map!;

  it('marks just the bytes that collide', async () => {
    assert.deepEqual((await mapOf('code-too-big')).collisions, [{ address: 0x0800f800, length: 424 }]);
    assert.deepEqual((await mapOf('beyond-flash')).collisions, [{ address: 0x0801f800, length: 2048 }]);
    assert.deepEqual((await mapOf('misaligned')).collisions, [
      { address: 0x0800f400, length: 512 },
      { address: 0x0800fe00, length: 512 },
    ]);
    assert.deepEqual((await mapOf('zero-filled-store')).collisions, []);
  });

  it('gives each store’s life', async () => {
    assert.equal((await mapOf('wears-out')).stores[0].life!.text, 'about 354 days; 10 years needed');
  });
});
