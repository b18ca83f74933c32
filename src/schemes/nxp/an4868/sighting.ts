// For the probe: what the bytes at one address say about a page.
import { roundUp } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { isFaded } from '../../mechanisms/probing';
import { BLANK, COMPLETE, DELETED, Format, HEADER, LAST_ID, MARK, statusOf, type HeaderWord } from './format';

export const ALIGNMENT = 256;
const ECC_SIZES = [4, 8, 16, 32];
/** With any of those, the erase count has ended by here. */
const LAST_COUNT_END = 36;

/** A header, the records that follow it in good order, and the blank flash after them. */
export interface Sighting {
  offset: number;
  format: Format;
  records: number;
  used: number;
  /** Up to the end of the blank flash after the records. */
  blank: number;
  /** Up to the next other data, past what a cut erase may have left. */
  extent: number;
}

interface Reading {
  format: Format;
  records: number;
  /** Where the last record ends. */
  end: number;
  fit: number;
}

/** Each ECC size puts the erase count and the first record elsewhere. 0 if no header is here. */
export function eccSizeAt(image: Image, offset: number): number {
  const { bytes } = image;
  if (bytes[offset + 2] !== 0xff || bytes[offset + 3] !== 0xff) return 0;
  if (image.isErased(offset, LAST_COUNT_END)) return 0;
  return ECC_SIZES.find((eccSize) => isHeader(image, offset, eccSize)) ?? 0;
}

/** Marks may be torn. A page with an odd dead word or no erase count needs a first record to vouch for it. */
function isHeader(image: Image, offset: number, eccSize: number): boolean {
  const wordAt = (word: HeaderWord): number => offset + HEADER[word] * eccSize;
  for (let unit = 0; unit < 4; unit++) if (!image.isErased(offset + unit * eccSize + 4, eccSize - 4)) return false;
  if (!image.isErased(wordAt('copyDone') + 2, 2)) return false;
  if (image.isErased(wordAt('dead'), 4) && !image.isErased(wordAt('eraseCount'), 4)) return true;
  const isMarked = (word: HeaderWord): boolean => image.u32(wordAt(word), 'big') === MARK;
  const first = offset + 4 * eccSize;
  if (statusOf(image, first) === COMPLETE) return isMarked('active') || isMarked('dead');
  return isMarked('dead') && image.u16(wordAt('eraseCount')) === 0 && image.isErased(first, 4 * eccSize);
}

export function sight(image: Image, offset: number, limit: number): Sighting {
  const eccSize = eccSizeAt(image, offset);
  const first = offset + 4 * eccSize;
  const { format, records, end } = [new Format(eccSize), ...fixedFormats(image, eccSize, first, limit)]
    .map((one) => follow(image, one, first, limit))
    .reduce((a, b) => (b.fit > a.fit ? b : a));
  const reach = (from: number, isOwn: (block: number) => boolean): number => {
    let block = from;
    while (block + ALIGNMENT <= limit && (image.isErased(block, ALIGNMENT) || isOwn(block))) block += ALIGNMENT;
    return block;
  };
  const blank = reach(offset + roundUp(end - offset, ALIGNMENT), () => false);
  const extent = reach(blank, (block) => isFaded(image, block, ALIGNMENT) || holdsRecords(image, format, block));
  return { offset, format, records, used: end - offset, blank: blank - offset, extent: extent - offset };
}

/** Whether a block of `ALIGNMENT` bytes has the status of a complete record, in an ECC unit of its own. */
export function holdsRecords(image: Image, { eccSize, statusSize }: Format, block: number): boolean {
  let found = 0;
  for (let at = block; at < block + ALIGNMENT; at += eccSize) {
    if (statusOf(image, at) === COMPLETE && image.isErased(at + 4, statusSize - 4)) found++;
  }
  return found > Number(eccSize === 4);
}

/** Reads records in one format for as long as that goes well. */
function follow(image: Image, format: Format, first: number, limit: number): Reading {
  const variable = new Format(format.eccSize);
  const reading = { format, records: 0, end: first, fit: 0 };
  for (let at = first, misses = 0; misses < 3;) {
    const next = at + format.recordLength(format.size(image, at));
    if (next > limit) break;
    const blank = image.isErased(at, format.headSize);
    if (isRecord(image, format, at)) {
      // A wrong fixed length hits a status now and then, and a record that gives its own length is no proof of it.
      const sized = format.dataSize && statusOf(image, at + variable.step(image, at)) === COMPLETE;
      reading.fit += (sized ? 0 : 1) - misses;
      reading.records++;
      reading.end = next;
      misses = 0;
    } else if (!blank && !misses && statusOf(image, at) === BLANK) {
      // Its size may be torn, and lead far beyond what was written.
      reading.end = at + (image.isErased(next, format.headSize) ? image.usedLength(at, next - at) : format.headSize);
    } else if (blank && !format.dataSize) break;
    else misses++;
    at = next;
  }
  return reading;
}

function isRecord(image: Image, format: Format, at: number): boolean {
  const status = statusOf(image, at);
  const last = format.valueSpans(image, at).at(-1);
  if (!last || (status !== COMPLETE && status !== DELETED) || format.id(image, at) > LAST_ID) return false;
  const padding = Math.max(last.offset + last.length, at + format.dataAt);
  if (status === DELETED && image.isFilled(at, format.headSize, 0)) return false;
  return image.isErased(padding, at + format.step(image, at) - padding);
}

/** Fixed records as long as the way to each of the next few statuses, or to the blank space after a lone record. */
function fixedFormats(image: Image, eccSize: number, first: number, limit: number): Format[] {
  const shape = new Format(eccSize, 1);
  const reach = Math.min(limit - first, 4096);
  const lengths: number[] = [];
  for (let length = shape.headSize; length < reach && lengths.length < 3; length += eccSize) {
    if (statusOf(image, first + length) === COMPLETE || statusOf(image, first + length) === DELETED)
      lengths.push(length);
    else if (image.isErased(first + length, 64)) return [...lengths, length].map(fixedFormat);
  }
  return lengths.map(fixedFormat);

  function fixedFormat(length: number): Format {
    return new Format(eccSize, shape.largestValue(length));
  }
}
