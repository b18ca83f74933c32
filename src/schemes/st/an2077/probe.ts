// The example's one mark is 0x600D at the end of a sector. The rest of that sector must then agree with its status bits.
import { count, formatSize } from '../../../dump/words';
import { Image } from '../../../flash/image';
import { endsRank, likeliest, pageSizesAt, type Placement } from '../../mechanisms/placement';
import { findAligned, isInside } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { roomFor, Sector, VALID_MARK, WORD } from './format';
import { params, resolve, type Given } from './params';

const SMALLEST_SECTOR = 1024;
const USUAL_SECTOR = 8192;

type Pair = Placement & { given: Partial<Given>; written: number };

export function probe(image: Image): Guess[] {
  const isMarked = (end: number): boolean =>
    image.u32(end - WORD) === VALID_MARK || image.u32(end - WORD) === VALID_MARK * 0x10000 + 0xffff;
  const ends = findAligned(image, SMALLEST_SECTOR, (at) => isMarked(at + SMALLEST_SECTOR)).map(
    (at) => at + SMALLEST_SECTOR,
  );
  const guesses = new Map<number, Guess>();
  for (const end of ends) {
    const found = likeliest(pageSizesAt(image, end, SMALLEST_SECTOR).flatMap((size) => pairs(image, end, size, ends)));
    if (!found) continue;
    const [{ offset, pageSize, given, written }, open] = found;
    guesses.set(offset, {
      offset,
      params: given,
      assumed: [...open, 'maxCount1'],
      confidence: written ? 'high' : 'low',
      score: 32 + written,
      why: `A sector of ${formatSize(pageSize)} ends with 0x600D at ${image.at(end - WORD)}, and has ${count(written, 'data set')} with a status bit each.`,
    });
  }
  return [...guesses.values()];
}

function pairs(image: Image, end: number, pageSize: number, ends: number[]): Pair[] {
  const start = end - pageSize;
  const layout = start >= 0 ? layoutOf(new Image(image.view(start, pageSize), 0)) : undefined;
  if (!layout) return [];
  return [start + pageSize, start - pageSize].flatMap((other) => {
    const span = { offset: Math.min(start, other), length: 2 * pageSize };
    if (!isInside(image, span.offset, span.length)) return [];
    // The other sector is blank, or marked too, or has the few words of an interrupted transfer.
    const used = image.view(other, pageSize).reduce((sum, byte) => sum + Number(byte !== 0xff), 0);
    if (used > 4 * WORD && !ends.includes(other + pageSize)) return [];
    // With too large a size, the data sets would lie in the erased flash before the sector.
    const filled = !image.isErased(start, WORD);
    const usual = pageSize === USUAL_SECTOR;
    const rank =
      100 * layout.written + 60 * Number(filled) + (used ? 50 : 0) + endsRank(image, span) + 3 * Number(usual);
    return { ...span, ...layout, pageSize, rank };
  });
}

/** The first of the likely layouts that accounts for every programmed byte of the sector. */
function layoutOf(image: Image): Pick<Pair, 'given' | 'written'> | undefined {
  const pageSize = image.bytes.length;
  const markSize = image.u32(pageSize - WORD) === VALID_MARK ? 4 : 2;
  const defaults = params().parse({ pageSize, markSize });
  for (const statusOffset of [roomFor(defaults).sets * WORD, 0]) {
    for (const bitOrder of ['lsb-first', 'msb-first'] as const) {
      const setup = resolve({ ...defaults, statusOffset, bitOrder });
      const sector = new Sector(image, setup, 0);
      const written = sector.written(sector.capacity);
      const rest = new Uint8Array(image.bytes).fill(0xff, pageSize - WORD);
      // One more data set may be there without its bit.
      rest.fill(0xff, setup.dataOffset, sector.data(Math.min(written + Math.sign(written), sector.capacity)).offset);
      rest.fill(0xff, statusOffset, sector.statusWord(written + 31));
      const stray = Array.from({ length: -written & 31 }, (_, i) => sector.isUnused(written + i)).includes(false);
      if (stray || rest.some((byte) => byte !== 0xff)) continue;
      const counts = written > setup.maxCount1 && { maxCount1: sector.capacity };
      return { given: { pageSize, markSize, statusOffset, bitOrder, ...counts }, written };
    }
  }
  return undefined;
}
