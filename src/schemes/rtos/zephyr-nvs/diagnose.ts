// Findings about the ring: which page the boot will write in, and what it will make of the next one.
import { equalBytes } from '../../../dump/bytes';
import { count, formatRange, listOf } from '../../../dump/words';
import type { Span } from '../../../flash/image';
import type { Finding } from '../../findings';
import { foldRepeats } from '../../mechanisms/repeats';
import type { History } from '../../store';
import { diagnoseGap, diagnoseParams, diagnoseSlots } from './diagnosePage';
import { FINDINGS } from './findings';
import type { ReadPage, SlotRecord } from './records';
import type { Sectors } from './sectors';

/** `head` is the write page. */
export function diagnose(sectors: Sectors, pages: ReadPage[], head: ReadPage, history: History): Finding[] {
  const next = pages[sectors.ring.next(head.number)];
  const allClosed = pages.every(({ closed }) => closed);
  const blocked = allClosed ? [allClosedFinding(sectors, pages)] : noEmptySlot(sectors, head);
  const foreign = foreignData(sectors, pages);
  if (foreign) return [...blocked, foreign];
  if (blocked.length && !allClosed) return blocked;

  const spareIsBlank = sectors.isBlank(next.number);
  const story = allClosed ? blocked : spareIsBlank ? noMarker(sectors, head, pages) : [dirtySpare(sectors, head, next)];
  // A page that is on its way to being erased is explained by the story, however it looks.
  const fading = allClosed ? undefined : head.hasMarker || !next.closed ? next : head;
  const inspected = pages.filter((page) => spareIsBlank || page !== fading);
  return [
    ...story,
    ...(allClosed ? [] : [...brokenRing(sectors, pages, head), ...diagnoseGap(sectors, head, spareIsBlank)]),
    ...inspected.flatMap((page) => foldRepeats(diagnoseSlots(sectors, page, head, history))),
    ...diagnoseParams(sectors, inspected),
  ];
}

function hasValidSlot({ records }: ReadPage): boolean {
  return records.some(({ valid }) => valid);
}

function currentOf({ records }: ReadPage): SlotRecord[] {
  return records.filter(({ status }) => status === 'current');
}

function idsOf(records: SlotRecord[]): string {
  return `${records.length === 1 ? 'id' : 'ids'} ${listOf(records.map(({ slot }) => String(slot.id)))}`;
}

function nameOf(sectors: Sectors, { number }: ReadPage): string {
  return `page ${number} at ${sectors.image.at(sectors.start(number))}`;
}

function slotSpan({ slotSize }: Sectors, offset: number): Span {
  return { offset, length: slotSize };
}

/** From the first byte that is not erased to the last. */
function dirtySpan({ image }: Sectors, start: number, length: number): Span & { range: string } {
  const offset = start + image.view(start, length).findIndex((byte) => byte !== image.erased[0]);
  const used = image.usedLength(offset, start + length - offset);
  return { offset, length: used, range: formatRange(image.base + offset, used) };
}

function allClosedFinding(sectors: Sectors, pages: ReadPage[]): Finding {
  const odd = pages.filter(({ number }) => sectors.closedAt(number) === undefined);
  const bad = odd.length ? `, ${odd.length} of them with other bytes than the driver writes` : '';
  const message = `All ${pages.length} close slots are programmed${bad}.`;
  return FINDINGS.report('all-closed', message, slotSpan(sectors, sectors.closeSlot(odd.at(0)?.number ?? 0)));
}

function noEmptySlot(sectors: Sectors, head: ReadPage): Finding[] {
  const offset = sectors.start(head.number);
  if (head.ends.slot >= offset) return [];
  const message = `The write page, ${nameOf(sectors, head)}, is open but has no empty slot.`;
  return [FINDINGS.report('no-empty-slot', message, { offset, length: sectors.setup.pageSize })];
}

/** Other than a first marker that was torn. */
function foreignData(sectors: Sectors, pages: ReadPage[]): Finding | undefined {
  const { image } = sectors;
  if (pages.some(hasValidSlot) || image.isErased(0, image.bytes.length)) return undefined;
  const span = dirtySpan(sectors, 0, image.bytes.length);
  if (span.offset >= sectors.firstSlot(0) && span.offset + span.length <= sectors.closeSlot(0)) return undefined;
  return FINDINGS.report('no-valid-slot', `There is data at ${span.range}, but no valid slot.`, span);
}

function noMarker(sectors: Sectors, head: ReadPage, pages: ReadPage[]): Finding[] {
  const previous = pages[sectors.ring.previous(head.number)];
  if (head.hasMarker) return [];
  if (head.records.length) {
    const message = `The write page, ${nameOf(sectors, head)}, has no valid GC-done marker.`;
    return [FINDINGS.report('no-marker', message, head.records[0])];
  }
  if (!previous.closed) return [];
  const message = `The driver closed ${nameOf(sectors, previous)}, but page ${head.number} has no slot.`;
  return [FINDINGS.report('page-change-interrupted', message, slotSpan(sectors, sectors.closeSlot(previous.number)))];
}

function dirtySpare(sectors: Sectors, head: ReadPage, next: ReadPage): Finding {
  const dirt = dirtySpan(sectors, sectors.start(next.number), sectors.setup.pageSize);
  const [writePage, spare] = [nameOf(sectors, head), nameOf(sectors, next)];
  if (head.hasMarker) {
    const message = `The write page, ${writePage}, has its marker, but ${spare} still holds data at ${dirt.range}.`;
    return FINDINGS.report(hasValidSlot(next) ? 'erase-interrupted' : 'spare-not-blank', message, dirt);
  }
  if (!next.closed && currentOf(next).length) {
    const message = `No close slot leads to ${spare}, which holds ${idsOf(currentOf(next))}; the boot takes ${writePage} for the write page.`;
    return FINDINGS.report('wrong-write-page', message, slotSpan(sectors, sectors.firstSlot(head.number)));
  }
  const originals = new Map(next.closed ? next.records.map(({ key, value }) => [key, value]) : []);
  const doomed = currentOf(head).filter(({ key, value }) => !equalBytes(value, originals.get(key)));
  if (doomed.length) {
    const message = `The write page, ${writePage}, has no marker and alone holds ${idsOf(doomed)}; ${spare} has data at ${dirt.range}.`;
    return FINDINGS.report(next.closed && hasValidSlot(next) ? 'victim-half-erased' : 'marker-lost', message, dirt);
  }
  if (!next.closed) {
    return FINDINGS.report('spare-not-blank', `The spare page, ${spare}, holds data at ${dirt.range}.`, dirt);
  }
  const message = `The driver was collecting ${spare}; ${count(currentOf(head).length, 'value')} had reached ${writePage}, which has no marker.`;
  return FINDINGS.report('collection-interrupted', message, slotSpan(sectors, sectors.closeSlot(next.number)));
}

/** The driver fills page 0 first and closes each page that it leaves, so there is no open page behind the write page. */
function brokenRing(sectors: Sectors, pages: ReadPage[], head: ReadPage): Finding[] {
  const { ring } = sectors;
  const reach = sectors.reach(head.number);
  const behind = ring.backFrom(head.number).slice(reach.length);
  if (behind.length < 2) return [];
  const gap = pages[behind[0]];
  const hidden = behind.flatMap((page) => currentOf(pages[page]));
  if (!hidden.length && reach.includes(0)) return [];
  const hides = hidden.length ? `, and miss ${idsOf(hidden)}` : '';
  const message = `Reads stop at ${nameOf(sectors, gap)}, which is ${sectors.isBlank(gap.number) ? 'blank' : 'open'} but should be closed${hides}.`;
  return [FINDINGS.report('ring-broken', message, slotSpan(sectors, sectors.closeSlot(gap.number)))];
}
