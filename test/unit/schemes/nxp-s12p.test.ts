import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { runCalls, type Call } from '../../../src/analysis/calls';
import { concatBytes } from '../../../src/dump/bytes';
import { Image } from '../../../src/flash/image';
import { modelOf, type Region } from '../../../src/layout/region';
import { bytesOf, hexValues, imageWith, inspected, regionOf } from '../../support/regions';
import { itReports, noise } from '../../support/schemes';

const ID = 'nxp-s12p';
const [OLD, NEW] = ['11'.repeat(255), '22'.repeat(255)];
const DEFAULTS = { defaultData: `00${NEW}` };

function sectors(pages: Record<number, string>, params = {}): [Region, Uint8Array] {
  const region = regionOf(ID, params);
  return [
    region,
    imageWith(region, Object.fromEntries(Object.entries(pages).map(([page, hex]) => [256 * Number(page), hex]))),
  ];
}

function assertBoots(before: Record<number, string>, page: number, value: string, params = {}) {
  const { boot } = inspected(...sectors(before, params));
  assert.deepEqual([boot.bytes, hexValues(boot.values)], [sectors({ [page]: `aa${value}` })[1], { 0: value }]);
}

const writeByte = (hex: string): Call => ({ call: 'writeByte', value: bytesOf(hex) });
const after = (...calls: Call[]) => runCalls(...sectors({ 0: `aa${OLD}` }), calls);

describe(ID, () => {
  it('formats blank flash, and saves default data in the second sector', () => {
    assertBoots({}, 0, 'ff'.repeat(255));
    assertBoots({}, 1, NEW, DEFAULTS);
    assertBoots({ 0: `aa${OLD}` }, 0, OLD, DEFAULTS);
  });

  it('erases a copy that was cut before its status', () => {
    assertBoots({ 3: `aa${OLD}`, 4: 'ff'.repeat(8) + NEW.slice(14) }, 3, OLD);
  });

  it('takes the later of two valid neighbours, also round the ring', () => {
    assertBoots({ 3: `aa${OLD}`, 4: `aa${NEW}` }, 4, NEW);
    assertBoots({ 15: `aa${OLD}`, 0: `aa${NEW}` }, 0, NEW);
  });

  it('invents no recovery where the note has none, and still shows the data', () => {
    for (const pages of [
      { 2: `ab${NEW}` },
      { 2: `aa${OLD}`, 3: `aa${OLD}`, 4: `aa${NEW}` },
      { 2: `ff${OLD}`, 3: `aa${NEW}` },
    ]) {
      const { boot, values } = inspected(...sectors(pages as Record<number, string>));
      assert.deepEqual([boot.result, boot.operations, hexValues(values)], ['unspecified', [], { 0: NEW }]);
    }
  });

  it('programs from the top down, and wears each of the 16 sectors once in 16 writes', () => {
    const steps: string[] = [];
    const { driver } = driverOnCopy(...sectors({ 0: `aa${OLD}` }), ({ op, offset }) => steps.push(`${op} ${offset}`));
    driver.boot();
    for (let i = 0; i < 16; i++) driver.write('0', bytesOf(NEW));
    assert.deepEqual([steps[0], ...steps.slice(31, 33)], ['program 504', 'program 256', 'erase 0']);
    assert.deepEqual(
      steps.filter((step) => step.startsWith('erase')),
      Array.from({ length: 16 }, (_, page) => `erase ${256 * page}`),
    );
  });

  it('spends a sector on each byte, or on each flush of delayed writes', () => {
    const changed = `aa2233${OLD.slice(4)}`;
    const delayed = [{ call: 'enableDelayedWrite' }, writeByte('0122'), writeByte('0233')];
    assert.deepEqual(after(writeByte('0122'), writeByte('0233')), sectors({ 2: changed })[1]);
    assert.deepEqual(after(...delayed), after());
    assert.deepEqual(after(...delayed, { call: 'flush' }), sectors({ 1: changed })[1]);
  });

  it('refuses address 0, a flush that is not due, and default data of the wrong size', () => {
    assert.throws(() => after(writeByte('0022')), /EEE_BadAddress/);
    assert.throws(() => after({ call: 'flush' }), /EEE_FlushBufferErr/);
    assert.throws(() => sectors({}, { defaultData: NEW }), /256 bytes/);
  });

  it('gives a hint, and no more, at one valid sector amid blank ones', () => {
    const [region, store] = sectors({ 5: `aa${OLD}` });
    const guesses = (bytes: Uint8Array) =>
      modelOf(region).scheme.probe!(new Image(bytes, 0)).map(({ offset, confidence }) => [offset, confidence]);
    assert.deepEqual(guesses(concatBytes([noise(1024), store, noise(1024)])), [[1024, 'low']]);
    assert.deepEqual(guesses(noise(2 ** 18)), []);
  });

  itReports(ID, {
    'write-interrupted': () => sectors({ 0: `aa${OLD}`, 1: `ff${NEW}` }),
    'old-copy-left': () => sectors({ 0: `aa${OLD}`, 1: `aa${NEW}` }),
    'several-valid': () => sectors({ 0: `aa${OLD}`, 2: `aa${NEW}` }),
    'no-valid-sector': () => sectors({ 0: `ab${OLD}` }),
    'sector-not-blank': () => sectors({ 0: `ff${OLD}`, 1: `aa${NEW}` }),
    'defaults-pending': () => sectors({ 0: 'aa' }, DEFAULTS),
  });
});
