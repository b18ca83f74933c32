import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fixture, folderWith } from '../../support/cli';
import { regionOf, written } from '../../support/regions';
import { layoutOf } from '../../support/validation';

const layout = (region = {}, top = {}) => JSON.stringify(layoutOf(region, top), null, 1);
const MISALIGNED = { 'a b.flash.yaml': fs.readFileSync(fixture('layouts/misaligned.flash.yaml')) };

describe('flashlens validate', () => {
  it('prints findings as a compiler does, and exits 1', () => {
    const { status, stdout, stderr } = folderWith(MISALIGNED).flashlens('validate', 'a b.flash.yaml');
    assert.match(
      stderr,
      /^a b\.flash\.yaml:7: error: settings starts at .* Fix: Move to 0x0800F800.*\[region\.misaligned\]\n$/,
    );
    assert.deepEqual([status, stdout], [1, 'a b.flash.yaml has 1 error.\n']);
  });

  it('prints SARIF at the exact value', () => {
    const [{ runs }] = folderWith(MISALIGNED).flashlens('validate', 'a b.flash.yaml', '--sarif').json;
    const [{ ruleId, level, locations }] = runs[0].results;
    assert.deepEqual(
      [ruleId, level, runs[0].tool.driver.rules[0].id],
      ['region.misaligned', 'error', 'region.misaligned'],
    );
    assert.deepEqual(locations[0].physicalLocation, {
      artifactLocation: { uri: 'a%20b.flash.yaml' },
      region: { startLine: 7, startColumn: 11, endLine: 7, endColumn: 21 },
    });
  });

  it('exits 2 for a file that is not there, and goes on to the next', () => {
    const { status, json } = folderWith({ a: layout() }).flashlens('validate', 'gone', 'a', '--json');
    assert.deepEqual([status, json.at(-1)], [2, { file: 'a', findings: [], lives: [] }]);
  });

  it('takes further firmware and linker scripts, and their symbols', () => {
    const extras = ['layouts/code-too-big.elf', 'key-table/keys.ld'].flatMap((name) => ['--firmware', fixture(name)]);
    const { json } = folderWith({ a: layout({ base: '_eeprom_start' }) }).flashlens(
      'validate',
      'a',
      '--json',
      ...extras,
    );
    assert.deepEqual(
      json[0].findings.map(({ code }: { code: string }) => code),
      ['region.overlaps-firmware', 'region.in-code-region'],
    );
  });
});

describe('flashlens validate --previous', () => {
  function against(previous: Record<string, string | Uint8Array>, region: object, top = {}) {
    const run = folderWith({ ...previous, now: layout(region, top) });
    const { json } = run.flashlens('validate', 'now', '--json', '--previous', Object.keys(previous)[0]);
    const findings: { code: string; message: string }[] = json[0].findings;
    return findings
      .filter(({ code }) => code.startsWith('previous.'))
      .map(({ code, message }) => `${code}: ${message}`)
      .join('\n');
  }
  const variables = { 1: { name: 'mode', type: 'u16' }, 2: { name: 'hours' } };
  const release = { params: { keys: [1, 2] }, variables };
  const old = { 'old.yaml': layout(release) };

  it('passes a release that adds a key', () =>
    assert.match(against(old, { ...release, params: { keys: [1, 2, 3] } }), /^previous.readable: .* the 2 values/));

  it('finds a store that moved by one page, which only some boards survive', () =>
    assert.match(
      against(old, { ...release, base: 0x0800f400 }),
      /^previous.unreadable: On some boards .* \(mode and hours\) .* base from 0x0800F800 to 0x0800F400\.$/,
    ));

  it('finds a ring that lost pages', () => {
    const nvs = (pageCount: number) => ({ scheme: 'zephyr-nvs', base: 0x70000, params: { pageCount }, variables });
    const top = { device: 'nRF52832' };
    assert.match(
      against({ 'old.yaml': layout(nvs(6), top) }, nvs(3), top),
      /^previous.unreadable: .*pageCount from 6 to 3/,
    );
  });

  it('finds keys that are dropped or mean something else', () => {
    const told = against(old, { params: { keys: [1] }, variables: { 1: { name: 'mode', type: 'i16' } } });
    assert.match(told, /previous.key-dropped: The previous release stores hours/);
    assert.match(told, /previous.meaning-changed: mode was stored as u16, and is now read as i16/);
  });

  it('boots the new driver on a dump', () => {
    const writes = Array.from({ length: 300 }, (_, i) => ({
      key: String(1 + (i % 2)),
      value: i % 3 ? '0100' : '0200',
    }));
    const chip = new Uint8Array(0x10000).fill(0xff);
    chip.set(written(regionOf('st-an2594', release.params), writes), 0xf800);
    assert.match(against({ 'chip.bin': chip }, release), /^previous.readable/);
    assert.match(against({ 'chip.bin': chip }, { ...release, base: 0x08008000 }), /^previous.unreadable/);
    assert.match(against({ 'chip.bin': chip.map(() => 0xff) }, release), /^previous.nothing-stored/);
  });
});
