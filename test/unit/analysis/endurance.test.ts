import assert from 'node:assert/strict';
import { measureWear } from '../../../src/analysis/endurance';
import { applyFix } from '../../../src/server/layouts/fixes';
import { regionOf } from '../../support/regions';
import { layoutOf, validated } from '../../support/validation';

const keysFrom = (first: number, amount: number, variable = {}) =>
  Object.fromEntries(Array.from({ length: amount }, (_, i) => [first + i, { writesPerDay: 1, ...variable }]));

/** How often each of the variables can be written before a page reaches `cycles`. */
async function writesInLife(scheme: string, params: object, variables: object, cycles = 10_000) {
  const wear = await measureWear({ ...regionOf(scheme, params), variables: { ...variables } });
  assert.equal(wear!.rough, false);
  return cycles / wear!.erasesPerDay;
}

function assertNear(actual: number, expected: number, share = 0.001) {
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not within ${share} of ${expected}`);
}

describe('endurance: the application notes’ worked figures', () => {
  const one = (key: number, type?: string) => keysFrom(key, 1, { type });
  const AGREEING: [string, object, object, number, number?][] = [
    ['st-an2594', { pageSize: 1024 }, one(0x5555), 5_100_000],
    ['st-an2594', { pageSize: 2048 }, one(0x5555), 10_220_000],
    ['ti-mspm0-a', { pageCount: 2, recordSize: 128 }, one(0), 160_000],
    ['ti-mspm0-a', { pageCount: 3, recordSize: 128 }, one(0), 240_000],
    ['ti-mspm0-a', { pageCount: 2, recordSize: 64 }, one(0), 320_000],
    ['ti-mspm0-a', { pageCount: 4, recordSize: 64 }, one(0), 640_000],
    ['nxp-an2346', { blockSize: 6 }, one(0), 100_000],
    ['nxp-s12p', { pageCount: 16 }, one(0), 800_000, 50_000],
    [
      'microchip-an1095',
      { pageCount: 2, bankCount: 1, addressesPerBank: 10, cycleLimit: 1000 },
      keysFrom(0, 10),
      100_200,
      1000,
    ],
  ];
  for (const [scheme, params, variables, writes, cycles] of AGREEING) {
    it(`${scheme} ${JSON.stringify(params)} takes ${writes} rounds`, async () =>
      assertNear(await writesInLife(scheme, params, variables, cycles), writes));
  }

  it('ti-mspm0-b falls short of 571,500 rounds by what the transfers copy', async () => {
    const rounds = await writesInLife('ti-mspm0-b', { pageSize: 1024, pageCount: 9 }, keysFrom(1, 20));
    assertNear(rounds, (571_500 * (127 - 20)) / 127);
  });

  it('nxp-an11008 falls short of 6.8 million writes, as its records are larger than the note counts', async () =>
    assertNear(await writesInLife('nxp-an11008', {}, one(1, 'u8[12]')), 2 * 252 * 10_000));

  it('nxp-an4868 falls short of 12.6 million updates by headers and copies', async () => {
    const params = { pageSize: 16384, pageCount: 2, activePages: 1 };
    assertNear(await writesInLife('nxp-an4868', params, one(1, 'u8[256]'), 100_000), 2 * 60 * 100_000);
  });

  it('zephyr-nvs falls short of 6.5 years by the slots that it keeps for itself', async () => {
    const minutes = await writesInLife('zephyr-nvs', { pageSize: 1024, pageCount: 2 }, one(1, 'u32'), 20_000);
    assertNear(minutes, 2 * 82 * 20_000);
  });
});

describe('endurance of a layout', () => {
  const top = { device: 'MSPM0G3507', lifetimeYears: 10 };

  it('finds the least page count that lasts: four sectors for a save every ten minutes', async () => {
    const region = {
      scheme: 'ti-mspm0-a',
      base: 0x2000,
      params: { recordSize: 64 },
      variables: { 0: { writesPerDay: 144 } },
    };
    const { find, text } = await validated(layoutOf(region, top));
    const { message, fixes } = find('endurance.too-short');
    assert.match(message, /lasts about 6.1 years, not 10 years: .* It would take 4 pages of 1 KiB/);
    assert.match((await validated(applyFix(text, fixes![0]))).find('endurance.life').message, /about 12.2 years/);
  });

  it('grows a store whose page count follows from other parameters', async () => {
    const params = { variableCount: 10, pageCount: 4 };
    const region = {
      scheme: 'st-an4894',
      base: 0x0803e000,
      size: '8K',
      params,
      variables: { 1: { writesPerDay: 8000 } },
    };
    const { find, text } = await validated(layoutOf(region, { ...top, device: 'STM32L432KC' }));
    const after = await validated(applyFix(text, find('endurance.too-short').fixes![0]));
    assert.deepEqual(
      after.faults.filter((fault) => fault.startsWith('error')),
      [],
    );
  });

  it('counts the erases of each boot', async () => {
    const layout = (variant: string) =>
      layoutOf({ params: { variant } }, { ...top, device: 'STM32F030C8', bootsPerDay: 2 });
    assert.match(
      (await validated(layout('stdperiph'))).find('endurance.too-short').message,
      /1.4 years.*come from the boots/,
    );
    assert.match((await validated(layout('cube'))).find('endurance.life').message, /never erased/);
  });

  it('does not overlook a rare boot beside many writes', async () => {
    const region = { ...regionOf('st-an2594', { pageSize: 8192 }), variables: { 21845: { writesPerDay: 14_400 } } };
    assertNear((await measureWear({ ...region, bootsPerDay: 1 }))!.erasesPerDay, 14_400 / (2 * 2047) + 1 / 2, 0.02);
  });

  it('only warns where the rating is not confirmed, and says when there is none', async () => {
    const faults = async (device: unknown) =>
      (await validated(layoutOf({ variables: { 0x5555: { writesPerDay: 1e5 } } }, { ...top, device }))).faults;
    assert.deepEqual(await faults('STM32F103C8'), ['warning endurance.too-short']);
    assert.deepEqual(await faults({ part: 'STM32F103C8', cycles: 10_000 }), ['error endurance.too-short']);
    assert.deepEqual(await faults(undefined), ['warning endurance.unknown']);
  });
});
