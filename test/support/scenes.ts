// The dumps in which a store can turn up, for testing and measuring detection.
import { concatBytes } from '../../src/dump/bytes';
import type { Dump } from '../../src/dump/dump';
import { joinRanges } from '../../src/dump/memory';
import { blankBytes, Image } from '../../src/flash/image';
import { modelOf, type Region } from '../../src/layout/region';

const CODE = 16 * 1024;
const OPEN_FLASH = 192 * 1024;
const HEX_RECORD = 16;

export function dumpOf(bytes: Uint8Array, address?: number): Dump {
  const memory = [{ address: address ?? 0, bytes }];
  const addresses = address === undefined ? 'none' : 'flash';
  return { format: 'raw binary', memory, addresses, gapsAreErased: false, lost: [], problems: [] };
}

/** As a HEX file that leaves out each record of erased bytes. */
export function sparse(dump: Dump, erased: readonly number[] = [0xff]): Dump {
  const memory = dump.memory.flatMap(({ address, bytes }) => {
    const image = new Image(bytes, address, erased);
    const records = Array.from({ length: Math.ceil(bytes.length / HEX_RECORD) }, (_, i) => i * HEX_RECORD)
      .filter((offset) => !image.isErased(offset, HEX_RECORD))
      .map((offset) => ({ address: offset, length: HEX_RECORD }));
    return joinRanges(records).map((run) => ({
      address: address + run.address,
      bytes: image.view(run.address, run.length),
    }));
  });
  return { ...dump, format: 'Intel HEX', memory, gapsAreErased: true };
}

/** `code` gives other data of the length asked for. All but `alone` have the store at its own address. */
export function scenes(region: Region, store: Uint8Array, code: (length: number) => Uint8Array) {
  const { erased } = modelOf(region).physics;
  const chip = (before: Uint8Array, ...after: Uint8Array[]) => {
    const held = before.subarray(Math.max(before.length - region.base, 0));
    return dumpOf(concatBytes([held, store, ...after]), region.base - held.length);
  };
  const program = () => {
    const bytes = blankBytes(Math.min(CODE + OPEN_FLASH, region.base), erased);
    bytes.set(code(Math.min(CODE, bytes.length / 2) - 0x124));
    return bytes;
  };
  return {
    alone: () => dumpOf(store),
    'in code': () => chip(code(CODE), code(CODE)),
    'at the end': () => chip(program()),
    'in erased': () => chip(program(), blankBytes(OPEN_FLASH, erased)),
    'sparse HEX': () => sparse(chip(program()), erased),
  };
}

export type Scene = keyof ReturnType<typeof scenes>;
