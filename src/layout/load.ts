// Places a layout's regions: linker symbols become addresses and key tables.
import type { Dump } from '../dump/dump';
import { copyInto, gaps, overlap } from '../dump/memory';
import type { Problem } from '../dump/problem';
import { listOf } from '../dump/words';
import { Image } from '../flash/image';
import { ParamError } from '../schemes/params';
import { deviceOf } from './devices/device';
import { readFirmware, type Firmware, type ReadFile } from './firmware';
import { parseLayout, type Layout, type RegionEntry } from './parse';
import { hasKeyTable, modelOf, type Region } from './region';
import { nearest, suggesting, type Remark } from './remark';

/** How a shell lets a layout reach the world outside it. */
export interface LayoutHost {
  /** Fails with an `InputError`. */
  readFile: ReadFile;
  /** Asked for a symbol that the layout's firmware does not have. */
  findSymbol?(name: string): Promise<number | undefined>;
}

export interface LoadedLayout {
  layout?: Layout;
  /** Those that are right and could be placed. */
  regions: Region[];
  /** Where the part's flash starts, if the layout names a device. */
  flashBase?: number;
  problems: Problem[];
}

const KEY_SIZE = 2;

/** The firmware is read only if a symbol is wanted from it. */
export async function loadLayout(file: Uint8Array | string, host: LayoutHost): Promise<LoadedLayout> {
  const { layout, yaml, problems } = parseLayout(file);
  if (!layout) return { regions: [], problems };
  const needsSymbols = layout.regions.some(({ base, keyTable }) => typeof base === 'string' || keyTable);
  const firmware = needsSymbols ? await readFirmware(layout, host.readFile) : [];
  const regions: Region[] = [];
  for (const entry of layout.regions) {
    const placed = await placeRegion(entry, firmware, host);
    if ('code' in placed) yaml.report(placed);
    else regions.push(placed);
  }
  const flashBase = layout.device === undefined ? undefined : deviceOf(layout.device)?.base;
  return { layout, regions, flashBase, problems };
}

/** The region, or why it cannot be placed. */
export async function placeRegion(
  entry: RegionEntry,
  firmware: Firmware[],
  host: LayoutHost,
): Promise<Region | Remark> {
  const { name, scheme, base, size, params, variables, bootsPerDay, keyTable } = entry;
  const region = { name, scheme, base: 0, size, params, variables, ...(bootsPerDay !== undefined && { bootsPerDay }) };
  if (typeof base === 'number') region.base = base;
  else {
    const address = findSymbol(firmware, base)?.value ?? (await host.findSymbol?.(base));
    if (address === undefined) return unknownSymbol(entry, 'base', firmware);
    region.base = address * (modelOf(region).bytesPerAddress ?? 1);
  }
  if (keyTable === undefined) return region;
  const symbol = findSymbol(firmware, keyTable);
  if (!symbol) return unknownSymbol(entry, 'keyTable', firmware);
  try {
    const keyed = { ...region, params: { ...params, keys: readKeys(region, keyTable, symbol) } };
    modelOf(keyed);
    return keyed;
  } catch (error) {
    const message = error instanceof ParamError ? error.message : `${keyTable} is not a table of this scheme’s keys.`;
    return { code: 'layout.key-table', severity: 'error', message, path: [...entry.path, 'keyTable'] };
  }
}

interface FoundSymbol {
  dump: Dump;
  value: number;
  size: number;
}

function findSymbol(firmware: Firmware[], name: string): FoundSymbol | undefined {
  for (const { content: dump } of firmware) {
    const symbol = dump?.symbols?.get(name);
    if (dump && symbol) return { dump, ...symbol };
  }
  return undefined;
}

function readKeys(region: Region, name: string, { dump, value, size }: FoundSymbol): number[] {
  const refuse = (message: string): never => {
    throw new ParamError([], message);
  };
  if (!hasKeyTable(region)) refuse(`${modelOf(region).scheme.title} has no key table.`);
  if (region.params.keys) refuse('Give either keyTable or params.keys, not both.');
  if (!size || size % KEY_SIZE || size > KEY_SIZE * 2 ** 16) refuse(`${name} is not an array of 16-bit keys.`);
  // A table that is not const runs in RAM; its first values are in the load image.
  const section = dump.sections?.find((one) =>
    overlap({ ...one, address: one.runAddress }, { address: value, length: 1 }),
  );
  const address = section ? section.address + value - section.runAddress : value;
  if (gaps(dump.memory, { address, length: size }).length) {
    refuse(`The firmware fills ${name} when it runs, so its file does not hold the keys. List them in params.keys.`);
  }
  const table = new Image(copyInto(new Uint8Array(size), dump.memory, address), address);
  return Array.from({ length: size / KEY_SIZE }, (_, i) => table.u16(i * KEY_SIZE, modelOf(region).endian));
}

function unknownSymbol(entry: RegionEntry, field: 'base' | 'keyTable', firmware: Firmware[]): Remark {
  const name = String(entry[field]);
  const problem = { code: 'layout.unknown-symbol', severity: 'error', path: [...entry.path, field] } as const;
  const failure = firmware.find((one) => one.failure)?.failure;
  if (failure) return { ...problem, message: `The symbol ${name} cannot be looked up. ${failure}` };
  const elves = firmware.filter(({ content }) => content?.symbols?.size);
  if (!elves.length) {
    return {
      ...problem,
      message: `${name} is taken for a symbol, but no file under firmware has symbols. Add the ELF file.`,
    };
  }
  const known = elves.flatMap(({ content }) => [...(content?.symbols?.keys() ?? [])]);
  const meant = nearest(name, known) ?? known.find((one) => name.length > 6 && one.startsWith(name.slice(0, 7)));
  const message = `There is no symbol ${name} in ${listOf(elves.map((one) => one.name))}.`;
  return { ...problem, ...suggesting({ path: problem.path }, message, meant) };
}
