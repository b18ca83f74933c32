// A region against the firmware: code that lies in it, and what an upload does to it.
import { copyInto, overlap, type Range } from '../../dump/memory';
import { count, formatAddress, formatSize } from '../../dump/words';
import { blankCapture, imageOf, rangeOf } from '../capture';
import { inspect } from '../inspect';
import type { Finding } from './codes';
import { moveFixes } from './moves';
import { contains, describeRange, endOf, fieldOf, joinRanges, located, overlaps } from './scene';
import type { FirmwareImage, Piece, Scene, Site } from './scene';

/** Without a part, bytes further than this from a region are taken to be in another memory. */
const SAME_FLASH = 16 * 2 ** 20;

export function* checkUpload(scene: Scene, site: Site): Generator<Finding> {
  if (site.apart) return;
  const hits = scene.images.flatMap(
    (image) => bytesInRegion(scene, site, image) ?? spansRegion(scene, site, image) ?? [],
  );
  yield* hits;
  for (const image of scene.images) yield* wrongReservation(site, image);
  if (!hits.some(({ code }) => code === 'region.overlaps-firmware')) yield* roomLeft(scene, site);
}

function bytesInRegion(scene: Scene, site: Site, image: FirmwareImage): Finding | undefined {
  const inside = image.pieces.filter((piece) => overlaps(piece, site.erased).length);
  if (!inside.length) return undefined;
  const { name } = site.region;
  const path = fieldOf(site, 'base');
  const content = presetOf(site, image, inside);
  if (content) {
    const cure = inside[0].section ? ` Mark the section ${inside[0].section} (NOLOAD) to keep the stored values.` : '';
    const message = `${image.name} carries ${name} itself, so every upload replaces the store with ${content}.${cure}`;
    return { code: 'region.overwritten-by-upload', severity: 'warning', message, path, ...rangeOf(site.region) };
  }
  const shared = joinRanges(inside.flatMap((piece) => overlaps(piece, site.erased)));
  const bytes = formatSize(shared.reduce((sum, { length }) => sum + length, 0));
  const message =
    `${image.name} puts ${bytes} into the erase units of ${name}, from ${formatAddress(shared[0].address)} on` +
    `${nameOf(inside[0])}. The driver would erase them.`;
  return {
    code: 'region.overlaps-firmware',
    severity: 'error',
    message,
    path,
    ...shared[0],
    fixes: moveFixes(scene, site),
  };
}

function nameOf({ section, copied }: Piece): string {
  if (!section) return '';
  return copied ? ` (the load image of ${section})` : ` (section ${section})`;
}

/** What the store holds after an upload, if these pieces are the store's own content and not code. */
function presetOf(site: Site, image: FirmwareImage, pieces: Piece[]): string | undefined {
  const whole = rangeOf(site.region);
  if (pieces.some((piece) => piece.copied)) return undefined;
  const staysInside = pieces.every((piece) => contains(whole, piece));
  const isPadded = pieces.length === 1 && !pieces[0].section && contains(pieces[0], whole);
  if (!staysInside && !isPadded) return undefined;

  const capture = blankCapture(site.region);
  copyInto(capture.bytes, image.memory, whole.address);
  const bytes = imageOf(capture);
  if (bytes.isErased(0, whole.length)) return 'blank flash';
  const { values, findings, boot } = inspect(capture);
  const zeros = pieces.every((piece) => bytes.isFilled(piece.address - whole.address, piece.length, 0));
  const isSound = !zeros && boot.result === 'ok' && findings.every(({ severity }) => severity === 'info');
  if (isSound) return values.size ? `a valid preset of ${count(values.size, 'value')}` : 'an empty one';
  if (!staysInside || pieces[0].address !== whole.address) return undefined;
  return zeros ? 'zeros' : 'bytes that are not a sound store';
}

function spansRegion(scene: Scene, site: Site, image: FirmwareImage): Finding | undefined {
  const pieces = inFlash(scene, site, image);
  const [first, last] = [pieces.at(0), pieces.at(-1)];
  if (!first || !last) return undefined;
  const span = { address: first.address, length: endOf(last) - first.address };
  if (!overlaps(span, site.pages).length) return undefined;
  const message = `${image.name} has bytes below and above ${site.region.name} (${describeRange(span)}). A .bin made from it, or a tool that erases the whole span, wipes the store.`;
  const path = fieldOf(site, 'base');
  return { code: 'region.overwritten-by-upload', severity: 'warning', message, path, ...rangeOf(site.region) };
}

/** Leaves out option bytes and configuration words, which no tool pads up to. */
function inFlash({ device }: Scene, { region }: Site, { pieces }: FirmwareImage): Piece[] {
  const end = device?.configPage ? device.units[device.units.length - 1].address : device?.end;
  const [from, to] = [device?.base ?? region.base - SAME_FLASH, end ?? region.base + SAME_FLASH];
  return pieces.filter(({ address }) => address >= from && address < to);
}

function* wrongReservation(site: Site, image: FirmwareImage): Generator<Finding> {
  const held = image.reservations.filter((section) => overlap(section, rangeOf(site.region)));
  const joined = joinRanges(held);
  if (!held.length || site.pages.every((page) => joined.some((range) => contains(range, page)))) return;
  const message = `${image.name} reserves ${describeRange(held[0])} as ${held[0].section}, but ${site.region.name} takes ${describeRange(rangeOf(site.region))}. The linker and the layout disagree.`;
  yield { code: 'region.reservation', severity: 'warning', message, path: fieldOf(site, 'base'), ...located(held[0]) };
}

function* roomLeft(scene: Scene, site: Site): Generator<Finding> {
  const start = site.erased[0].address;
  const below = scene.images
    .flatMap((image) => inFlash(scene, site, image).findLast((piece) => endOf(piece) <= start) ?? [])
    .sort((a, b) => endOf(b) - endOf(a))
    .at(0);
  if (!below) return;
  const room: Range = { address: endOf(below), length: start - endOf(below) };
  if (overlaps(room, [...scene.reserved, ...scene.sites.flatMap((other) => other.erased)]).length) return;
  const message = `The firmware ends at ${formatAddress(room.address)} and can grow by ${formatSize(room.length)} before it reaches ${site.region.name}.`;
  yield { code: 'region.room-left', severity: 'info', message, path: fieldOf(site, 'base'), ...room };
}
