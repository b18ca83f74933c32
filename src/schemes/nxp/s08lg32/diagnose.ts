import { count, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { runStarts } from '../../mechanisms/ring';
import { placeOf } from '../../mechanisms/wording';
import type { Page, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { type Setup, type State } from './format';

export type Sector = Page & { status: State };

export function diagnose(image: Image, setup: Setup, pages: Sector[]): Finding[] {
  return [...ringFindings(image, setup, pages), ...pages.flatMap((page) => sectorFindings(image, setup, page))];
}

function ringFindings(image: Image, { activePages }: Setup, pages: Sector[]): Finding[] {
  const states = pages.map(({ status }) => status);
  const summary = `The sectors are ${listOf(states, 8)}`;
  const active = states.filter((state) => state === 'active').length;
  const [update, blank] = [pages[states.indexOf('update')], pages[states.indexOf('blank')]] as (Sector | undefined)[];
  if (states.every((state) => state === 'blank')) return [];
  if (active < activePages && pages.every(({ records }) => !records.length)) {
    return [FINDINGS.report('format-interrupted', `${summary}, and none holds a record.`, pages[0].fields[0])];
  }
  if (update && active === activePages) {
    const message = `${summary}; ${count(update.records.length, 'record')} had reached ${image.at(update.offset)}.`;
    return [FINDINGS.report('compaction-interrupted', message, update.fields[0])];
  }
  if (blank && active === activePages) {
    return [
      FINDINGS.report(
        'erase-count-missing',
        `${summary}; ${image.at(blank.offset)} has no erase count.`,
        blank.fields[1],
      ),
    ];
  }
  const inOneRun = runStarts(states, 'active').length <= 1;
  if (active === activePages && inOneRun) return [];
  const name = active === activePages + 1 && inOneRun ? 'old-sector-left' : 'active-sectors-odd';
  return [FINDINGS.report(name, `${summary}; ${activePages} should be active, one after another.`, pages[0].fields[0])];
}

function sectorFindings(image: Image, { at }: Setup, page: Sector): Finding[] {
  const where = placeOf(image, page);
  if (page.status === 'invalid') {
    return [FINDINGS.report('sector-invalid', `${where} is in use, but has no erase count.`, page.fields[1])];
  }
  if (page.role === 'spare' && page.records.length) {
    const message = `${where} counts as ${page.status}, but holds ${count(page.records.length, 'used slot')}.`;
    return [FINDINGS.report('spare-not-blank', message, page.records[0])];
  }
  if (page.status !== 'active') return [];
  const unfinished = page.records.filter(({ status }) => status === 'incomplete');
  const nameless = page.records.filter(({ key }) => key === undefined);
  const statusOf = ({ offset }: StoreRecord): string => hex(image.u8(offset + at.status), 2);
  const valid = page.records.filter(({ key, status }) => key !== undefined && status !== 'incomplete');
  return [
    ...reportFirst(
      FINDINGS,
      'record-unfinished',
      unfinished,
      ({ offset, key }) => `The record at ${image.at(offset)} has the id ${key} but no status.`,
    ),
    ...reportFirst(
      FINDINGS,
      'record-without-id',
      nameless,
      ({ offset }) => `The slot at ${image.at(offset)} is not blank, but has no id.`,
    ),
    ...reportFirst(
      FINDINGS,
      'statuses-differ',
      valid.filter((record) => image.u8(record.offset + at.status) !== image.u8(valid[0].offset + at.status)),
      (record) =>
        `The record at ${image.at(record.offset)} has the status ${statusOf(record)}; the first has ${statusOf(valid[0])}.`,
    ),
  ];
}
