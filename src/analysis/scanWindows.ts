// The stretches of a dump that the probes are shown. A probe wants whole pages, but a file may leave bytes out.
import { roundUp } from '../dump/bytes';
import type { Dump } from '../dump/dump';
import { clip, copyInto, extent, joinRanges, type Memory, type Range } from '../dump/memory';
import { blankBytes, Image } from '../flash/image';

/** Two of the largest pages. */
const WIDEST_MARGIN = 256 * 1024;
/** What filling gaps may add, besides as much again as the dump holds. */
const MOST_FILL = 8 * 2 ** 20;
/** Above this a dump is looked at in its likelier way only. */
const SMALL_DUMP = 2 * 2 ** 20;
const SMALLEST_STORE = 256;
const ADDRESS_LIMIT = 2 ** 32;
const LARGEST_ALIGNMENT = 256 * 1024;
const PHANTOM_ERASED = [0xff, 0xff, 0xff, 0];

export interface ScanWindow extends Range {
  /** What to add to an address for pages to lie on multiples of their size. */
  skew: number;
}

/** Pages align by the skewed addresses, while messages give the dump's own. */
class SkewedImage extends Image {
  constructor(
    bytes: Uint8Array,
    private readonly window: ScanWindow,
  ) {
    super(bytes, window.address + window.skew);
  }

  override at(offset: number): string {
    return super.at(offset - this.window.skew);
  }
}

/** Each way of looking at the dump, the likeliest first. */
export function scanWindows(dump: Dump): ScanWindow[][] {
  const { memory } = dump;
  const held = memory.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const whole = extent(memory);
  const padded = withMargins(memory, held).filter(({ length }) => length >= SMALLEST_STORE);
  const tight = padded.map((range) => extent(clip(memory, range)));
  const ways = leavesErasedOut(dump) ? [padded, tight] : [tight, padded];
  // Without flash addresses, the dump may start anywhere in a page. It then most likely ends with one.
  const anchors = dump.addresses === 'flash' ? [] : [whole.address, whole.address + whole.length];
  const skews = anchors
    .filter((address) => address % 1024)
    .map((address) => roundUp(address, LARGEST_ALIGNMENT) - address);
  return [
    ...ways.slice(0, held > SMALL_DUMP ? 1 : 2).map((ranges) => ranges.map((range) => ({ ...range, skew: 0 }))),
    ...[...new Set(skews)].map((skew) => tight.map((range) => ({ ...range, skew }))),
  ];
}

/** A file that spells out a stretch of erased bytes and has no gap was read out whole, and ends where it seems to. */
function leavesErasedOut({ gapsAreErased, memory }: Dump): boolean {
  if (!gapsAreErased || memory.length !== 1) return gapsAreErased;
  const image = new Image(memory[0].bytes, 0, erasedPattern(memory));
  for (let at = 0; at + 64 <= image.bytes.length; at += 64) if (image.isErased(at, 64)) return false;
  return true;
}

/** The data with the widest margins that stay within bounds, so that the cost follows the data and not the addresses. */
function withMargins(memory: Memory, held: number): Range[] {
  const gaps = memory.slice(1).map(({ address }, i) => address - memory[i].address - memory[i].bytes.length);
  const fill = (margin: number): number => gaps.reduce((sum, gap) => sum + Math.min(gap, 2 * margin), 0);
  let margin = WIDEST_MARGIN;
  while (margin >= 1 && fill(margin) > MOST_FILL + held) margin = Math.floor(margin / 2);
  return joinRanges(
    memory.map(({ address, bytes }) => {
      const [start, end] = [Math.max(address - margin, 0), address + bytes.length];
      return { address: start, length: Math.max(Math.min(end + margin, ADDRESS_LIMIT), end) - start };
    }),
  );
}

/** On PIC24 and dsPIC33 every fourth byte is 0, in erased flash too. */
function erasedPattern(memory: Memory): number[] {
  for (const { address, bytes } of memory) {
    for (let at = 3 - (address % 4); at < bytes.length; at += 4) if (bytes[at]) return [0xff];
  }
  return PHANTOM_ERASED;
}

/** Gaps hold erased bytes. A window that the dump holds whole is not copied. */
export function windowImage(memory: Memory, window: ScanWindow): Image {
  const { address, length } = window;
  const parts = clip(memory, window);
  if (parts[0]?.bytes.length === length) return new SkewedImage(parts[0].bytes, window);
  const phase = address % 4;
  const blank = blankBytes(phase + length, erasedPattern(parts)).subarray(phase);
  return new SkewedImage(copyInto(blank, parts, address), window);
}
