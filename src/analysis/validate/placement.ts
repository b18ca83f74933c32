// A region against the part: inside its flash, on whole erase units, and clear of what the part keeps for itself.
import { overlap } from '../../dump/memory';
import { count, formatAddress, formatSize } from '../../dump/words';
import { restingOn, unitIndex, unitsUnder, type Device } from '../../layout/devices/device';
import { rangeOf } from '../capture';
import type { Finding } from './codes';
import { isWholeUnits, moveFixes, pageSizeFixes } from './moves';
import { contains, describeRange, endOf, fieldOf, overlaps, type Scene, type Site } from './scene';

/** From this size on, an erase takes long enough to matter. */
const SLOW_UNIT = 64 * 1024;

export function checkPlacement(scene: Scene, device: Device, site: Site): Finding[] {
  if (site.apart) {
    const message = `${site.region.name} is taken to be in the ${device.name}’s EEPROM, so its place is not checked.`;
    return [{ code: 'region.in-eeprom', severity: 'info', message, path: fieldOf(site, 'scheme') }];
  }
  const outside = [...outsideFlash(scene, device, site)];
  const misfits = outside.length || device.rewrite === 'free' ? outside : [...eraseUnits(scene, device, site)];
  const remarks = misfits.length ? misfits : [...unitSizes(device, site), ...banks(device, site)];
  return [...remarks, ...partsOwn(scene, device, site)];
}

function* outsideFlash(scene: Scene, device: Device, site: Site): Generator<Finding> {
  const flash = device.spans;
  if (site.pages.every((page) => flash.some((range) => contains(range, page)))) return;
  const range = rangeOf(site.region);
  const size = formatSize(device.size);
  const message =
    `${site.region.name}, at ${describeRange(range)}, ${overlaps(range, flash).length ? 'runs out of' : 'is outside'} ` +
    `the flash: the ${device.name} has ${size}, at ${flash.map(describeRange).join(' and ')}.`;
  const judged =
    range.address < device.base ? { severity: 'error' as const, message } : restingOn(device, 'size', message);
  yield {
    code: 'region.outside-flash',
    ...judged,
    path: fieldOf(site, 'base'),
    ...range,
    fixes: moveFixes(scene, site),
  };
}

function* eraseUnits(scene: Scene, device: Device, site: Site): Generator<Finding> {
  const { name, base } = site.region;
  const first = device.units[unitIndex(device, base)];
  if (first.address !== base) {
    const message = `${name} starts at ${formatAddress(base)}, inside the erase unit ${describeRange(first)}. Erasing it clears the ${formatSize(base - first.address)} before it too.`;
    const where = { path: fieldOf(site, 'base'), ...rangeOf(site.region), fixes: moveFixes(scene, site) };
    yield { code: 'region.misaligned', ...restingOn(device, 'sectors', message), ...where };
  }
  // A wrong start is one mistake; the pages are judged as they would lie without it.
  const shifted = site.pages.map((page) => ({ ...page, address: page.address - (base - first.address) }));
  const index = shifted.findIndex((page) => !isWholeUnits(device, page));
  if (index < 0) return;
  const page = shifted[index];
  const unit = unitsUnder(device, page).find((one) => !contains(page, one)) ?? first;
  const mode = device.singleBank ? ` in ${device.bank2 ? 'dual' : 'single'}-bank mode` : '';
  const message =
    `Page ${index} of ${name} has ${formatSize(page.length)}, but the ${device.name}${mode} erases ` +
    `${formatSize(unit.length)} at once there (${describeRange(unit)}). Erasing the page clears more than the page.`;
  yield {
    code: 'region.page-size',
    ...restingOn(device, 'sectors', message),
    path: fieldOf(site, ...('pageSize' in site.region.params ? ['params', 'pageSize'] : ['base'])),
    ...site.pages[index],
    fixes: [...pageSizeFixes(scene, device, site), ...moveFixes(scene, site)],
  };
}

function* unitSizes(device: Device, site: Site): Generator<Finding> {
  if (device.rewrite === 'free') return;
  const { name } = site.region;
  const path = fieldOf(site, 'base');
  const units = site.pages.map((page) => unitsUnder(device, page));
  const sizes = [...new Set(units.flat().map((unit) => unit.length))];
  const most = Math.max(...units.map((some) => some.length));
  if (sizes.length > 1 && most > 1) {
    const message = `The pages of ${name} are made of unequal erase units (${sizes.map(formatSize).join(', ')}). A driver that erases one unit for each page leaves part of a page as it was.`;
    yield { code: 'region.uneven-pages', severity: 'warning', message, path };
  } else if (most > 1 && site.model.physics.eraseSize !== sizes[0]) {
    const message = `Each page of ${name} is ${count(most, 'erase unit')} of ${formatSize(sizes[0])}. The firmware must erase all of them.`;
    yield { code: 'region.several-units', severity: 'info', message, path: fieldOf(site, 'params', 'pageSize') };
  }
  if (Math.max(...sizes) >= SLOW_UNIT) {
    const message = `${name} uses an erase unit of ${formatSize(Math.max(...sizes))}. Erasing one so large can stall the processor for about a second.`;
    yield { code: 'region.slow-erase', severity: 'info', message, path };
  }
}

function* banks(device: Device, site: Site): Generator<Finding> {
  const { name, base, size } = site.region;
  const { bank2 = Infinity } = device;
  const index = unitIndex(device, base);
  const inBank = base < bank2 ? index : index - unitIndex(device, bank2);
  const { erasePage } = site.entry;
  if (erasePage !== undefined && erasePage !== index && erasePage !== inBank) {
    const erased = device.units.at(erasePage);
    const message =
      `Erase unit ${erasePage} ${erased ? `is at ${formatAddress(erased.address)}` : 'does not exist'}, but ${name} starts at ` +
      `${formatAddress(base)}, in unit ${inBank}${base < bank2 ? '' : ' of bank 2'}. The firmware would erase one place and write another.`;
    const path = fieldOf(site, 'erasePage');
    const fixes = [{ title: `Change to ${inBank}`, changes: [{ path, text: String(inBank) }] }];
    yield { code: 'region.erase-page', ...restingOn(device, 'sectors', message), path, fixes };
  }
  if (base + size <= bank2 || (base >= bank2 && erasePage !== undefined)) return;
  const message =
    base < bank2
      ? `${name} crosses into bank 2 at ${formatAddress(bank2)}. The firmware must choose the bank for each page that it erases.`
      : `${name} is in bank 2, from its erase unit ${inBank} on. Firmware that erases by bank 1’s numbers clears the wrong page. Give erasePage to have the number checked.`;
  yield { code: 'region.second-bank', severity: 'warning', message, path: fieldOf(site, 'base') };
}

function* partsOwn(scene: Scene, device: Device, site: Site): Generator<Finding> {
  const { name, base } = site.region;
  const path = fieldOf(site, 'base');
  const last = device.units[device.units.length - 1];
  if (device.configPage && site.pages.some((page) => overlap(page, last))) {
    const message = `${name} reaches into the last page, ${describeRange(last)}. Erasing that page clears the configuration words.`;
    const fixes = moveFixes(scene, site);
    yield { code: 'region.config-page', ...restingOn(device, 'configPage', message), path, ...last, fixes };
  }
  if (device.radioStack && !scene.reserved.some((range) => endOf(range) >= device.end)) {
    const message = `The radio stack of the ${device.name} usually takes the top of the flash. To check ${name} against it, add a reserved range from the secure start address (option SFSA) to the end.`;
    yield { code: 'region.radio-stack', severity: 'warning', message, path };
  }
  if (device.uploadErases) {
    const message = `${device.uploadErases} If you use it, ${name} does not outlive an upload.`;
    yield { code: 'region.bootloader-erases', severity: 'info', message, path };
  }
  if (device.bytesPerAddress && typeof site.entry.base === 'number') {
    const message = `The base counts bytes as a dump holds them: ${name} starts at program address ${formatAddress(Math.floor(base / device.bytesPerAddress))}.`;
    yield { code: 'region.address-unit', severity: 'info', message, path };
  }
}
