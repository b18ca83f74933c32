import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { Ring } from '../../mechanisms/ring';
import type { Field, PageRole, Store } from '../../store';
import { diagnosePages } from './diagnosePages';
import { diagnoseRecords } from './diagnoseRecords';
import { BLANK, MARK, type Block, type HeaderWord, type Setup, type State } from './format';
import { endOf, readRecords } from './records';
import { newestActive } from './search';

const ROLES: Record<State, PageRole> = {
  active: 'live',
  update: 'receiving',
  copydone: 'receiving',
  spare: 'spare',
  erased: 'spare',
  invalid: 'damaged',
  dead: 'damaged',
};

export function decode(image: Image, setup: Setup): Store {
  const pages = setup.pages.map((_, index) => decodePage(image, setup, index));
  const oldestFirst = new Ring(pages.length).from(newestPage(pages, setup.activePages) + 1).map((page) => pages[page]);
  const history = newestWins(oldestFirst.flatMap((page) => page.records));
  const findings = [...diagnosePages(image, setup, pages, oldestFirst), ...diagnoseRecords(image, setup, oldestFirst)];
  return { pages, history, findings };
}

/** The page that was written last, which after damage is not always the one that the driver picks. */
function newestPage(pages: Block[], activePages: number): number {
  const ring = new Ring(pages.length);
  const states = pages.map(({ status }) => status);
  const hasValues = (page: number): boolean => pages[page].records.some(({ status }) => status === 'current');
  // An older page that has lost its active mark looks like a transfer's target, but it leads the active ones.
  const leads = (page: number): boolean =>
    states[ring.next(page)] === 'active' && states[ring.previous(page)] !== 'active';
  const targets = ring.all.filter((page) => states[page] === 'copydone' && !leads(page));
  if (targets.length) return targets.reduce((a, b) => (pages[b].used < pages[a].used ? b : a));

  let newest = newestActive(states);
  if (newest < 0) return ring.all.find((page) => hasValues(page) && !hasValues(ring.next(page))) ?? 0;
  let inUse = states.filter((state) => state === 'active').length;
  for (; inUse < activePages && hasValues(ring.next(newest)); inUse++) newest = ring.next(newest);
  return states[ring.next(newest)] === 'update' && inUse === activePages ? ring.next(newest) : newest;
}

function decodePage(image: Image, { format, pages }: Setup, index: number): Block {
  const page = pages[index];
  const status = format.state(image, page);
  const records = readRecords(image, format, page);
  const last = records.at(-1);
  const word = (name: string, which: HeaderWord): Field => {
    const found = format.word(image, page, which);
    const shown = field(
      name,
      which === 'eraseCount' ? 'other' : 'status',
      format.wordAt(page, which),
      4,
      'not written',
    );
    if (found === BLANK) return shown;
    if (which === 'eraseCount') return { ...shown, found: String(found) };
    const expected = found === MARK ? undefined : `${hex(MARK, 8)} or ${hex(BLANK)}`;
    return { ...shown, found: `${hex(found, 8)} (set)`, expected };
  };
  return {
    ...page,
    name: `Page ${index}`,
    status,
    role: ROLES[status],
    used: last ? endOf(last) - page.offset : status === 'erased' ? 0 : format.headerSize,
    fields: [
      word('active mark', 'active'),
      word('erase count', 'eraseCount'),
      word('dead mark', 'dead'),
      word('copy-done mark', 'copyDone'),
    ],
    records,
  };
}
