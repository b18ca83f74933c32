import { count, formatSize } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { endsRank } from '../../mechanisms/placement';
import { findAligned, isInside } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { BLOCK_SIZE, FLAG_OFFSETS, FREE, HEADER_SIZE, ID_AT, isSound, SET, stateOf } from './format';

const RECORD_SIZE = 16;
/** The sectors of LPC parts, the commonest first, and then what a port may use. */
const PAGE_SIZES = [4096, 8192, 32768, 65536, 1024, 2048, 16384, 512, 256];
const LARGEST = 65536;

interface Sighting {
  offset: number;
  /** Bytes up to the end of the last record. */
  used: number;
  sound: number;
  ids: number;
}

export function probe(image: Image): Guess[] {
  const guesses: Guess[] = [];
  const starts = findAligned(image, BLOCK_SIZE, (offset) => isHeader(image, offset));
  const seen = new Map(starts.map((offset, i) => [offset, sight(image, offset, starts[i + 1] ?? Infinity)]));
  for (const page of seen.values()) {
    const guess = place(image, page, seen);
    if (!guess) continue;
    guesses.push(guess);
    seen.delete(guess.offset + Number(guess.params.pageSize));
  }
  return guesses;
}

/** Flags, sound or not, in blank padding, or in zeros as the note draws it. */
function hasFlags(image: Image, offset: number): boolean {
  const { bytes } = image;
  if (bytes[offset] === FREE || bytes[offset] === 0) return false;
  for (const at of FLAG_OFFSETS) {
    const padding = bytes[offset + at + 1];
    if ((padding !== FREE && padding !== 0) || !image.isFilled(offset + at + 1, RECORD_SIZE - 1, padding)) return false;
  }
  return true;
}

function isHeader(image: Image, offset: number): boolean {
  return hasFlags(image, offset) && (image.u8(offset) === SET || isSound(image, offset + HEADER_SIZE, RECORD_SIZE));
}

function sight(image: Image, offset: number, next: number): Sighting {
  const ids = new Set<number>();
  const end = Math.min(offset + LARGEST, next, image.bytes.length);
  let [used, sound, misses] = [HEADER_SIZE, 0, 0];
  for (let at = offset + HEADER_SIZE; at < end && misses < 3; at += RECORD_SIZE) {
    misses = isSound(image, at, RECORD_SIZE) ? 0 : misses + 1;
    if (misses) continue;
    sound++;
    ids.add(image.u16(at + ID_AT));
    used = at + RECORD_SIZE - offset;
  }
  return { offset, used, sound, ids: ids.size };
}

/** Finds the page size and the side at which the other page lies: marked, or else blank. */
function place(image: Image, page: Sighting, seen: Map<number, Sighting>): Guess | undefined {
  const { offset, used } = page;
  const pairs = PAGE_SIZES.filter((size) => size >= used && (image.base + offset) % size === 0)
    .flatMap((size) => [offset + size, offset - size].map((other) => ({ size, other })))
    .filter(({ size, other }) => isInside(image, offset, size) && isInside(image, other, size))
    .filter(({ size }) => isMostlyBlank(image, offset + used, size - used));
  // A transfer starts from a full page, so two pages in use lie just that far apart.
  const marked = pairs.filter(({ size, other }) => {
    const partner = seen.get(other);
    return partner && other > offset && Math.max(used, partner.used) > size / 2;
  });
  const leftover = pairs.filter(
    ({ size, other }) => hasFlags(image, other) || isSound(image, other + size - RECORD_SIZE, RECORD_SIZE),
  );
  const blank = pairs.filter(({ size, other }) => image.isErased(other, size));
  const choices = [marked, leftover, blank, pairs].find((list) => list.length);
  if (!choices) return undefined;

  const rank = ({ size, other }: (typeof pairs)[number]): number =>
    endsRank(image, { offset: Math.min(offset, other), length: 2 * size }) - 2.5 * PAGE_SIZES.indexOf(size);
  const { size, other } = choices.reduce((a, b) => (rank(b) > rank(a) ? b : a));
  const partner = seen.get(other);
  const sound = page.sound + (partner?.sound ?? 0);
  const ids = Math.max(page.ids, partner?.ids ?? 0);
  const state = stateOf(image, offset);
  const sure = sound >= 3 || (choices !== pairs && image.u8(offset + 1) === FREE && (sound > 0 || state === 'valid'));
  return {
    offset: Math.min(offset, other),
    params: { pageSize: size, maxVariables: Math.max(Math.min(100, (size - HEADER_SIZE) / RECORD_SIZE - 1), ids + 1) },
    assumed: [
      'maxVariables',
      ...(choices === pairs || choices.some((one) => one.size !== size) ? ['pageSize'] : []),
      ...(choices === pairs || choices.length > 1 ? ['base'] : []),
    ],
    confidence: sure ? 'high' : 'low',
    score: 40 + 16 * sound,
    why:
      `A page of ${formatSize(size)} at ${image.at(offset)} is marked ${state}, ` +
      `and the store has ${count(sound, 'record')} with a right checksum.`,
  };
}

/** A few slots may be torn or hidden; other data fills more than that. */
function isMostlyBlank(image: Image, offset: number, length: number): boolean {
  let foreign = 0;
  for (let at = offset; at < offset + length && foreign < 4; at += RECORD_SIZE) {
    if (!image.isErased(at, RECORD_SIZE) && !isSound(image, at, RECORD_SIZE)) foreign++;
  }
  return foreign < 4;
}
