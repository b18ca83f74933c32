// Stores to start from, and what must hold of a store whatever its bytes are.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'yaml';
import { attempt, driverOnCopy } from '../../../src/analysis/boot';
import { blankCapture } from '../../../src/analysis/capture';
import { equalBytes } from '../../../src/dump/bytes';
import type { Span } from '../../../src/flash/image';
import { modelOf, type Region } from '../../../src/layout/region';
import type { Driver, Params } from '../../../src/schemes/scheme';
import { ROOT } from '../cli';
import { everyVariant, inspected, regionOf } from '../regions';
import { Dice } from './dice';

/** Small pages fill soon and are quick to decode. An entry for a variant replaces that for its scheme. */
const SMALL: Record<string, Params> = {
  'st-an2594': { pageSize: 64 },
  'st-an3969': { pageSize: 64, keys: [1, 2, 3] },
  'st-an4894': { pageSize: 128, variableCount: 3 },
  'st-an5991': { pageSize: 256 },
  'st-an2077': { pageSize: 256 },
  'ti-mspm0-a': { pageSize: 64, recordSize: 16 },
  'ti-mspm0-b': { pageSize: 64, sectorSize: 32 },
  'ti-stellaris': { pageSize: 64, sectorSize: 32, pageCount: 3 },
  'ti-spma078': { eepromSize: 1024, keys: [24] },
  'microchip-an1095': { pageSize: 128, rowSize: 16, addressesPerBank: 5 },
  'microchip-an1095/pic32': {},
  'nxp-an11008': { pageSize: 256, maxVariables: 6 },
  'nxp-an4868': { pageSize: 128 },
  'nxp-an4868/fixed': { pageSize: 128, cacheEntries: 1 },
  'nxp-s08lg32': { pageSize: 64 },
  'nxp-s12p': { pageSize: 16, pageCount: 4 },
  'nxp-s12p/default-data': { pageSize: 16, defaultData: '5a'.repeat(16) },
  'maxim-an3771': { pageCount: 26 },
  'maxim-an4112': { pageSize: 48 },
  'esp-idf-nvs': { pageCount: 3 },
  'zephyr-nvs': { pageSize: 128 },
  'zephyr-nvs/wide-blocks': { pageSize: 256 },
};

/** These drivers take other paths when they have only two pages. */
const TWO_PAGES: [string, Params][] = [
  ['st-an4894', { guardPages: 0 }],
  ['nxp-an4868', { pageCount: 2, cacheEntries: 1 }],
  ['ti-stellaris', { pageCount: 2 }],
];

/** Every scheme and variant, and the schemes that the samples describe for themselves. */
export function smallVariants() {
  const described = ['an2594', 'an11008'].map((name) => {
    const { regions } = parse(fs.readFileSync(path.join(ROOT, `samples/custom/${name}.flash.yaml`), 'utf8'));
    return regionOf('custom', { ...regions[0].params, pageSize: 256 });
  });
  const builtIn = everyVariant().map(({ name, region: { scheme, params } }) =>
    regionOf(scheme, { ...params, ...(SMALL[name] ?? SMALL[scheme]) }),
  );
  return [
    ...builtIn,
    ...described,
    ...TWO_PAGES.map(([scheme, params]) => regionOf(scheme, { ...SMALL[scheme], ...params })),
  ];
}

/** A legal call, chosen by the dice. Only a `DriverError` may end it. */
function makeCall(dice: Dice, region: Region, driver: Driver, rare: boolean) {
  const { examples, valueSize, whyIllegal, types } = modelOf(region).keys;
  const stray = String(dice.size(300));
  const key = rare && dice.oneIn(8) && !whyIllegal(stray) ? stray : dice.pick(examples);
  const type = types && dice.pick(types);
  const { min, max, step = 1 } = valueSize(key, type);
  const extra = dice.size(Math.min(max - min, types ? 1000 : 24) + 1) - 1;
  const value = dice.bytes(min + extra - (extra % step));
  if (type === 'string') value[value.length - 1] = 0;
  const further = Object.values(driver.calls ?? {});
  attempt(() => {
    if (rare && further.length && dice.oneIn(8)) dice.pick(further)(key, value);
    else if (driver.remove && dice.oneIn(10)) driver.remove(key);
    else driver.write(key, value, type);
    driver.cleanUp?.();
  });
}

/** What flash holds between the operations of a workload: at most `most` states, many of them close to an erase. */
export function statesOf(region: Region, calls: number, most: number, dice = new Dice(1)) {
  const states = [blankCapture(region).bytes];
  let [seen, sinceErase] = [1, 0];
  const { driver, flash } = driverOnCopy(region, states[0], ({ op }) => {
    sinceErase = op === 'erase' ? 0 : sinceErase + 1;
    if (sinceErase > 12 && !dice.oneIn(sinceErase >> 2)) return;
    const place = seen++ < most ? states.length : dice.below(seen);
    if (place < most) states[place] = flash.bytes.slice();
  });
  attempt(() => driver.boot());
  for (let call = 0; call < calls; call++) makeCall(dice, region, driver, false);
  return [...states, flash.bytes];
}

export function assertPlain(messages: string[]) {
  for (const message of messages) assert.doesNotMatch(message, /\bNaN\b|\bundefined[.,]|\[object|0x-\d/);
}

export function assertInside(region: Region, spans: Partial<Span>[]) {
  for (const { offset = 0, length = 0 } of spans) {
    const isInside = offset >= 0 && length >= 0 && offset + length <= region.size;
    if (!isInside || !Number.isInteger(offset + length)) assert.fail(`${offset}+${length} is not in the region`);
  }
}

/** The bytes decode and boot, are left as they were, and the driver then takes further calls. */
export function assertSurvives(region: Region, bytes: Uint8Array, dice = new Dice(1)) {
  const before = bytes.slice();
  const { pages, findings, boot, verdict } = inspected(region, bytes);
  const records = pages.flatMap((page) => page.records);
  const opened = records.filter(({ status }) => dice.oneIn(records.length >> (status === 'superseded' ? 1 : 4)));
  const fields = [...pages.flatMap((page) => page.fields), ...opened.flatMap((record) => record.fields())];
  for (const spans of [pages, records, fields, findings]) assertInside(region, spans);
  assert.ok(pages.length && pages.every(({ used, length }) => used >= 0 && used <= length), 'a page’s use is wrong');
  assert.ok(boot.account && boot.operations.every(({ why }) => why), 'a reason is missing');
  assertPlain([verdict.text, ...findings.map(({ message }) => message), ...fields.map(({ found }) => found)]);
  assert.ok(equalBytes(bytes, before), 'the image was changed');

  const { driver } = driverOnCopy(region, bytes);
  attempt(() => driver.boot());
  for (let calls = dice.size(16); calls--;) makeCall(dice, region, driver, true);
  driver.readAll();
}
