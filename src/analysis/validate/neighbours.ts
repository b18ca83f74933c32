// Regions, reserved ranges and firmware images against each other.
import { equalBytes } from '../../dump/bytes';
import { clip, copyInto, overlap, type Range } from '../../dump/memory';
import { formatAddress, formatSize } from '../../dump/words';
import { restingOn } from '../../layout/devices/device';
import type { Finding } from './codes';
import { moveFixes } from './moves';
import { contains, describeRange, endOf, fieldOf, joinRanges, overlaps, type FirmwareImage, type Scene } from './scene';

export function* checkNeighbours(scene: Scene): Generator<Finding> {
  yield* regionOverlaps(scene);
  for (const [index, range] of scene.reserved.entries()) {
    const other = scene.reserved.find((one, i) => i < index && overlap(one, range));
    const shared = other && overlap(other, range);
    if (!shared) continue;
    const message = `The reserved ranges ${range.name} and ${other.name} share ${describeRange(shared)}.`;
    yield { code: 'reserved.overlap', severity: 'warning', message, path: [...range.path, 'base'], ...shared };
  }
  for (const [index, image] of scene.images.entries()) {
    yield* imageLimits(scene, image);
    for (const other of scene.images.slice(0, index)) yield* imageConflict(image, other);
  }
}

function* regionOverlaps(scene: Scene): Generator<Finding> {
  for (const [index, site] of scene.sites.entries()) {
    const earlier = scene.sites.slice(0, index).map(({ region, pages, apart }) => ({
      what: `the region ${region.name}`,
      ranges: pages,
      apart,
    }));
    const reserved = scene.reserved.map((one) => ({
      what: `the reserved range ${one.name}`,
      ranges: [one],
      apart: false,
    }));
    const pages = joinRanges(site.pages);
    for (const { what, ranges, apart } of [...reserved, ...earlier]) {
      const [direct, erased] = [pages, site.erased].map((own) => own.flatMap((one) => overlaps(one, ranges)));
      const shared = joinRanges(direct.length ? direct : erased).at(0);
      if (!shared || apart !== site.apart) continue;
      const message = `${site.region.name} ${direct.length ? 'overlaps' : 'shares an erase unit with'} ${what}, at ${describeRange(shared)}.`;
      const where = { path: fieldOf(site, 'base'), ...shared, fixes: moveFixes(scene, site) };
      yield { code: 'region.overlap', severity: 'error', message, ...where };
      break;
    }
  }
}

function* imageLimits({ device, reserved }: Scene, { name, path, pieces }: FirmwareImage): Generator<Finding> {
  const runs = joinRanges(pieces);
  if (device && runs.length) {
    const flash = device.spans;
    const over = runs.find((run) => overlaps(run, flash).length && !flash.some((range) => contains(range, run)));
    if (over) {
      const excess = overlaps(over, flash).reduce((rest, { length }) => rest - length, over.length);
      const message = `${name} does not fit the ${device.name}: ${formatSize(excess)} of ${describeRange(over)} lie outside its flash.`;
      yield { code: 'firmware.outside-flash', ...restingOn(device, 'size', message), path, ...over };
    } else if (!runs.some((run) => overlaps(run, flash).length)) {
      const message = `${name} has no byte in the ${device.name}’s flash: it starts at ${formatAddress(runs[0].address)}. Is it built for another part?`;
      yield { code: 'firmware.outside-flash', severity: 'warning', message, path };
    }
  }
  // An image that lies wholly in a reserved range is what the range is for.
  for (const range of reserved) {
    const run = runs.find((one) => overlap(one, range) && !contains(range, one));
    const shared = run && overlap(run, range);
    if (!shared) continue;
    const growsInto = run.address < range.address;
    const message = growsInto
      ? `${name} runs ${formatSize(shared.length)} into the reserved range ${range.name}, at ${describeRange(shared)}.`
      : `${name} starts in the reserved range ${range.name} and ends ${formatSize(endOf(run) - endOf(range))} after it. Either it has outgrown the range, or it is linked for the wrong address.`;
    yield { code: 'firmware.overlaps-reserved', severity: growsInto ? 'error' : 'warning', message, path, ...shared };
  }
}

/** Two forms of one build overlap and agree; that is no mistake. */
function* imageConflict(image: FirmwareImage, other: FirmwareImage): Generator<Finding> {
  const differs = (range: Range): boolean =>
    clip(image.memory, range).some(
      ({ address, bytes }) => !equalBytes(bytes, copyInto(bytes.slice(), other.memory, address)),
    );
  const theirs = joinRanges(other.pieces);
  const shared = joinRanges(image.pieces)
    .flatMap((run) => overlaps(run, theirs))
    .find(differs);
  if (!shared) return;
  const rivals = image.pieces[0].address === theirs[0].address;
  const message =
    `${image.name} and ${other.name} put different bytes at ${describeRange(shared)}.` +
    (rivals ? ' They start at the same address, so only one of them can be flashed.' : '');
  yield { code: 'firmware.overlap', severity: rivals ? 'warning' : 'error', message, path: image.path, ...shared };
}
