// Everything that a layout puts into flash, at addresses that can be compared.
import { moveDump } from '../../dump/dump';
import { overlap, type Memory, type Range } from '../../dump/memory';
import { formatRange } from '../../dump/words';
import { unalias, unitsUnder, type Device } from '../../layout/devices/device';
import type { Firmware } from '../../layout/firmware';
import type { Layout, RegionEntry } from '../../layout/parse';
import { modelOf, type Region } from '../../layout/region';
import type { Path } from '../../layout/remark';
import type { Configured } from '../../schemes/configure';
import { joinSpans } from '../capture';

export interface Scene {
  layout: Layout;
  device?: Device;
  sites: Site[];
  reserved: Claim[];
  images: FirmwareImage[];
}

/** A region in its place. */
export interface Site {
  region: Region;
  entry: RegionEntry;
  model: Configured;
  pages: Range[];
  /** What erasing every page clears: the pages, rounded out to the part's erase units. */
  erased: Range[];
  /** It lies in the part's true EEPROM, whose addresses have nothing to do with the flash. */
  apart: boolean;
}

export interface Claim extends Range {
  name: string;
  path: Path;
}

export interface FirmwareImage {
  name: string;
  path: Path;
  memory: Memory;
  /** What an upload writes, in address order: sections if the file has them, else runs of bytes. */
  pieces: Piece[];
  /** Sections that hold room without content. */
  reservations: Piece[];
}

export interface Piece extends Range {
  section?: string;
  /** It is copied to RAM at start-up, as `.data` is. */
  copied?: boolean;
}

export function siteOf(given: Region, entry: RegionEntry, device: Device | undefined): Site {
  const model = modelOf(given);
  const region = { ...given, base: unalias(device, given.base) };
  const pages = model.pages.map(({ offset, length }) => ({ address: region.base + offset, length }));
  const apart = model.physics.rewrite === 'free' && device?.eeprom === true && device.rewrite !== 'free';
  const units = device && device.rewrite !== 'free' ? pages.flatMap((page) => unitsUnder(device, page)) : [];
  return { region, entry, model, pages, erased: apart ? [] : joinRanges([...pages, ...units]), apart };
}

/** A file without addresses is taken to start with the flash. */
export function imageOf({ name, path, content }: Firmware, device: Device | undefined): FirmwareImage | undefined {
  if (!content) return undefined;
  const dump = content.addresses === 'none' ? moveDump(content, device?.base ?? 0) : content;
  const fold = <T extends { address: number }>(all: readonly T[]): T[] =>
    all.map((one) => ({ ...one, address: unalias(device, one.address) })).sort((a, b) => a.address - b.address);
  const sections = (loaded: boolean): Piece[] =>
    (dump.sections ?? [])
      .filter((section) => section.loaded === loaded && section.length)
      .map(({ name, address, length, runAddress }) => ({
        section: name,
        address,
        length,
        copied: runAddress !== address,
      }));
  const runs = joinRanges(dump.memory.map(({ address, bytes }) => ({ address, length: bytes.length })));
  const pieces = fold(sections(true).length ? sections(true) : runs);
  return { name, path, memory: fold(dump.memory), pieces, reservations: fold(sections(false)) };
}

export function joinRanges(ranges: readonly Range[]): Range[] {
  const spans = joinSpans(ranges.map(({ address, length }) => ({ offset: address, length })));
  return spans.map(({ offset, length }) => ({ address: offset, length }));
}

/** The parts of `range` that lie in any of `others`. */
export function overlaps(range: Range, others: readonly Range[]): Range[] {
  return others.flatMap((other) => overlap(range, other) ?? []);
}

export function contains(outer: Range, inner: Range): boolean {
  return inner.address >= outer.address && endOf(inner) <= endOf(outer);
}

export function endOf({ address, length }: Range): number {
  return address + length;
}

export function describeRange({ address, length }: Range): string {
  return formatRange(address, length);
}

/** The part of a range that a finding carries. */
export function located({ address, length }: Range): Range {
  return { address, length };
}

export function fieldOf({ entry }: Site, ...steps: PropertyKey[]): Path {
  return [...entry.path, ...steps];
}
