import { count, formatSize } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import { findAligned } from '../../../mechanisms/probing';
import type { Guess } from '../../../scheme';
import { readList } from './format';
import { noteSetup } from './setup';

const ALIGNMENT = 256;
const LARGEST_PAGE = 256 * 1024;

/** Finds only the note's suggested codes and the default fields, in blocks of one size. */
export function probeNote(image: Image): Guess[] {
  const { bytes } = image;
  // With either ECC size an active status is zeros and then 0xFF, and a valid record's zeros follow.
  const isActive = (offset: number, eccSize: number): boolean =>
    bytes[offset + eccSize - 1] === 0xff &&
    image.isFilled(offset, (eccSize * 3) / 4, 0) &&
    bytes[offset + eccSize] === 0;
  return findAligned(image, ALIGNMENT, (offset) => isActive(offset, 4) || isActive(offset, 8)).flatMap(
    (offset) => guess(image, offset, isActive(offset, 4) ? 4 : 8) ?? [],
  );
}

function guess(image: Image, offset: number, eccSize: 4 | 8): Guess | undefined {
  const setup = noteSetup({ variant: 'note', eccSize }, []);
  const stateAt = (at: number): string => setup.blockStatus.read(image, at);
  for (
    let size = ALIGNMENT;
    size <= LARGEST_PAGE && offset + size <= image.bytes.length;
    size += Math.min(size, 16384)
  ) {
    const isSibling = (at: number): boolean =>
      at >= 0 &&
      at + size <= image.bytes.length &&
      (stateAt(at) === 'verified'
        ? image.isErased(at + eccSize, size - eccSize)
        : ['copy', 'active'].includes(stateAt(at)) && isList(at, size, stateAt(at) === 'copy' ? 0 : 1));
    if (!(isSibling(offset + size) || isSibling(offset - size)) || !isList(offset, size, 1)) continue;
    let [first, last] = [offset, offset];
    while (isSibling(first - size) && last - first < 16 * size) first -= size;
    while (isSibling(last + size) && last - first < 16 * size) last += size;
    const records = readList(image, setup, { offset, length: size }).entries.length;
    const pageCount = (last - first) / size + 1;
    return {
      offset: first,
      params: { variant: 'note', eccSize, pageSize: size, pageCount },
      assumed: [],
      confidence: records >= 3 ? 'high' : 'low',
      score: 32 * (pageCount + records),
      why:
        `${pageCount} blocks of ${formatSize(size)} from ${image.at(first)} have the statuses that the note suggests, ` +
        `and the active one lists ${count(records, 'record')}.`,
    };
  }
  return undefined;

  function isList(at: number, length: number, least: number): boolean {
    const { entries, free, overrun } = readList(image, setup, { offset: at, length });
    const odd = entries.filter(({ state, size }) => state !== 'valid' || !size).length;
    return !overrun && entries.length - odd >= Math.max(least, 2 * odd - 2) && image.isErased(free, at + length - free);
  }
}
