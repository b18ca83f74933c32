import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { placeRing } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { highestRanked, probeSectors, runAround, sumOf } from '../rings';
import { SECTOR_SIZE } from '../sectors';
import { HEADER, WORD } from './format';

/** TI's sizes come first, and a smaller one before a larger, for a lone record that fits several. */
const RECORD_SIZES = [64, 128, 256, 512, 1024, 32, 16];
const UNUSED_AT = 4;

export function probe(image: Image): Guess[] {
  const isFinished = (slot: number): boolean =>
    image.u32(slot + UNUSED_AT) === 0xffff && HEADER.read(image, slot) !== 'invalid';
  return probeSectors(image, isFinished, (anchor) => {
    const options = RECORD_SIZES.flatMap((recordSize) => {
      const run = runAround(image, anchor, SECTOR_SIZE, (offset) => isSector(image, offset, recordSize));
      const ring = run && placeRing(run, SECTOR_SIZE, 2);
      if (!run || !ring) return [];
      const slots = run.marked.flatMap((offset) => slotsOf(offset, recordSize));
      const written = slotsOf(anchor, recordSize).filter((slot) => !image.isErased(slot, recordSize));
      const strays = sumOf(written, (slot) => !isFinished(slot));
      const gaps = (Math.max(...written) - anchor) / recordSize + 1 - written.length;
      const records = sumOf(slots, isFinished);
      const active = sumOf(slots, (slot) => HEADER.read(image, slot) === 'Active');
      return { recordSize, ring, records, active, rank: [records, -gaps, -strays] };
    });
    const best = highestRanked(options);
    if (!best) return undefined;
    const { recordSize, ring, records, active } = best;
    // The Active header is also a common bit mask, but a store holds few of them and data in between.
    const sure = active <= 3 && (active > 0 || records > 1) && !image.isErased(anchor + WORD, recordSize - WORD);
    return {
      offset: ring.offset,
      params: { pageSize: SECTOR_SIZE, pageCount: ring.pageCount, recordSize },
      assumed: [...ring.assumed, ...(records > 1 ? [] : ['recordSize']), 'variant'],
      confidence: sure ? 'high' : 'low',
      score: 64 * records,
      why: `${count(records, 'record header')} in slots of ${recordSize} bytes, one of them at ${image.at(anchor)}.`,
    };
  });
}

function slotsOf(sector: number, recordSize: number): number[] {
  return Array.from({ length: SECTOR_SIZE / recordSize }, (_, slot) => sector + slot * recordSize);
}

/** Two bytes of each header are never programmed, so they are FF even after a torn erase; one bit may have flipped. */
function isSector(image: Image, offset: number, recordSize: number): boolean {
  const cleared = slotsOf(offset, recordSize)
    .map((slot) => image.u16(slot + UNUSED_AT) ^ 0xffff)
    .filter(Boolean);
  return cleared.length === 0 || (cleared.length === 1 && (cleared[0] & (cleared[0] - 1)) === 0);
}
