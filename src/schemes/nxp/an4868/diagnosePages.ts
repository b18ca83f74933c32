import { count, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { runStarts } from '../../mechanisms/ring';
import { placeOf } from '../../mechanisms/wording';
import { FINDINGS } from './findings';
import { HEADER, type Block, type Setup, type State } from './format';
import { isFresh, isUndecidable } from './search';

/** What the states of the pages say. The records' statuses are settled by now. */
export function diagnosePages(image: Image, setup: Setup, pages: Block[], oldestFirst: Block[]): Finding[] {
  const { format, activePages } = setup;
  const states = pages.map(({ status }) => status);
  const summary = `The pages are ${listOf(states, 8)}`;
  const inState = (state: State): Block[] => pages.filter(({ status }) => status === state);
  const active = inState('active');
  const newest = oldestFirst[pages.length - 1];
  const isEmpty = pages.every(({ records }) => !records.length);
  const begun = newest.records[0]?.offset === newest.offset + format.headerSize;
  const copying = newest.status === 'update' && active.length === activePages && begun;
  /** The page that a transfer is about to erase, or was erasing. */
  const retiring = newest.status === 'copydone' ? oldestFirst.at(-1 - activePages) : undefined;

  const findings: Finding[] = [];
  const report = (...what: Parameters<typeof FINDINGS.report>): number => findings.push(FINDINGS.report(...what));
  if (isUndecidable(states, isFresh(image, format, pages, states))) {
    report('two-pages-refused', `${summary}.`, newest.fields[HEADER.copyDone]);
  } else if (copying) {
    const message = `${summary}; ${count(newest.records.length, 'record')} had reached ${image.at(newest.offset)}.`;
    report('transfer-interrupted', message, newest.records[0]);
  } else if (retiring) {
    const message = `${summary}; the copy at ${image.at(newest.offset)} is marked done, but not active.`;
    report('transfer-unfinished', message, newest.fields[HEADER.copyDone]);
  } else if (isEmpty && states.some((state) => state !== 'erased') && (!active.length || states.includes('erased'))) {
    report('format-interrupted', `${summary}, and none holds a record.`, pages[0].fields[HEADER.active]);
  } else if (active.length > activePages || runStarts(states, 'active').length > 1) {
    const message = `${summary}; at most ${activePages} may be active, one after another.`;
    report('active-pages-odd', message, active[0].fields[HEADER.active]);
  }

  // A page with records has more to tell than a blank one.
  for (const page of pages.toSorted((a, b) => b.used - a.used)) {
    const where = placeOf(image, page);
    const values = page.records.filter(({ status }) => status === 'current').length;
    const holds = `and holds ${count(values, 'current value')}`;
    if (page.status === 'dead' || page.status === 'invalid') {
      const dead = page.status === 'dead';
      const sign = dead ? `has the dead word ${hex(format.word(image, page, 'dead'), 8)}` : 'has an invalid header';
      const name = !values ? 'page-unusable' : dead ? 'live-page-dead' : 'live-page-invalid';
      report(name, `${where} ${sign}, ${holds}.`, page.fields[dead ? HEADER.dead : HEADER.eraseCount]);
    } else if (page.role === 'receiving' && !(page === newest && (copying || retiring))) {
      const name = values ? 'active-mark-missing' : 'spare-not-blank';
      report(name, `${where} is in the state ${page.status} outside a transfer, ${holds}.`, page.records[0]);
    } else if (page.status === 'erased' && page !== retiring && !isEmpty) {
      report('erase-count-missing', `${where} is blank, with no erase count.`, page.fields[HEADER.eraseCount]);
    } else if (format.word(image, page, 'eraseCount') === 0) {
      report('erase-count-reset', `${where} has an erase count of 0.`, page.fields[HEADER.eraseCount]);
    }
  }
  return findings;
}
