// Makes samples/: for each scheme, a store written by our own model of its driver and cut by a power failure.
import fs from 'node:fs';
import { blankCapture } from '../src/analysis/capture';
import { imageFile } from '../src/analysis/imageFile';
import { inspect } from '../src/analysis/inspect';
import { stateAfter } from '../src/analysis/sweep/replay';
import { sweep } from '../src/analysis/sweep/sweep';
import { deriveWorkload } from '../src/analysis/sweep/workload';
import { layoutText } from '../src/layout/edit';
import { modelOf, type Region } from '../src/layout/region';
import { flashTypeOf, parseValue } from '../src/layout/values/parse';
import type { Variable } from '../src/layout/values/variable';
import { configure } from '../src/schemes/configure';
import { SCHEMES } from '../src/schemes/registry';
import type { Params, Scheme } from '../src/schemes/scheme';

/** Where the vendor's example, or a part that the scheme is for, keeps the store. */
const PLACES: Record<string, { base: number; device?: string; params?: Params }> = {
  'st-an2594': { base: 0x0800f800, device: 'STM32F103C8', params: { pageSize: 1024, keys: [0x5555, 0x6666, 0x7777] } },
  'st-an3969': { base: 0x08008000, device: 'STM32F407VG', params: { keys: [0x5555, 0x6666, 0x7777] } },
  'st-an4894': { base: 0x0803e000, device: 'STM32L432KC', params: { variableCount: 100 } },
  'st-an5991': { base: 0x08f00000 },
  'st-an2077': { base: 0x400c0000 },
  'ti-mspm0-a': { base: 0x1f000, device: 'MSPM0G3507' },
  'ti-mspm0-b': { base: 0x1e000, device: 'MSPM0G3507' },
  'ti-stellaris': { base: 0x1f000 },
  'microchip-an1095': { base: 0x8000, params: { bankCount: 1, cycleLimit: 10000 } },
  'microchip-flash-only': { base: 0x3e000 },
  'nxp-an11008': { base: 0x6000, device: 'LPC1768' },
  'nxp-an2346': { base: 0xf040 },
  'nxp-an4868': { base: 0x800000 },
  'nxp-s08lg32': { base: 0xc000 },
  'nxp-s12p': { base: 0x4400 },
  'maxim-an4112': { base: 0xfc00 },
  'esp-idf-nvs': { base: 0x9000, params: { pageCount: 3 } },
  'zephyr-nvs': { base: 0xf8000, device: 'nRF52840' },
};

/** A thermostat's settings, and the nth value that its firmware stores in each. */
const SETTINGS: [Variable, (n: number) => string][] = [
  [{ name: 'bootCount', type: 'u16' }, (n) => String(n + 1)],
  [
    { name: 'mode', type: 'u16', enum: { 0: 'standby', 1: 'eco', 2: 'boost' } },
    (n) => ['standby', 'eco', 'boost'][n % 3],
  ],
  [{ name: 'setpoint', type: 'i16', scale: 0.1, unit: '°C' }, (n) => String(18 + ((n * 7) % 50) / 10)],
];

function sampleRegion(scheme: Scheme): Region {
  const { base = 0, params = {} } = PLACES[scheme.id] ?? {};
  const { size, keys } = configure(scheme, params);
  const names =
    keys.style === 'name' ? SETTINGS.map(([{ name }]) => `app/${name}`) : keys.examples.slice(0, SETTINGS.length);
  const variables = Object.fromEntries(
    names.map((key, i) => [key, keys.style === 'name' ? { ...SETTINGS[i][0], name: undefined } : SETTINGS[i][0]]),
  );
  if (names.length === 1)
    variables[names[0]] = {
      name: 'settings',
      members: membersFor(keys.valueSize(names[0]).max).map(([one]) => one),
    } as Variable;
  return { name: 'settings', scheme: scheme.id, base, size, params, variables };
}

function membersFor(size: number) {
  // The block's first byte must never be 0xFF in some schemes, so the mode leads.
  return [SETTINGS[1], SETTINGS[0], SETTINGS[2]].slice(0, Math.floor(size / 2));
}

/**
 * Power fails half-way through the last of the longest writes: a transfer, where the scheme has any. If that leaves no
 * trace in flash, it fails elsewhere in that write, or inside an operation.
 */
function interrupted(region: Region): Uint8Array {
  const start = blankCapture(region).bytes;
  const keys = Object.keys(region.variables);
  const calls = deriveWorkload(region, start).map(({ key }, i) => {
    const n = Math.floor(i / keys.length);
    const members = membersFor(modelOf(region).keys.valueSize(key!).max).map(
      ([{ name }, value]) => `${name}: ${value(n)}`,
    );
    const text = keys.length === 1 ? `{ ${members.join(', ')} }` : SETTINGS[keys.indexOf(key!)][1](n);
    return { key: key!, value: parseValue(region, key!, text), type: flashTypeOf(region, key!) };
  });
  const plan = { region, start, calls, torn: false, depth: 1 as const, seed: 1 };
  const lengths = calls.map(() => 0);
  sweep(plan, { onProgress: (fraction) => lengths[Math.round(fraction * calls.length)]++ });
  const longest = lengths.lastIndexOf(Math.max(...lengths));
  const before = lengths.slice(0, longest).reduce((sum, length) => sum + length, 0);
  for (const tear of [undefined, 'prefix'] as const) {
    for (let tried = 0; tried < lengths[longest]; tried++) {
      const step = (Math.floor(lengths[longest] / 2) + tried) % lengths[longest];
      const { bytes } = stateAfter(plan, { first: { index: before + step, tear } });
      if (inspect({ region, bytes, unknown: [], omitted: [] }).verdict.level !== 'ok') return bytes;
    }
  }
  throw new Error(`No cut of ${region.scheme} leaves a trace.`);
}

fs.mkdirSync('samples', { recursive: true });
for (const scheme of SCHEMES) {
  const region = sampleRegion(scheme);
  const bytes = interrupted(region);
  const { device } = PLACES[scheme.id] ?? {};
  const heading = `# ${scheme.title}. The dump is simulated: power failed during a write.\n`;
  fs.writeFileSync(`samples/${scheme.id}.hex`, imageFile([{ region, bytes }], '.hex'));
  fs.writeFileSync(
    `samples/${scheme.id}.flash.yaml`,
    heading + layoutText([region]).replace('regions:', `${device ? `device: ${device}\n` : ''}regions:`),
  );
  console.log(`${scheme.id}: ${inspect({ region, bytes, unknown: [], omitted: [] }).verdict.text}`);
}
