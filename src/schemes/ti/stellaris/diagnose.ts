import { count, formatBytes, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { placeOf } from '../../mechanisms/wording';
import type { Page, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import type { Header, Setup } from './format';
import { firstFree, HEADER_SIZE, keyAt, lastUsed, mismatchedPredecessor, SKIPPED_KEY, USED_AT, WORD } from './format';

export type CountedPage = Page & Header;

export function diagnose(image: Image, pages: CountedPage[], setup: Setup): Finding[] {
  const active = pages.filter(({ status }) => status === 'Active');
  const current = active.length === 1 ? active[0] : active.length === 2 ? active.find(({ full }) => full) : undefined;
  const next = current?.full ? pages[(current.index + 1) % pages.length] : undefined;
  return [
    ...(active.length ? [] : noActiveFindings(image, pages)),
    ...(active.length === 1 ? counterFindings(image, pages, active[0]) : []),
    ...(active.length > 1 ? [severalActive(image, active, current, next)] : []),
    ...pages.flatMap((page) => spareFindings(image, page, page === next)),
    ...(current && active.length === 1 ? gapFindings(image, current) : []),
    ...(current ? entryFindings(image, current, setup) : []),
  ];
}

function entries(page: CountedPage): string {
  return count(page.records.length, 'entry', 'entries');
}

function noActiveFindings(image: Image, pages: CountedPage[]): Finding[] {
  const used = lastUsed(pages);
  if (!used) return [];
  const message = `No page is Active. ${placeOf(image, used)} is Used, with counter ${used.counter} and ${entries(used)}.`;
  return [FINDINGS.report(used.counter ? 'no-active-page' : 'first-page-retired', message, used.fields[1])];
}

function counterFindings(image: Image, pages: CountedPage[], active: CountedPage): Finding[] {
  const before = mismatchedPredecessor(pages, active);
  if (!before) return [];
  const message =
    `${placeOf(image, active)} is Active with counter ${active.counter}, ` +
    `but the Used ${before.name.toLowerCase()} before it has counter ${before.counter}.`;
  return [FINDINGS.report('counter-mismatch', message, active.fields[0])];
}

function severalActive(image: Image, active: CountedPage[], current?: CountedPage, next?: CountedPage): Finding {
  const all = listOf(active.map((page) => `${page.index} at ${image.at(page.offset)} (counter ${page.counter})`));
  const other = active.find((page) => page !== current) ?? active[0];
  if (!current) {
    const name = active.length > 2 ? 'too-many-active' : 'two-active-none-full';
    return FINDINGS.report(name, `Pages ${all} are Active.`, other.fields[0]);
  }
  const message = `Pages ${all} are Active; the boot takes ${current.name.toLowerCase()}, the first that is full.`;
  if (other === next && !other.full) return FINDINGS.report('swap-unfinished', message, other.fields[0]);
  return FINDINGS.report(other.counter > current.counter ? 'stale-page-wins' : 'two-active', message, other.fields[0]);
}

function spareFindings(image: Image, page: CountedPage, swapsHere: boolean): Finding[] {
  const where = placeOf(image, page);
  if (page.status === 'invalid') {
    const message = `${where} has no counter, but its used word is ${hex(image.u32(page.offset + USED_AT), 8)}.`;
    return [FINDINGS.report('bad-header', message, page.fields[1])];
  }
  if (page.status !== 'Erased' || !page.records.length) return [];
  const message = `${where} has no counter, but holds ${entries(page)}.`;
  return [FINDINGS.report(swapsHere ? 'swap-interrupted' : 'spare-not-blank', message, page.records[0])];
}

function gapFindings(image: Image, page: CountedPage): Finding[] {
  const gap = firstFree(image, page.offset, page.length);
  const hidden = page.records.filter(({ offset }) => offset > gap);
  if (!hidden.length) return [];
  const message = `The entry at ${image.at(gap)} is erased, and hides ${count(hidden.length, 'later entry', 'later entries')}.`;
  return [FINDINGS.report('gap', message, { offset: gap, length: WORD })];
}

function entryFindings(image: Image, page: CountedPage, { variant, keyLimit }: Setup): Finding[] {
  const keyOf = ({ offset }: StoreRecord): number => keyAt(image, offset, variant);
  const illegal = page.records.filter((entry) => keyOf(entry) >= keyLimit);
  const fatal = illegal.filter((entry) => keyOf(entry) !== SKIPPED_KEY);
  const torn = page.records.filter((entry) =>
    keyOf(entry) >= keyLimit ? keyOf(entry) === SKIPPED_KEY : variant === 'id8' && image.u8(entry.offset + 2),
  );
  const dropped = page.records.filter(({ key, status }) => key === String(SKIPPED_KEY) && status === 'current');
  const show = (entry: StoreRecord): string =>
    `The entry at ${image.at(entry.offset)} is ${formatBytes(image.view(entry.offset, WORD))}, which reads as key ${keyOf(entry)}.`;
  const findings = [
    ...reportFirst(FINDINGS, 'key-overruns-swap', fatal, show),
    ...reportFirst(FINDINGS, 'key-dropped-by-swap', dropped, show),
    ...reportFirst(FINDINGS, 'entry-torn', torn, show),
  ];
  const keys = new Set(page.records.map(keyOf).filter((key) => key !== SKIPPED_KEY));
  if (keys.size < (page.length - HEADER_SIZE) / WORD) return findings;
  const message = `${placeOf(image, page)} holds ${count(keys.size, 'key')}, one in each of its entries.`;
  return [...findings, FINDINGS.report('too-many-keys', message, page.fields[0])];
}
