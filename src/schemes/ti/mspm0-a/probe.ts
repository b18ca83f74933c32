import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { placeRing } from '../../mechanisms/placement';
import { runAround } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { highestRanked, oddSlots, probeSectors, sumOf, writtenSlots, type Slots } from '../rings';
import { SECTOR_SIZE } from '../sectors';
import { HEADER, WORD } from './format';

/** TI's sizes come first, and a smaller one before a larger, for a lone record that fits several. */
const RECORD_SIZES = [64, 128, 256, 512, 1024, 32, 16];
const STARTED_AT = 2;
const UNUSED_AT = 4;

export function probe(image: Image): Guess[] {
  const isFinished = (slot: number): boolean =>
    image.u32(slot + UNUSED_AT) === 0xffff && HEADER.read(image, slot) !== 'invalid';
  // The first slot may be the damaged one, so the second is tried too, in each of TI's sizes.
  const isAnchor = (sector: number): boolean =>
    isFinished(sector) || isFinished(sector + 64) || isFinished(sector + 128) || isFinished(sector + 256);
  return probeSectors(image, isAnchor, (anchor) => {
    const options = RECORD_SIZES.flatMap((recordSize) => {
      const run = runAround(image, anchor, SECTOR_SIZE, (sector) => isSector(image, sector, recordSize));
      const ring = run && placeRing(image, run, { least: 2, usual: 2 });
      if (!run || !ring) return [];
      const written = run.marked.flatMap((sector) => writtenSlots(image, slotsOf(sector, recordSize)));
      const isStarted = (slot: number): boolean => image.u32(slot + STARTED_AT) === 0xffff0000;
      const odd = oddSlots(image, slotsOf(anchor, recordSize), isStarted, Infinity);
      return { recordSize, ring, odd, finished: written.filter(isFinished), rank: [sumOf(written, isStarted), -odd] };
    });
    const best = highestRanked(options);
    if (!best?.finished.length) return undefined;
    const { recordSize, ring, finished, odd } = best;
    const active = sumOf(finished, (slot) => HEADER.read(image, slot) === 'Active');
    // The Active header is also a common bit mask, but a store holds few of them, with data in between.
    const filled = finished.some((slot) => !image.isErased(slot + WORD, recordSize - WORD));
    const sure = filled && active <= 3 && (finished.length > 1 || (active === 1 && odd < 2));
    return {
      offset: ring.offset,
      params: { pageSize: SECTOR_SIZE, pageCount: ring.pageCount, recordSize },
      assumed: [...ring.assumed, ...(finished.length > 1 ? [] : ['recordSize']), 'variant'],
      confidence: sure ? 'high' : 'low',
      score: 64 * finished.length,
      why: `${count(finished.length, 'record header')} in slots of ${recordSize} bytes, from ${image.at(finished[0])}.`,
    };
  });
}

function slotsOf(sector: number, size: number): Slots {
  return { from: sector, to: sector + SECTOR_SIZE, size };
}

/** Two bytes of each header are never programmed, so they are FF even after a torn erase; one bit may have flipped. */
function isSector(image: Image, sector: number, recordSize: number): boolean {
  const cleared = writtenSlots(image, slotsOf(sector, recordSize))
    .map((slot) => image.u16(slot + UNUSED_AT) ^ 0xffff)
    .filter(Boolean);
  return cleared.length === 0 || (cleared.length === 1 && (cleared[0] & (cleared[0] - 1)) === 0);
}
