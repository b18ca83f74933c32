// Findings about the pages and the partition as a whole.
import { count, formatBytes, hex, listOf } from '../../../dump/words';
import type { Image, Span } from '../../../flash/image';
import type { Finding } from '../../findings';
import { foldRepeats } from '../../mechanisms/repeats';
import type { Blobs } from './blobs';
import { diagnoseEntries } from './diagnoseEntries';
import { diagnoseKeys } from './diagnoseKeys';
import { FINDINGS } from './findings';
import { BITMAP_AT, HEADER, PAGE_SIZE, pageChecksum, pageOf, SLOT_SIZE } from './page';
import type { Entry, ScannedPage } from './scan';

/** `pages` and `log`, their sound entries, are oldest first. */
export function diagnose(image: Image, pages: ScannedPage[], log: Entry[], blobs: Blobs): Finding[] {
  const used = pages.filter((page) => page.used);
  const victim = used.find(({ state }) => state === 'FREEING');
  const last = used.at(-1);
  const target = victim && last?.state === 'ACTIVE' ? last : undefined;
  const victimTorn = victim !== undefined && isPartlyErased(image, victim);
  const whole = [
    ...(victim ? [collection(image, victim, target, victimTorn)] : activePages(image, used)),
    ...pages.flatMap((page) => (page.used && !page.tooNew ? [] : unusablePage(image, page, used.length > 0))),
    ...(used.length === pages.length && !target ? [noFreePage(pages)] : []),
  ];
  // What a cut left half done in the two pages of a collection is told by the collection's own finding.
  const inspected = used.filter((page) => !(victimTorn && page === victim));
  const own = inspected.flatMap((page) => foldRepeats(diagnoseEntries(image, page, page === target)));
  const settled = victim ? log.filter(({ offset }) => pageOf(offset) !== pageOf(victim.offset)) : log;
  const across = diagnoseKeys(image, pages, settled, blobs, victim !== undefined);
  return [...foldRepeats(whole), ...own, ...foldRepeats(across)];
}

function headerOf({ offset }: ScannedPage): Span {
  return { offset, length: BITMAP_AT };
}

function nameOf(image: Image, { offset }: ScannedPage): string {
  return `page ${pageOf(offset)} at ${image.at(offset)}`;
}

function unusablePage(image: Image, page: ScannedPage, anyUsed: boolean): Finding[] {
  const { offset, entries } = page;
  const name = nameOf(image, page);
  if (page.tooNew) {
    const message = `The version byte of ${name} is ${hex(image.u8(offset + HEADER.version), 2)}; the driver knows 0xFF and 0xFE.`;
    return [FINDINGS.report('newer-version', message, { offset: offset + HEADER.version, length: 1 })];
  }
  const hidden = entries.filter(({ status }) => status === 'current' || status === 'internal');
  if (hidden.length) {
    const message = `The header of ${name} ${headerFault(image, page)}; the page holds ${count(hidden.length, 'live entry', 'live entries')}.`;
    return [FINDINGS.report('page-hidden', message, headerOf(page))];
  }
  const length = image.usedLength(offset, PAGE_SIZE);
  if (!length) return [];
  if (length <= BITMAP_AT) {
    return [FINDINGS.report('header-torn', `Only part of the header of ${name} is programmed.`, headerOf(page))];
  }
  const first = offset + image.view(offset, length).findIndex((byte) => byte !== 0xff);
  const span = { offset: first, length: offset + length - first };
  const message = `The driver counts ${name} as free, but it holds data from ${image.at(first)} on.`;
  return [FINDINGS.report(anyUsed ? 'free-page-not-blank' : 'no-nvs-page', message, span)];
}

function headerFault(image: Image, { offset, state }: ScannedPage): string {
  const [stored, computed] = [image.u32(offset + HEADER.crc), pageChecksum(image, offset)];
  return state === 'UNINITIALIZED' || stored === computed
    ? `has the state ${formatBytes(image.view(offset, 4))}`
    : `has the CRC ${hex(stored, 8)} where its bytes give ${hex(computed, 8)}`;
}

function noFreePage(pages: ScannedPage[]): Finding {
  return FINDINGS.report(
    'no-free-page',
    `The partition has ${count(pages.length, 'page')}, and each has a good header.`,
  );
}

/** A page is only collected once it has been filled, so a blank end was left by its erase. */
function isPartlyErased(image: Image, { offset, entries }: ScannedPage): boolean {
  const last = entries.at(-1);
  return !last || (!last.data && image.usedLength(offset, PAGE_SIZE) <= last.offset + last.length - SLOT_SIZE - offset);
}

function collection(image: Image, victim: ScannedPage, target: ScannedPage | undefined, torn: boolean): Finding {
  const live = (page?: ScannedPage): Entry[] =>
    page?.entries.filter(({ condition, flaw }) => condition === 'live' && !flaw) ?? [];
  const headerBytes = ({ offset }: Entry): string => image.view(offset, SLOT_SIZE).join();
  const originals = new Set(live(victim).map(headerBytes));
  const doomed = live(target).filter((entry) => !originals.has(headerBytes(entry)));
  const freeing = `The state of ${nameOf(image, victim)} is FREEING`;
  if (!target || !doomed.length) {
    const message = `${freeing}; ${live(target).length} of its ${count(originals.size, 'live entry', 'live entries')} had reached a new page.`;
    return FINDINGS.report('collection-interrupted', message, headerOf(victim));
  }
  const names = listOf(doomed.map(({ key, label }) => key ?? label ?? ''));
  const message = `${freeing}, so the boot erases ${nameOf(image, target)}, which alone holds ${names}.`;
  return FINDINGS.report(torn ? 'erase-spared-header' : 'false-freeing', message, headerOf(victim));
}

function activePages(image: Image, used: ScannedPage[]): Finding[] {
  const last = used.at(-1);
  const findings = used
    .filter((page) => page.state === 'ACTIVE' && page !== last)
    .map((page) => {
      const message = `The state of ${nameOf(image, page)} is ACTIVE, though a newer page follows it.`;
      return FINDINGS.report('several-active', message, headerOf(page));
    });
  if (last?.state !== 'FULL') return findings;
  return [
    ...findings,
    FINDINGS.report('no-active-page', `The newest is ${nameOf(image, last)}, which is FULL.`, headerOf(last)),
  ];
}
