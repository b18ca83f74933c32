// Regions against a linker script: the code still fits today, but nothing stops it from growing into the store.
import { formatSize, hex } from '../../dump/words';
import { unalias } from '../../layout/devices/device';
import type { Linked } from '../../layout/firmware';
import { rangeOf } from '../capture';
import type { Finding } from './codes';
import { codeRegions } from './ldscript';
import { contains, describeRange, fieldOf, overlaps, type Scene } from './scene';

export function* checkLinkerScript({ device, sites }: Scene, script: Linked<string>): Generator<Finding> {
  const unchecked = { code: 'linker.unread', severity: 'warning', path: script.path } as const;
  if (script.content === undefined) return;
  const regions = codeRegions(script.content);
  if (!regions.length)
    yield { ...unchecked, message: `${script.name} has no MEMORY region for code, so it is not checked.` };
  for (const { name, range } of regions) {
    if (!range) {
      const message = `The origin or length of ${name} in ${script.name} cannot be worked out from that script alone, so it is not checked.`;
      yield { ...unchecked, message };
      continue;
    }
    for (const site of sites) {
      const scale = site.model.bytesPerAddress ?? 1;
      const code = { address: unalias(device, range.address * scale), length: range.length * scale };
      const shared = overlaps(code, site.erased).at(0);
      // A memory region that holds only the store is how a script keeps the code out of it.
      if (!shared || contains(rangeOf(site.region), code)) continue;
      const room = shared.address - code.address;
      const cure = room ? ` A LENGTH of ${hex(room / scale)} (${formatSize(room)}) would stop below it.` : '';
      const message = `The code region ${name} of ${script.name} (${describeRange(code)}) spans ${site.region.name}, so the linker may put code there without complaint.${cure}`;
      yield { code: 'region.in-code-region', severity: 'warning', message, path: fieldOf(site, 'base'), ...shared };
    }
  }
}
