// The note's Scheme 2: a marker on each live page, then elements of a header word and one to four words of data.
import { uintBytes, type Endian } from '../../../../dump/bytes';
import type { Image } from '../../../../flash/image';
import { ERASED_WORD, WORD } from '../format';

export interface LogSetup {
  pageSize: number;
  pageCount: number;
  endian: Endian;
  idShift: number;
  lengthShift: number;
  lengthCodes: number[];
  spareBits: 'zeros' | 'ones' | 'any';
  pageHeader: { size: number; value: number };
  endMarker: number;
  writeOrder: 'header-first' | 'data-first';
}

export interface Element {
  offset: number;
  header: number;
  id: number;
  /** Bytes of data that the header claims. */
  size: number;
  /** Whether the driver could have written the header here. */
  sound: boolean;
  /** Whether it ends within its page. */
  fits: boolean;
}

export interface LogPage {
  index: number;
  offset: number;
  marker: 'marked' | 'erased' | 'invalid';
  blank: boolean;
  elements: Element[];
  /** Where the elements end. */
  end: number;
  /** Whether the walk goes on in the next page: after an end marker, or at the page's very end. */
  closed: boolean;
}

export function spareMask({ idShift, lengthShift }: LogSetup): number {
  return ERASED_WORD ^ (0xff << idShift) ^ (3 << lengthShift);
}

export function headerWord(setup: LogSetup, id: number, size: number): number {
  const spare = setup.spareBits === 'ones' ? spareMask(setup) : 0;
  return (id << setup.idShift) | (setup.lengthCodes.indexOf(size / WORD) << setup.lengthShift) | spare;
}

export function readHeader(setup: LogSetup, header: number): Pick<Element, 'id' | 'size' | 'sound'> {
  const id = (header >> setup.idShift) & 0xff;
  const size = setup.lengthCodes[(header >> setup.lengthShift) & 3] * WORD;
  return { id, size, sound: id > 0 && (setup.spareBits === 'any' || header === headerWord(setup, id, size)) };
}

export function markerBytes({ pageHeader, endian }: LogSetup): Uint8Array {
  return uintBytes(pageHeader.value, pageHeader.size, endian);
}

/** The most pages that the log may take; the rest are for its compaction. */
export function mostLogPages({ pageCount }: LogSetup): number {
  return Math.floor(pageCount / 2);
}

export function readPages(image: Image, setup: LogSetup): LogPage[] {
  return Array.from({ length: setup.pageCount }, (_, index) => readPage(image, setup, index));
}

function readPage(image: Image, setup: LogSetup, index: number): LogPage {
  const { pageSize, pageHeader, endian, endMarker } = setup;
  const offset = index * pageSize;
  const limit = offset + pageSize;
  const elements: Element[] = [];
  let end = offset + pageHeader.size;
  while (end < limit) {
    const header = image.u16(end, endian);
    if (header === ERASED_WORD || header === endMarker) break;
    const { id, size, sound } = readHeader(setup, header);
    const fits = end + WORD + size <= limit;
    elements.push({ offset: end, header, id, size, sound: sound && fits, fits });
    end = Math.min(end + WORD + size, limit);
  }
  const marked = image.uint(offset, pageHeader.size, endian) === pageHeader.value;
  const marker = marked ? 'marked' : image.isErased(offset, pageHeader.size) ? 'erased' : 'invalid';
  const closed = end === limit || image.u16(end, endian) === endMarker;
  return { index, offset, marker, blank: image.isErased(offset, pageSize), elements, end, closed };
}

/** Some of the pages, in the order of the ring from the first of their run. */
export function inLogOrder(some: LogPage[], pageCount: number): LogPage[] {
  const byIndex = new Map(some.map((page) => [page.index, page]));
  const before = ({ index }: LogPage): LogPage | undefined => byIndex.get((index + pageCount - 1) % pageCount);
  const first = some.find((page) => !before(page)) ?? some.find((page) => !before(page)?.closed) ?? some[0];
  const distance = ({ index }: LogPage): number => (index - first.index + pageCount) % pageCount;
  return some.toSorted((a, b) => distance(a) - distance(b));
}

/** The pages that a walk of the log passes through: it stops in the first that is not closed. */
export function walk(ordered: LogPage[]): LogPage[] {
  const last = ordered.findIndex((page) => !page.closed);
  return last < 0 ? ordered : ordered.slice(0, last + 1);
}

/** The last element of each number, in the order in which the numbers first appear. */
export function latestElements(log: LogPage[]): Map<number, Element> {
  const latest = new Map<number, Element>();
  for (const page of log) for (const one of page.elements) if (one.fits && one.id) latest.set(one.id, one);
  return latest;
}
