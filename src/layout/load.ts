import type { Problem } from '../dump/problem';
import { readDump } from '../dump/read';
import { parseLayout, type Layout } from './parse';
import { modelOf, type Region } from './region';

/** How a shell lets a layout reach the world outside it. */
export interface LayoutHost {
  /** Reads a path that is relative to the layout file. */
  readFile(path: string): Promise<Uint8Array>;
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

/** Parses a layout file and turns its linker symbols into addresses. */
export async function loadLayout(file: Uint8Array, host: LayoutHost): Promise<LoadedLayout> {
  const { layout, problems } = parseLayout(new TextDecoder().decode(file));
  const regions: Region[] = [];
  for (const { line, base, ...entry } of layout?.regions ?? []) {
    const region = { ...entry, base: 0 };
    const address = typeof base === 'number' ? base : await findSymbol(base, layout?.firmware ?? [], host);
    const scale = typeof base === 'number' ? 1 : (modelOf(region).bytesPerAddress ?? 1);
    if (address !== undefined) regions.push({ ...region, base: address * scale });
    else problems.push({ code: 'layout.unknown-symbol', severity: 'error', message: `No symbol ${base}.`, line });
  }
  return { layout, regions, flashBase: typeof layout?.device === 'object' ? layout.device.base : undefined, problems };
}

async function findSymbol(name: string, firmware: string[], host: LayoutHost): Promise<number | undefined> {
  for (const path of firmware) {
    const symbol = readDump(await host.readFile(path)).symbols?.get(name);
    if (symbol) return symbol.value;
  }
  return host.findSymbol?.(name);
}
