// The 64-bit tags are unlike anything else. A block has one at its start, or, if that is damaged, on its first record.
import { count, formatSize } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { endsRank, likeliest, pageSizesAt, type Placement } from '../../mechanisms/placement';
import { findAligned, isInside } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { BLOCK_HEADER, DOUBLEWORD, Format, type Revision } from './format';

const SMALLEST_BLOCK = 512;
const USUAL_BLOCK = 16384;
const BLOCKS: Record<Revision, number> = { rev1: 2, rev2: 4 };

type Store = Placement & { variant: Revision; records: number };

export function probe(image: Image): Guess[] {
  const formats = { rev1: new Format({ variant: 'rev1' }), rev2: new Format({ variant: 'rev2' }) };
  const { blockTags } = formats.rev1;
  const starts = findAligned(image, SMALLEST_BLOCK, (at) => {
    if (image.u32(at + DOUBLEWORD) !== 0xffffffff || image.u8(at) === 0xff) return false;
    const tag = blockTags.read(image, at);
    if (tag === 'ACTIVE' || tag === 'INVALID') return true;
    // The end of a value can look like a header too, but then it follows other records.
    return hasTag(image, formats.rev1, at + BLOCK_HEADER) && (image.base + at) % USUAL_BLOCK === 0;
  });

  const guesses: Guess[] = [];
  let covered = 0;
  for (const block of starts) {
    if (block < covered) continue;
    // Where rev2 has size and id, rev1 has four erased bytes.
    const variant = image.u32(block + BLOCK_HEADER + DOUBLEWORD) === 0xffffffff ? 'rev1' : 'rev2';
    const sizes = pageSizesAt(image, block, SMALLEST_BLOCK);
    const found = likeliest(sizes.flatMap((size) => placements(image, formats[variant], variant, block, size)));
    if (!found) continue;
    const [{ offset, length, pageSize, records }, open] = found;
    covered = offset + length;
    const tag = blockTags.read(image, block);
    guesses.push({
      offset,
      params: { pageSize, pageCount: length / pageSize, variant },
      assumed: [...open, ...(records ? [] : ['variant'])],
      confidence: 'high',
      score: 64 + 64 * records,
      why: `A block of ${formatSize(pageSize)} at ${image.at(block)} is tagged ${tag}, and the store has ${count(records, 'tagged record')}.`,
    });
  }
  return guesses;
}

function hasTag(image: Image, format: Format, at: number): boolean {
  const tag = format.recordTags.read(image, at);
  return tag !== 'ERASED' && tag !== 'OTHER';
}

function placements(image: Image, format: Format, variant: Revision, block: number, pageSize: number): Store[] {
  const blockCount = BLOCKS[variant];
  const stores: Store[] = [];
  for (let before = 0; before < blockCount; before++) {
    const span = { offset: block - before * pageSize, length: blockCount * pageSize };
    if (!isInside(image, span.offset, span.length)) continue;
    const blocks = Array.from({ length: blockCount }, (_, i) =>
      recordsIn(image, format, span.offset + i * pageSize, pageSize),
    );
    if (blocks.includes(undefined)) continue;
    const records = blocks.reduce((sum: number, found = 0) => sum + found, 0);
    const rank = 100 * records + (pageSize === USUAL_BLOCK ? 6 : 0) + endsRank(image, span);
    // Blocks are used in rising order, so a blank one is more likely above than below.
    stores.push({ ...span, pageSize, variant, records, rank: rank - before });
  }
  return stores;
}

/** Undefined unless these bytes can be one whole block. */
function recordsIn(image: Image, format: Format, block: number, pageSize: number): number | undefined {
  let [records, junk, end] = [0, 0, block];
  let swallows = false;
  format.walk(image, block, pageSize, (at, tag, step) => {
    if (tag !== 'OTHER') [records, end] = [records + 1, at + step];
    else if (!image.isFilled(at, DOUBLEWORD, 0)) junk++;
    swallows ||= tag === 'OTHER' && format.blockTags.read(image, at) !== 'OTHER';
  });
  const isCut = hasTag(image, format, Math.max(end, block + pageSize));
  const endsBlank = image.isErased(block + pageSize - BLOCK_HEADER, BLOCK_HEADER);
  return swallows || isCut || junk > 32 + records || !(records || endsBlank) ? undefined : records;
}
