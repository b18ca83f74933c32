// Recordings of the vendors' drivers. FLASHLENS_CORPUS names a larger set with the same shape.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { regionOf, type HexWrite } from './regions';

const ROOT = process.env.FLASHLENS_CORPUS ?? path.join(__dirname, '../fixtures/corpus');

export interface Recording {
  name: string;
  story: string;
  kind: 'blank' | 'clean' | 'cut' | 'torn' | 'double-cut' | 'damaged';
  image: Uint8Array;
  bootResult: string;
  bootOps: object[];
  values: Record<string, string>;
  acknowledged: Record<string, string>;
  inFlight: Record<string, string | null>;
}

export const unpack = (text: string) => new Uint8Array(gunzipSync(Buffer.from(text, 'base64')));

/** Each recorded configuration, as `scheme/config`. */
export function configurations() {
  return fs
    .readdirSync(ROOT)
    .flatMap((scheme) => fs.readdirSync(path.join(ROOT, scheme)).map((config) => `${scheme}/${config}`))
    .filter((id) => fs.existsSync(path.join(ROOT, id, 'layout.json')));
}

export function recorded(id: string) {
  const read = (file: string) => fs.readFileSync(path.join(ROOT, id, file), 'utf8');
  const { scheme, params, base } = JSON.parse(read('layout.json'));
  const cases: Recording[] = read('cases.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .map((one) => ({ ...one, image: unpack(one.image) }));
  const workload: { writes: HexWrite[]; checkpoints: { after: number; image: string }[] } = JSON.parse(
    read('workload.json'),
  );
  const image = (name: string) => cases.find((one) => one.name === name)!.image;
  return { region: regionOf(scheme, params, base), cases, workload, image };
}

/** Whether a key read as neither its acknowledged value nor the one being written. */
export const isHarmed = ({ acknowledged, inFlight, values }: Recording) =>
  Object.keys(acknowledged).some(
    (key) => values[key] !== acknowledged[key] && !(key in inFlight && (values[key] ?? null) === inFlight[key]),
  );
