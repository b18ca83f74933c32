import type { Image } from '../../../flash/image';
import { newestWins, setAside } from '../../mechanisms/history';
import type { Page, PageRole, Store } from '../../store';
import { diagnose } from './diagnose';
import type { Setup } from './format';
import { closeSlotFields, readPage, type ReadPage, type SlotRecord } from './records';
import { Sectors } from './sectors';
import { nameSettings } from './settings';

export function decode(image: Image, setup: Setup): Store {
  const sectors = new Sectors(image, setup);
  const { ring } = sectors;
  const pages = ring.all.map((page) => readPage(sectors, page));
  const head = pages[sectors.writePage() ?? likelyWritePage(sectors, pages)];
  const next = pages[ring.next(head.number)];
  if (next.closed && !head.hasMarker) discardBlankedCopies(image, head, next);
  const history = newestWins(ring.from(next.number).flatMap((page) => pages[page].records));
  // Whatever the marker says has been copied is obsolete; a cut erase may have taken the delete that proves it.
  if (next.closed && head.hasMarker && !head.closed) setAside(next.records, 'superseded');
  nameSettings(history);
  return {
    pages: pages.map((page) => toPage(sectors, page, head, next)),
    history,
    findings: diagnose(sectors, pages, head, history),
  };
}

/** When every page counts as closed, the ones that were not closed by the driver tell where the ring ends. */
function likelyWritePage(sectors: Sectors, pages: ReadPage[]): number {
  const isGood = (page: number): boolean => sectors.closedAt(page) !== undefined;
  const unclosed = pages.filter(({ number, records }) => !isGood(number) && records.some(({ valid }) => valid));
  return (unclosed.find(({ number }) => isGood(sectors.ring.previous(number))) ?? unclosed.at(0))?.number ?? 0;
}

/** The boot erases an unfinished copy; if that is cut, a slot can stay valid while its value fades towards blank. */
function discardBlankedCopies(image: Image, copies: ReadPage, originals: ReadPage): void {
  const newest = new Map(originals.records.map((record) => [record.key, record.value]));
  const [erased] = image.erased;
  const isFaded = ({ key, value }: SlotRecord): boolean => {
    const original = newest.get(key);
    if (!value || value.length !== original?.length) return false;
    const onlyErased = value.every((byte, i) => ((byte ^ erased) & ~(original[i] ^ erased)) === 0);
    return onlyErased && value.some((byte, i) => byte !== original[i]);
  };
  for (const record of copies.records.filter(isFaded)) record.status = 'incomplete';
}

function toPage(sectors: Sectors, page: ReadPage, head: ReadPage, next: ReadPage): Page {
  const { number, closed, records, ends } = page;
  const length = sectors.setup.pageSize;
  const blank = sectors.isBlank(number);
  const free = blank ? length : closed ? 0 : Math.max(ends.slot + sectors.slotSize - ends.data, 0);
  return {
    name: `Page ${number}`,
    offset: sectors.start(number),
    length,
    status: blank ? 'erased' : closed ? 'closed' : 'open',
    role: blank ? 'spare' : roleOf(page, head, next),
    used: length - free,
    fields: closeSlotFields(sectors, number),
    records,
  };
}

function roleOf(page: ReadPage, head: ReadPage, next: ReadPage): PageRole {
  if (!page.records.some(({ valid }) => valid)) return page === head && next.closed ? 'receiving' : 'damaged';
  if (page === head) return next.closed && !head.hasMarker ? 'receiving' : 'live';
  return page === next && (head.hasMarker || next.closed) ? 'retired' : 'live';
}
