// Changes to a region that would make its place legal, offered as quick fixes.
import { ZodError } from 'zod';
import { overlap, type Range } from '../../dump/memory';
import { formatAddress, formatSize, hex } from '../../dump/words';
import { unitIndex, type Device } from '../../layout/devices/device';
import { modelOf, type Region } from '../../layout/region';
import type { Fix } from '../../layout/remark';
import { configure } from '../../schemes/configure';
import { ParamError } from '../../schemes/params';
import type { Params } from '../../schemes/scheme';
import { contains, endOf, fieldOf, joinRanges, type Scene, type Site } from './scene';

/** Whether the range is made of whole erase units, with no gap. */
export function isWholeUnits(device: Device, range: Range): boolean {
  if (!device.spans.some((span) => contains(span, range))) return false;
  const [first, last] = [range.address, endOf(range) - 1].map((address) => device.units[unitIndex(device, address)]);
  return first.address === range.address && endOf(last) === endOf(range);
}

/** The region with other parameters, if the scheme takes them. */
export function withParams(region: Region, changes: Params): Region | undefined {
  const { scheme, params: inForce } = modelOf(region);
  // A page count that `size` implied must outlive the size.
  const implied = configure(scheme, region.params).size === region.size ? {} : { pageCount: inForce.pageCount };
  const params = { ...implied, ...region.params, ...changes };
  try {
    return { ...region, params, size: configure(scheme, params).size };
  } catch (error) {
    if (error instanceof ParamError || error instanceof ZodError) return undefined;
    throw error;
  }
}

/** Sets the parameters that `changed` has anew, and its size if the layout gives one. */
export function changesTo(site: Site, changed: Region): Fix['changes'] {
  const params = Object.entries(changed.params).filter(([name, value]) => value !== site.region.params[name]);
  const changes = params.map(([name, value]) => ({ path: fieldOf(site, 'params', name), text: String(value) }));
  const resized = site.entry.sizeGiven && changed.size !== site.region.size;
  return resized ? [...changes, { path: fieldOf(site, 'size'), text: hex(changed.size) }] : changes;
}

/** The nearest legal address; and on a part with word addresses, the base read as one of those. */
export function moveFixes(scene: Scene, site: Site): Fix[] {
  const { device } = scene;
  if (!device || typeof site.entry.base !== 'number') return [];
  const fits = placeTest(scene, device, site, site.region);
  const doubled = site.region.base * (device.bytesPerAddress ?? 1);
  const nearest = nearestBase(device, site.region.base, fits);
  const fix = (base: number, why: string): Fix => ({
    title: `Move to ${formatAddress(base)}, ${why}`,
    changes: [baseChange(site, base)],
  });
  return [
    ...(doubled !== site.region.base && fits(doubled) ? [fix(doubled, 'this program address in dump bytes')] : []),
    ...(nearest === undefined || nearest === doubled ? [] : [fix(nearest, 'the nearest legal address')]),
  ];
}

/** Pages the size of the erase unit that the region starts in. */
export function pageSizeFixes(scene: Scene, device: Device, site: Site): Fix[] {
  const pageSize = device.units.at(unitIndex(device, site.region.base))?.length;
  const changed = pageSize === site.model.params.pageSize ? undefined : withParams(site.region, { pageSize });
  return changed && pageSize ? reshapeFixes(scene, site, changed, `Use pages of ${formatSize(pageSize)}`) : [];
}

/** Gives the region another shape, and moves it if it no longer fits where it is. None if it fits nowhere. */
export function reshapeFixes(scene: Scene, site: Site, changed: Region, title: string): Fix[] {
  const { device } = scene;
  const base = device ? nearestBase(device, changed.base, placeTest(scene, device, site, changed)) : changed.base;
  const changes = changesTo(site, changed);
  if (base === undefined) return [];
  if (base === changed.base || typeof site.entry.base !== 'number') return [{ title, changes }];
  return [{ title: `${title} at ${formatAddress(base)}`, changes: [...changes, baseChange(site, base)] }];
}

/** Keeps to the alias, if the layout uses one. */
function baseChange(site: Site, base: number): Fix['changes'][number] {
  return { path: fieldOf(site, 'base'), text: formatAddress(base + Number(site.entry.base) - site.region.base) };
}

function placeTest(scene: Scene, device: Device, site: Site, region: Region): (base: number) => boolean {
  const taken = joinRanges([
    ...scene.reserved,
    ...scene.sites.flatMap((other) => (other === site ? [] : other.erased)),
    ...scene.images.flatMap((image) => image.pieces),
    ...(device.configPage ? device.units.slice(-1) : []),
  ]);
  const { pages } = modelOf(region);
  const isFree = (page: Range): boolean => isWholeUnits(device, page) && !taken.some((range) => overlap(range, page));
  const ends = [pages[0], pages[pages.length - 1]];
  return (base) =>
    [ends, pages].every((some) => some.every(({ offset, length }) => isFree({ address: base + offset, length })));
}

/** Of two that are equally near, the higher: it leaves the code more room. */
function nearestBase(device: Device, from: number, fits: (base: number) => boolean): number | undefined {
  const starts = device.units.map((unit) => unit.address);
  return starts.sort((a, b) => Math.abs(a - from) - Math.abs(b - from) || b - a).find(fits);
}
