import { count } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import { findAligned, isInside } from '../../../mechanisms/probing';
import type { Guess } from '../../../scheme';
import { keyOf, MARKS, PAGE_COUNT, PAGE_SIZE, pagesOf, RECORD_COUNT, RING, TAGS_AT, type Pic32Page } from './format';

const STATUSES = [MARKS.spare, MARKS.current, MARKS.closed].map((mark) => mark >>> 16);
const EXPIRED_BIT = 0x10;

export function probePic32(image: Image): Guess[] {
  const marked = new Set(findAligned(image, PAGE_SIZE, (offset) => hasHeader(image, offset)));
  const fits = (offset: number): boolean => isInside(image, offset, PAGE_COUNT * PAGE_SIZE);
  // A page that was being erased has no header, but the twelve bytes after it are never written.
  const fitness = (offset: number): number =>
    pagesOf(image, offset).reduce(
      (sum, { start }) => sum + (marked.has(start) ? 3 : Number(image.isFilled(start + 4, TAGS_AT - 4, 0xff))),
      0,
    );
  const guesses: Guess[] = [];
  for (const offset of marked) {
    const last = guesses.at(-1);
    if (last && offset < last.offset + PAGE_COUNT * PAGE_SIZE) continue;
    const starts = RING.all.map((page) => offset - page * PAGE_SIZE).filter(fits);
    const [start, rival] = starts.sort((a, b) => fitness(b) - fitness(a));
    if (!starts.length) continue;
    const pages = pagesOf(image, start).filter((page) => marked.has(page.start));
    const records = pages.reduce((sum, page) => sum + soundRecords(page), 0);
    const active = pages.some((page) => page.isActive);
    if (!active && !records) continue;
    guesses.push({
      offset: start,
      params: { variant: 'pic32' },
      assumed: [...(starts.length > 1 && fitness(rival) === fitness(start) ? ['base'] : []), 'cycleLimit'],
      confidence: records >= 4 || (active && pages.length === PAGE_COUNT) ? 'high' : 'low',
      score: 32 * pages.length + 6 * records,
      why: `${count(pages.length, 'page has', 'pages have')} a PIC32 header, with ${count(records, 'record')} whose checksum is right.`,
    });
  }
  return guesses;
}

function hasHeader(image: Image, offset: number): boolean {
  if (image.u32(offset) === 0xffffffff || !STATUSES.includes(image.u16(offset + 2) | EXPIRED_BIT)) return false;
  return image.isFilled(offset + 4, TAGS_AT - 4, 0xff);
}

/** None, unless they are most of the page's records: one in 64 is right by chance. */
function soundRecords(page: Pic32Page): number {
  const used = page.nextRecord();
  let sound = 0;
  for (let record = 0; record < used; record++) {
    if (page.tag(record) !== 0 && keyOf(page.tag(record)) < RECORD_COUNT && page.isSound(record)) sound++;
  }
  return 2 * sound > used ? sound : 0;
}
