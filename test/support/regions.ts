import { simulateBoot } from '../../src/analysis/boot';
import { runCalls } from '../../src/analysis/calls';
import { blankCapture } from '../../src/analysis/capture';
import { inspect } from '../../src/analysis/inspect';
import { valuesJson } from '../../src/analysis/json';
import { fromHex } from '../../src/dump/bytes';
import type { Region } from '../../src/layout/region';
import { configure } from '../../src/schemes/configure';
import { findScheme, SCHEMES } from '../../src/schemes/registry';

export function regionOf(scheme: string, params = {}, base = 0x10000): Region {
  return { name: 'store', scheme, base, size: configure(findScheme(scheme)!, params).size, params, variables: {} };
}

/** Every scheme with its defaults, and with each of its variants. */
export function everyVariant() {
  return SCHEMES.flatMap((scheme) =>
    Object.entries({ default: {}, ...scheme.variants }).map(([variant, params]) => ({
      name: `${scheme.id}/${variant}`,
      region: regionOf(scheme.id, params),
    })),
  );
}

export const bytesOf = (hex: string) => fromHex(hex)!;

/** Erased flash with hex laid in at offsets, as in `{ 0: '0000', 4: '3412 5555' }`. */
export function imageWith(region: Region, parts: Record<number, string> = {}) {
  const { bytes } = blankCapture(region);
  for (const [offset, hex] of Object.entries(parts)) bytes.set(bytesOf(hex), Number(offset));
  return bytes;
}

export type HexWrite = { key: string; value: string | null; type?: string | null };

export const callsOf = (writes: HexWrite[]) =>
  writes.map(({ key, value, type }) => ({
    key,
    value: value === null ? null : bytesOf(value),
    type: type ?? undefined,
  }));

export const written = (region: Region, writes: HexWrite[], start = imageWith(region)) =>
  runCalls(region, start, callsOf(writes));

export const inspected = (region: Region, bytes: Uint8Array) => inspect({ region, bytes, unknown: [], omitted: [] });

/** Values as a plain object of hex, for `deepEqual`. */
export const hexValues = (values: Map<string, Uint8Array>) => ({ ...valuesJson(values) });

export const readAfterBoot = (region: Region, bytes: Uint8Array) => hexValues(simulateBoot(region, bytes).values);

export const findingCodes = (region: Region, bytes: Uint8Array) =>
  inspected(region, bytes).findings.map(({ code }) => code);
