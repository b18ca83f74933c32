// Whole-process times of the command.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { runCalls } from '../../src/analysis/calls';
import { uintBytes } from '../../src/dump/bytes';
import { layoutText } from '../../src/layout/edit';
import { folderWith } from '../../test/support/cli';
import { imageWith, regionOf } from '../../test/support/regions';
import { bareNode, CLI, flashlens, median, milliseconds, ratio, report, spawn } from './measure';

const MIB = 2 ** 20;
const { folder } = folderWith({ 'peak.cjs': "process.on('exit', () => console.log(process.resourceUsage().maxRSS));" });
const at = (name: string) => path.join(folder, name);

function save(name: string, content: string | Uint8Array) {
  fs.writeFileSync(at(name), content);
  return at(name);
}

export function convert() {
  const image = save('image.bin', randomBytes(16 * MIB));
  for (const [format, text] of [
    ['ihex', at('image.hex')],
    ['srec', at('image.srec')],
  ]) {
    spawn('objcopy', '-I', 'binary', '-O', format, '--change-addresses', '0x08000000', image, text);
    const words = ['convert', text, '--out', at('ours.bin')];
    const peer = () => spawn('objcopy', '-I', format, '-O', 'binary', text, at('peer.bin'));
    report(
      `16 MiB of ${format} to binary: time / objcopy`,
      ratio(() => flashlens(...words), peer),
      1,
    );
    const peak =
      1024 *
      Number(
        String(spawn(process.execPath, '-r', at('peak.cjs'), CLI, ...words))
          .trim()
          .split('\n')
          .at(-1),
      );
    report(`16 MiB of ${format} to binary: peak memory / file size`, peak / fs.statSync(text).size, 4);
  }
}

/** Six integers, three strings and a blob in every ten keys, over 20 namespaces. */
function nvsPartition() {
  const region = regionOf('esp-idf-nvs', { pageCount: 256 }, 0x9000);
  const calls = Array.from({ length: 13_330 }, (_, i) => {
    const key = `space${i % 20}/key${i}`;
    if (i % 10 < 6) return { key, type: 'u32', value: uintBytes(i, 4) };
    if (i % 10 < 9)
      return { key, type: 'string', value: new TextEncoder().encode(`${'text'.repeat(1 + (i % 17))}${i}\0`) };
    return { key, type: 'blob', value: new Uint8Array(40 + (i % 130)).fill(i) };
  });
  return { region, bytes: runCalls(region, imageWith(region), calls) };
}

export function inspect() {
  const { region, bytes } = nvsPartition();
  const words = ['inspect', save('nvs.bin', bytes), '--layout', save('nvs.flash.yaml', layoutText([region])), '--json'];
  report(
    'inspect --json, 1 MiB of ESP-IDF NVS with 13,330 keys: time / node -e 0',
    ratio(() => flashlens(...words), bareNode),
    6,
  );

  const sample = ['samples/st-an3969.hex', '--layout', 'samples/st-an3969.flash.yaml', '--json'];
  const batch = (dumps: number) =>
    median([1, 2, 3].map(() => milliseconds(() => flashlens('inspect', ...Array(dumps).fill(sample[0]), ...sample))));
  const fixed = batch(0);
  report('inspect, 400 dumps / 40 dumps: time beyond the first dump', (batch(400) - fixed) / (batch(40) - fixed), 12);
}

export function detect() {
  const code = fs.readFileSync(process.execPath).subarray(16 * MIB, 32 * MIB);
  for (const [kind, bytes] of Object.entries({
    code,
    'code around a store': Buffer.concat([code.subarray(0, 8 * MIB), nvsPartition().bytes, code.subarray(9 * MIB)]),
    'random bytes': randomBytes(16 * MIB),
    'erased flash': Buffer.alloc(16 * MIB, 0xff),
  })) {
    const dump = save('chip.bin', bytes);
    report(
      `detect, 16 MiB of ${kind}: time / node -e 0`,
      ratio(() => flashlens('detect', dump, '--json'), bareNode, 5),
      20,
    );
  }
}
