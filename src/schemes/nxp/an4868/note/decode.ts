import { count, formatBytes, listOf } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import type { Finding } from '../../../findings';
import { bytesField, field } from '../../../mechanisms/fields';
import { newestWins } from '../../../mechanisms/history';
import { reportFirst } from '../../../mechanisms/repeats';
import { placeOf } from '../../../mechanisms/wording';
import type { Page, PageRole, RecordStatus, Store, StoreRecord } from '../../../store';
import { FINDINGS } from '../findings';
import { readList, survivor, type BlockState, type Entry, type List, type RecordState, type Setup } from './format';

type Block = Page & { status: BlockState };

const ROLES: Record<BlockState, PageRole> = {
  erased: 'spare',
  verified: 'spare',
  copy: 'receiving',
  active: 'live',
  illegal: 'damaged',
};
/** A copy holds nothing that its original lacks. */
const OLDEST_FIRST: BlockState[] = ['erased', 'verified', 'illegal', 'copy', 'active'];
const STATUSES: Record<RecordState, RecordStatus> = {
  valid: 'current',
  invalid: 'incomplete',
  illegal: 'corrupt',
  empty: 'corrupt',
};

export function decode(image: Image, setup: Setup): Store {
  const lists = setup.pages.map((page) => readList(image, setup, page));
  const pages = lists.map((list, index) => decodePage(image, setup, index, list));
  const active = pages.flatMap(({ status }, index) => (status === 'active' ? [index] : []));
  const kept = pages[survivor(image, setup, active) ?? -1];
  const rank = (page: Block): number => OLDEST_FIRST.indexOf(page.status) + Number(page === kept);
  const history = newestWins(pages.toSorted((a, b) => rank(a) - rank(b)).flatMap((page) => page.records));
  const findings = [
    ...swapFindings(image, pages, kept),
    ...pages.flatMap((page) => blockFindings(image, setup, page)),
    ...active.flatMap((index) => listFindings(image, pages[index], lists[index])),
  ];
  return { pages, history, findings };
}

function decodePage(image: Image, setup: Setup, index: number, { entries, free }: List): Block {
  const page = setup.pages[index];
  const status = setup.blockStatus.read(image, page.offset);
  return {
    ...page,
    name: `Page ${index}`,
    status,
    role: ROLES[status],
    used: status === 'erased' && !entries.length ? 0 : free - page.offset,
    fields: [setup.blockStatus.field(image, 'block status', page.offset)],
    records: entries.map((entry) => decodeRecord(image, setup, entry)),
  };
}

function decodeRecord(image: Image, setup: Setup, { offset, length, state, id, size }: Entry): StoreRecord {
  const { recordStatus, idAt, idSize, lengthAt, lengthSize, dataAt } = setup;
  const keyed = state === 'valid' || !image.isErased(offset + idAt, idSize);
  return {
    offset,
    length,
    status: STATUSES[state],
    key: keyed ? String(id) : undefined,
    label: keyed ? undefined : 'id not written',
    value: image.view(offset + dataAt, size),
    fields: () =>
      [
        recordStatus.field(image, 'status', offset),
        field('id', 'key', offset + idAt, idSize, keyed ? String(id) : 'not written'),
        field('size', 'other', offset + lengthAt, lengthSize, String(size)),
        bytesField(image, 'data', 'value', offset + dataAt, size),
      ]
        .filter((one) => one.length)
        .sort((a, b) => a.offset - b.offset),
  };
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
