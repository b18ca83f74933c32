import { count, formatBytes, listOf } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import type { Finding } from '../../../findings';
import { reportFirst } from '../../../mechanisms/repeats';
import { placeOf } from '../../../mechanisms/wording';
import type { Page } from '../../../store';
import { FINDINGS } from '../findings';
import { type BlockState, type Entry, type List, type RecordState, type Setup } from './format';

export type Block = Page & { status: BlockState };

/** `kept` is the survivor of two active blocks. */
export function diagnose(
  image: Image,
  setup: Setup,
  pages: Block[],
  lists: List[],
  kept: Block | undefined,
): Finding[] {
  return [
    ...swapFindings(image, pages, kept),
    ...pages.flatMap((page) => blockFindings(image, setup, page)),
    ...pages.flatMap((page, index) => (page.status === 'active' ? listFindings(image, page, lists[index]) : [])),
  ];
}

function swapFindings(image: Image, pages: Block[], kept: Block | undefined): Finding[] {
  const states = `The pages are ${listOf(
    pages.map(({ status }) => status),
    8,
  )}`;
  const find = (state: BlockState): Block | undefined => pages.find(({ status }) => status === state);
  const [active, copy, erased] = [find('active'), find('copy'), find('erased')];
  const holder = pages.find(({ records }) => records.length);
  if (!active) {
    if (holder) return [FINDINGS.report('active-mark-missing', `${states}.`, holder.fields[0])];
    const begun = pages.some(({ used }) => used);
    return begun
      ? [FINDINGS.report('format-interrupted', `${states}, and none holds a record.`, pages[0].fields[0])]
      : [];
  }
  if (pages.some((page) => page !== active && page.status === 'active')) {
    if (!kept)
      return [FINDINGS.report('active-pages-odd', `${states}, and none is plainly the newest.`, active.fields[0])];
    return [
      FINDINGS.report('transfer-unfinished', `${states}; the newer lies at ${image.at(kept.offset)}.`, kept.fields[0]),
    ];
  }
  if (copy) {
    const message = `${states}; ${count(copy.records.length, 'record')} had reached ${image.at(copy.offset)}.`;
    return [FINDINGS.report('transfer-interrupted', message, copy.fields[0])];
  }
  if (!erased) return [];
  return [
    FINDINGS.report('transfer-unfinished', `${states}; ${image.at(erased.offset)} is not verified.`, erased.fields[0]),
  ];
}

function blockFindings(image: Image, { eccSize }: Setup, page: Block): Finding[] {
  const where = placeOf(image, page);
  if (page.status === 'verified' && !image.isErased(page.offset + eccSize, page.length - eccSize)) {
    return [FINDINGS.report('spare-not-blank', `${where} is marked verified, but is not blank.`, page.fields[0])];
  }
  if (page.status !== 'illegal') return [];
  const name = page.records.some(({ status }) => status === 'current') ? 'active-mark-missing' : 'page-unusable';
  return [
    FINDINGS.report(name, `${where} has the status ${formatBytes(image.view(page.offset, eccSize))}.`, page.fields[0]),
  ];
}

function listFindings(image: Image, page: Block, { entries, free, overrun }: List): Finding[] {
  const inState = (state: RecordState): Entry[] => entries.filter((entry) => entry.state === state);
  const findings = [
    ...reportFirst(
      FINDINGS,
      'record-unfinished',
      inState('invalid'),
      ({ offset }) => `The record at ${image.at(offset)} is marked invalid.`,
    ),
    ...reportFirst(
      FINDINGS,
      'bad-status',
      inState('illegal'),
      ({ offset }) => `The record at ${image.at(offset)} has an illegal status.`,
    ),
  ];
  const rest = { offset: free, length: image.usedLength(free, page.offset + page.length - free) };
  if (overrun) {
    const message = `The record at ${image.at(overrun.offset)} gives its size as ${overrun.size} bytes.`;
    findings.unshift(FINDINGS.report('size-too-large', message, { offset: overrun.offset, length: 1 }));
  } else if (rest.length) {
    const message = `The list ends at ${image.at(free)}, but there is data up to ${image.at(free + rest.length - 1)}.`;
    findings.push(FINDINGS.report('free-space-not-blank', message, rest));
  }
  return findings;
}
