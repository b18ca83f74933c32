import { count, formatSize, listOf } from '../../dump/words';
import type { Image } from '../../flash/image';
import type { Finding } from '../findings';
import { currentRecords } from '../mechanisms/history';
import { reportFirst } from '../mechanisms/repeats';
import type { History } from '../store';
import type { DecodedPage } from './decode';
import { FINDINGS } from './findings';
import { PageLog } from './log';
import { describeStates, keyText } from './pages';
import type { Setup } from './setup';
import { showField, type SlotRecord } from './show';

/** Fewer bad records than this, and no sound one, may well be bad luck. */
const MISFIT = 3;

const isSound = ({ slot }: SlotRecord): boolean => slot !== undefined && !slot.fault;

/** What is wrong, starting with what tells the story. */
export function diagnose(image: Image, setup: Setup, pages: DecodedPage[], history: History): Finding[] {
  return [
    ...pages.flatMap((page) => zeroFindings(image, setup, page)),
    ...stateFindings(image, setup, pages),
    ...pages.flatMap((page) => headerFindings(image, setup, page)),
    ...pages.flatMap((page, index) => (page.role === 'live' ? recordFindings(image, setup, page, index) : [])),
    ...tableFindings(image, setup, history),
  ];
}

function zeroFindings(image: Image, { header, firstRecord }: Setup, page: DecodedPage): Finding[] {
  const zeros = page.records.at(0);
  if (!zeros || zeros.slot || zeros.offset !== page.offset + firstRecord || !header.isZeroed(image, page.offset))
    return [];
  const message = `${page.name} at ${image.at(page.offset)} starts with ${formatSize(firstRecord + zeros.length)} of zeros.`;
  return [FINDINGS.report('page-zeroed', message, zeros)];
}

function stateFindings(image: Image, { description }: Setup, pages: DecodedPage[]): Finding[] {
  const states = describeStates(pages.map(({ state }) => state)).replace(/^./, (first) => first.toUpperCase());
  const those = (role: string): DecodedPage[] => pages.filter((page) => page.role === role);
  const [live, [receiving], [retired]] = [those('live'), those('receiving'), those('retired')];
  const report = (
    name: 'transfer-interrupted' | 'several-live' | 'no-live-page',
    page: DecodedPage,
    rest: string,
  ): Finding[] => [
    FINDINGS.report(
      name,
      `${states}; ${rest}.`,
      page.fields.find(({ role }) => role === 'status'),
    ),
  ];
  if (receiving) {
    const reached = `${count(receiving.records.length, 'record')} had reached ${image.at(receiving.offset)}`;
    return report('transfer-interrupted', receiving, reached);
  }
  if (live.length > 1 && description.read.pages === 'newest')
    return report('several-live', live[1], 'only one is read');
  if (description.transfer?.at(-1)?.erase !== undefined && live.length) {
    // Only a transfer that ends with an erase promises a spare page, and no retired one.
    if (retired) return report('transfer-interrupted', retired, `${image.at(retired.offset)} awaits its erase`);
    if (live.length === pages.length) return report('transfer-interrupted', live[0], 'none has been erased');
  }
  const holder = pages.find(({ records }) => records.some(isSound));
  if (live.length || !holder || holder.role === 'damaged') return [];
  return report('no-live-page', holder, `${image.at(holder.offset)} still holds records`);
}

function headerFindings(image: Image, { header }: Setup, page: DecodedPage): Finding[] {
  const { name, offset, role, status, records, fields } = page;
  const where = `${name} at ${image.at(offset)}`;
  if (role === 'spare' && records.length) {
    const message = `${where} is ${status}, but ${formatSize(page.used)} of it are in use.`;
    return [FINDINGS.report('spare-not-blank', message, records[0])];
  }
  if (role !== 'damaged') return [];
  const odd = fields.find(({ expected }) => expected);
  const shown = odd ? [odd] : fields.filter((field) => field.role === 'status');
  const found = listOf(shown.map((field) => `${field.name} is ${field.found.replace(/ \(.*/, '')}`));
  const message = `${where} is ${status}: its ${found}. It holds ${count(records.filter(isSound).length, 'sound record')}.`;
  return [FINDINGS.report('bad-header', message, odd ?? { offset, length: header.length })];
}

function recordFindings(image: Image, setup: Setup, page: DecodedPage, index: number): Finding[] {
  const log = new PageLog(image, setup, index);
  const readsOn = setup.description.read.stopsAt === 'page-end';
  const isFree = ({ offset, slot }: SlotRecord): boolean => !slot || setup.record.isFree(image, offset);
  const bad = page.records.filter((record) => !isSound(record) && !isFree(record));
  const corrupt = bad.filter(({ status }) => status === 'corrupt');
  const describe = ({ offset, slot, key }: SlotRecord): string => {
    const field = slot?.fault && showField(image, setup, slot, slot.fault);
    const whose = key === undefined ? '' : ` of key ${keyText(setup, Number(key))}`;
    return `The record${whose} at ${image.at(offset)} has the ${field?.name} ${field?.found}; expected ${field?.expected}.`;
  };
  if (bad.length >= MISFIT && !page.records.some(isSound))
    return reportFirst(FINDINGS, 'no-sound-record', bad, describe);

  const findings: Finding[] = [];
  const hidden = readsOn ? [] : page.records.filter((record) => record.offset >= log.end && isSound(record));
  if (hidden.length) {
    const message = `The scan ends at ${image.at(log.end)}, with ${count(hidden.length, 'sound record')} behind it.`;
    findings.push(FINDINGS.report('records-hidden', message, hidden[0]));
  }
  const { lastRead } = log;
  if (lastRead) {
    const unread = page.records.filter((record) => record.offset > lastRead.offset && isSound(record)).length;
    const message = `Key ${keyText(setup, lastRead.key)} at ${image.at(lastRead.offset)} fills the table; the driver ignores every later record (${unread} so far).`;
    findings.push(FINDINGS.report('key-limit', message, lastRead));
  }
  const dirty = page.records.filter((record) => isFree(record) && record.offset >= log.end);
  const describeDirt = ({ offset }: SlotRecord): string =>
    `The slot at ${image.at(offset)} counts as free, but is not blank.`;
  return [
    ...findings,
    ...reportFirst(FINDINGS, 'record-corrupt', corrupt, describe),
    ...reportFirst(
      FINDINGS,
      'record-incomplete',
      bad.filter(({ status }) => status === 'incomplete'),
      describe,
    ),
    ...reportFirst(FINDINGS, 'free-space-not-blank', log.isBlocked ? [] : dirty, describeDirt),
  ];
}

function tableFindings(image: Image, setup: Setup, history: History): Finding[] {
  const { keys } = setup.description;
  const table = new Set(keys?.map(String));
  const strays = keys ? [...currentRecords(history)].filter(([key]) => !table.has(key)) : [];
  if (!strays.length) return [];
  const named = strays.map(([key, { offset }]) => `${keyText(setup, Number(key))} (at ${image.at(offset)})`);
  return [FINDINGS.report('key-not-in-table', `The key table lacks ${listOf(named, 3)}.`, strays[0][1])];
}
