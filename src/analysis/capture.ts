import { moveDump, type Dump } from '../dump/dump';
import { clip, copyInto, extent, gaps, overlap, type Range } from '../dump/memory';
import { InputError, type Problem } from '../dump/problem';
import { formatAddress, formatRange, formatSize } from '../dump/words';
import { blankBytes, Image, type Span } from '../flash/image';
import { modelOf, type Region } from '../layout/region';

/** A region with the bytes that a dump or a debugger gave for it. Plain data, so it can go to a worker or the view. */
export interface Capture {
  region: Region;
  /** Unknown and omitted bytes hold the erased pattern. */
  bytes: Uint8Array;
  unknown: Span[];
  /** Left out of a format that may leave out erased bytes. */
  omitted: Span[];
}

export function rangeOf(region: Region): Range {
  return { address: region.base, length: region.size };
}

export function imageOf({ region, bytes }: Pick<Capture, 'region' | 'bytes'>): Image {
  return new Image(bytes, region.base, modelOf(region).physics.erased);
}

export function blankCapture(region: Region): Capture {
  return { region, bytes: blankBytes(region.size, modelOf(region).physics.erased), unknown: [], omitted: [] };
}

export function captureRegion(dump: Dump, region: Region): Capture {
  const { bytes } = blankCapture(region);
  const pages = joinSpans(modelOf(region).pages).map(({ offset, length }) => ({
    address: region.base + offset,
    length,
  }));
  const relative = (ranges: Range[]): Span[] =>
    joinSpans(ranges.map(({ address, length }) => ({ offset: address - region.base, length })));
  const absent = pages.flatMap((page) => gaps(dump.memory, page));
  const lost = pages.flatMap((page) => dump.lost.flatMap((range) => overlap(range, page) ?? []));
  return {
    region,
    bytes: copyInto(bytes, dump.memory, region.base),
    unknown: relative(dump.gapsAreErased ? lost : [...absent, ...lost]),
    omitted: relative(dump.gapsAreErased ? absent : []),
  };
}

/** In order, with those that touch made one. */
export function joinSpans(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  for (const { offset, length } of spans.toSorted((a, b) => a.offset - b.offset)) {
    const last = joined.at(-1);
    if (last && offset <= last.offset + last.length) last.length = Math.max(last.length, offset + length - last.offset);
    else joined.push({ offset, length });
  }
  return joined;
}

export function covers(dump: Dump, region: Region): boolean {
  return clip(dump.memory, rangeOf(region)).length > 0;
}

/** Gives a dump that has no flash addresses the place that the layout implies, and says so where that is a guess. */
export function placeDump(dump: Dump, regions: readonly Region[], flashBase?: number): Dump {
  if (dump.addresses === 'flash' || !dump.memory.length) return dump;
  const { length } = extent(dump.memory);
  const reaches = (placed: Dump): boolean => regions.some((region) => covers(placed, region));
  const isTheRegion = regions.length === 1 && regions[0].size === length;
  if (isTheRegion && (dump.addresses === 'none' || !reaches(dump))) return moveDump(dump, regions[0].base);
  if (dump.addresses === 'printed' && reaches(dump)) return dump;

  const start = flashBase ?? 0;
  const placed = moveDump(dump, start + extent(dump.memory).address);
  if (!reaches(placed)) {
    const wanted = regions.map(
      (region) => `${region.name} is ${formatSize(region.size)} at ${formatAddress(region.base)}`,
    );
    throw new InputError(
      `The file holds ${formatSize(length)} and does not say where in flash they belong (${wanted.join('; ')}). ` +
        'Give the address of its first byte.',
    );
  }
  const message = `The file holds no flash addresses; it is taken to start with the flash, at ${formatAddress(start)}.`;
  return { ...placed, problems: [...placed.problems, { code: 'dump.base-assumed', severity: 'info', message }] };
}

/** Why a region cannot be shown at all, if the dump has none of it. */
export function missingRegion(dump: Dump, region: Region): Problem | undefined {
  if (covers(dump, region) || (dump.gapsAreErased && dump.memory.length)) return undefined;
  const held = extent(dump.memory);
  const holds = held.length ? `holds ${formatRange(held.address, held.length)}` : 'holds no bytes';
  const message = `Region ${region.name} is at ${formatRange(region.base, region.size)}, but the dump ${holds}.`;
  return { code: 'dump.region-missing', severity: 'error', message, ...rangeOf(region) };
}
