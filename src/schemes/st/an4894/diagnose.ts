import { equalBytes } from '../../../dump/bytes';
import { count, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { currentRecords } from '../../mechanisms/history';
import { afterGaps } from '../../mechanisms/slots';
import { addressesOf, keysAt, placeOf } from '../../mechanisms/wording';
import type { History } from '../../store';
import type { StatePage } from './decode';
import { FINDINGS } from './findings';
import { CRC_AT, lineAt, type Setup } from './format';
import { newestPage, Pages, phaseOf } from './pages';

/** What is wrong, starting with what tells the story. */
export function diagnose(image: Image, setup: Setup, pages: StatePage[], history: History): Finding[] {
  const findings = [
    ...resumeFindings(image, setup, pages, history),
    ...stateFindings(image, pages),
    ...pages.flatMap((page, index) => [...lineFindings(image, setup, page, index)]),
  ];
  const above = [...currentRecords(history)].filter(([key]) => Number(key) > setup.variableCount);
  if (above.length) {
    const keys = keysAt(image, above);
    const message = `With a variableCount of ${setup.variableCount}, a transfer does not copy ${keys}.`;
    findings.push(FINDINGS.report('key-above-count', message, above[0][1]));
  }
  const zeros = pages.flatMap((page) => page.records.filter(({ status }) => status === 'internal'));
  if (zeros.length) {
    const message = `The store has ${count(zeros.length, 'zero line')}, at ${addressesOf(image, zeros)}.`;
    findings.push(FINDINGS.report('zero-lines', message, zeros[0]));
  }
  return findings;
}

function* resumeFindings(image: Image, setup: Setup, pages: StatePage[], history: History): Generator<Finding> {
  const ring = new Pages(image, setup);
  const states = pages.map((page) => page.status);
  if (phaseOf(states) !== 'transfer' || ring.size === 2) return;
  const newest = newestPage(states);
  const receiving = states[newest] === 'RECEIVE' ? newest : ring.next(newest);
  const { firstKey, halfZero } = ring.resumePoint(receiving);
  if (halfZero !== undefined) {
    const message = `The line at ${image.at(halfZero)} has one half of zeros.`;
    yield FINDINGS.report('zero-half', message, { offset: halfZero, length: setup.lines.size });
  }
  const isLeftBehind = (offset: number): boolean =>
    ring.head(Math.floor(offset / setup.pageSize)) !== ring.head(receiving);
  const skipped = [...currentRecords(history)].filter(
    ([key, { offset }]) => Number(key) < firstKey && isLeftBehind(offset),
  );
  if (skipped.length) {
    const keys = keysAt(image, skipped);
    const message = `The driver will go on at key ${firstKey}, but has not copied ${keys}.`;
    yield FINDINGS.report('resume-skips-keys', message, skipped[0][1]);
  }
  const trigger = ring.head(receiving) === receiving ? pages[receiving].records.at(0) : undefined;
  const key = Number(trigger?.key);
  if (trigger?.status === 'current' && key >= firstKey && key <= setup.variableCount) {
    const old = history.get(String(key))?.findLast(({ status }) => status === 'superseded');
    if (!old || equalBytes(old.value, trigger.value)) return;
    const message = `Key ${key} at ${image.at(trigger.offset)} will go back to its value at ${image.at(old.offset)}.`;
    yield FINDINGS.report('resume-undoes-write', message, trigger);
  }
}

function* stateFindings(image: Image, pages: StatePage[]): Generator<Finding> {
  const states = pages.map((page) => page.status);
  const phase = phaseOf(states);
  const newest = pages[newestPage(states)];
  const message = `${describeStates(pages)}; the newest is at ${image.at(newest.offset)}.`;
  const report = (name: keyof typeof FINDINGS.kinds): Finding => FINDINGS.report(name, message, newest.fields[0]);
  const live = pages.some(({ role }) => role === 'live' || role === 'receiving');

  if (!live && pages.some((page) => page.records.some(({ checked }) => checked))) yield report('no-live-page');
  if (pages.length === 2 && (phase === 'transfer' || phase === 'clean-up-pending')) yield report('two-pages-transfer');
  else if (phase === 'transfer') yield report('transfer-interrupted');
  else if (phase === 'clean-up') yield report('clean-up-interrupted');
  else if (phase === 'clean-up-pending') yield report('clean-up-pending');

  for (const page of pages) {
    const odd = page.fields.filter(({ expected }) => expected);
    if (!odd.length) continue;
    const [{ name, offset, found }] = odd.slice(-1);
    const text = `The ${name} at ${image.at(offset)} holds ${found}; ${page.name.toLowerCase()} counts as ${page.status}.`;
    yield FINDINGS.report('bad-mark', text, odd.at(-1));
  }
  if (phase === 'page-turn') yield report('page-turn-interrupted');
  if (!phase && live) yield report('page-order');
  if (states.includes('ACTIVE') && !states.includes('ERASED') && !states.includes('RECEIVE')) {
    yield report('read-never-returns');
  }
}

/** As in "Pages 0–3 are VALID, page 4 is ACTIVE and pages 5–9 are ERASED". */
function describeStates(pages: StatePage[]): string {
  const starts = pages.flatMap((page, index) => (page.status === pages[index - 1]?.status ? [] : [index]));
  const runs = starts.map((first, run) => {
    const last = (starts[run + 1] ?? pages.length) - 1;
    return `${last > first ? `pages ${first}–${last} are` : `page ${first} is`} ${pages[first].status}`;
  });
  return `P${listOf(runs, 8).slice(1)}`;
}

function* lineFindings(image: Image, setup: Setup, page: StatePage, index: number): Generator<Finding> {
  const { lines } = setup;
  const { name, status, records } = page;
  if (status === 'ERASED') {
    const message = `${placeOf(image, page)} has no marks, but ${count(records.length, 'used line')}.`;
    if (records.length) yield FINDINGS.report('spare-not-blank', message, records[0]);
    return;
  }
  const halves = records.filter(({ offset }) => !lines.isUsed(image, offset));
  if (halves.length) {
    const message = `${name} has ${count(halves.length, 'line')} with one half all ones, at ${addressesOf(image, halves)}.`;
    yield FINDINGS.report('half-erased-line', message, halves[0]);
  }
  const [above] = afterGaps(records, lineAt(setup, index, 0));
  if (above && (status === 'ACTIVE' || status === 'RECEIVE')) {
    yield FINDINGS.report(
      'gap',
      `${name} has a free line just below the used one at ${image.at(above.offset)}.`,
      above,
    );
  }
  const corrupt = records.filter((record) => record.status === 'corrupt');
  if (corrupt.length) {
    const [{ offset }] = corrupt;
    const crcs = `stored CRC ${hex(image.u16(offset + CRC_AT), 4)}, computed ${hex(lines.crcOf(image.bytes, offset), 4)}`;
    const first = `${corrupt.length > 1 ? 'the first has' : 'it has'} key ${image.u16(offset)}, ${crcs}`;
    const message = `${name} has ${count(corrupt.length, 'bad record')}, at ${addressesOf(image, corrupt)}; ${first}.`;
    yield FINDINGS.report('bad-crc', message, corrupt[0]);
  }
}
