// Which addresses to ask the debugger for.
import { gaps, joinRanges, type Range } from '../../dump/memory';
import type { Device } from '../../layout/devices/device';
import { modelOf, type Region } from '../../layout/region';
import { extentOf, type Reading } from './adapter/readMemory';

const MOST_REFUSED_READS = 3;

/** Only the pages, since the firmware may lie between them; and not past the flash's end, where GDB makes up a byte. */
export function rangesToRead(regions: readonly Region[], device?: Pick<Device, 'end'>): Range[] {
  const pages = regions.flatMap((region) => {
    const end = device && region.base < device.end ? device.end : Infinity;
    return modelOf(region).pages.map(({ offset, length }) => {
      const address = region.base + offset;
      return { address, length: Math.min(length, end - address) };
    });
  });
  return joinRanges(pages.filter(({ length }) => length > 0));
}

/** VS Code shows an error for each refused request, so what is refused time after time is no longer asked for. */
export class Refusals {
  /** What each of the latest reads brought, while all of them met a refusal. */
  private brought: Range[][] = [];

  get hasGivenUp(): boolean {
    return this.brought.length >= MOST_REFUSED_READS;
  }

  worthAsking(ranges: Range[]): Range[] {
    return this.hasGivenUp ? joinRanges(this.brought.flat()) : ranges;
  }

  note(ranges: readonly Range[], { memory, failure }: Reading): void {
    if (this.hasGivenUp) return;
    const isRefused = failure?.kind === 'refused' && ranges.some((range) => gaps(memory, range).length);
    this.brought = isRefused ? [...this.brought, memory.map(extentOf)] : [];
  }
}
