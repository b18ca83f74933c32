import type { Image, Span } from '../../flash/image';
import { bytesField } from '../mechanisms/fields';
import { newestWins } from '../mechanisms/history';
import type { History, Page, PageRole } from '../store';
import type { PageState } from './header';
import { beats } from './log';
import { pagesInUse } from './pages';
import type { Slot } from './record';
import type { Setup } from './setup';
import { showSlot, type SlotRecord } from './show';
import { surveyPage } from './survey';

export interface DecodedPage extends Page {
  state: PageState;
  /** Whether the driver would read it as the headers stand. */
  isRead: boolean;
  records: SlotRecord[];
}

export function decode(image: Image, setup: Setup): { pages: DecodedPage[]; history: History } {
  const states = setup.pages.map((offset) => setup.header.read(image, offset));
  const inUse = pagesInUse(setup, states);
  const pages = states.map((state, index) => decodePage(image, setup, index, state, inUse.includes(index)));
  // A receiving page holds only copies, unless the transfer writes the new record into it.
  const receiving = setup.description.transfer?.some(({ write }) => write !== undefined) ? 4 : 2;
  const recency: Record<PageRole, number> = { spare: 0, retired: 1, damaged: 3, live: 3, receiving };
  // Between equals the emptier page is newer: a transfer starts from a full one.
  const oldestFirst = pages.toSorted(
    (a, b) => recency[a.role] - recency[b.role] || setup.header.compare(a.state, b.state) || b.used - a.used,
  );
  if (setup.description.write.delete) dismissLeftovers(setup, oldestFirst);
  const history = newestWins(oldestFirst.flatMap((page) => winnersLast(setup, page.records)));
  for (const records of history.values()) {
    const last = records.findLast(({ status }) => status !== 'incomplete' && status !== 'corrupt');
    if (last?.status === 'superseded' && !records.some(({ status }) => status === 'current')) last.status = 'deleted';
  }
  return { pages, history };
}

function decodePage(image: Image, setup: Setup, index: number, state: PageState, isRead: boolean): DecodedPage {
  const [offset, length] = [setup.pages[index], setup.description.pageSize];
  const { slots, debris } = surveyPage(image, setup, index);
  const records = [
    ...slots.map((slot) => showSlot(image, setup, slot)),
    ...debris.map((span) => showDebris(image, span)),
  ];
  return {
    name: `Page ${index}`,
    offset,
    length,
    state,
    isRead,
    status: state.name,
    role: state.role,
    used: records.reduce((sum, record) => sum + record.length, state.role === 'spare' ? 0 : setup.firstRecord),
    fields: setup.header.show(image, offset),
    records: records.sort((a, b) => a.offset - b.offset),
  };
}

function showDebris(image: Image, { offset, length }: Span): SlotRecord {
  const label = 'stray bytes';
  return {
    offset,
    length,
    status: 'corrupt',
    label,
    fields: () => [bytesField(image, label, 'other', offset, length)],
  };
}

/** A transfer leaves deleted keys behind, so what only a page that has been replaced holds is no longer a value. */
function dismissLeftovers({ description: { transfer = [], states } }: Setup, oldestFirst: DecodedPage[]): void {
  const takeOver = transfer.findLastIndex(({ as }) => as !== undefined && states[as].role === 'live');
  const liveMeansWhole = takeOver > transfer.findLastIndex(({ copy }) => copy !== undefined);
  const firstRead = oldestFirst.findIndex(({ isRead }) => isRead);
  for (const { role, records } of oldestFirst.slice(0, Math.max(firstRead, 0))) {
    if (role === 'damaged' || (role !== 'spare' && !liveMeansWhole)) continue;
    for (const record of records) if (record.status === 'current') record.status = 'superseded';
  }
}

/** Oldest first by the described rule: where that is not simply the last record, each key's winner moves to the end. */
function winnersLast(setup: Setup, records: SlotRecord[]): SlotRecord[] {
  if (setup.description.read.wins === 'last') return records;
  const winners = new Map<number, Slot>();
  for (const { slot } of records) {
    if (slot && !slot.fault && !slot.obsolete && beats(setup, slot, winners.get(slot.key))) winners.set(slot.key, slot);
  }
  const wins = ({ slot }: SlotRecord): number => Number(slot !== undefined && winners.get(slot.key) === slot);
  return records.toSorted((a, b) => wins(a) - wins(b));
}
