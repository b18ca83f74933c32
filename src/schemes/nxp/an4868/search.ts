// How the driver finds its way through a page and round the ring. The decoder asks too, to tell what it would miss.
import type { Image, Span } from '../../../flash/image';
import { COMPLETE, DELETED, statusOf, type Format, type State } from './format';

export interface Walk {
  /** The offset of each id's last complete or deleted record. */
  verdicts: Map<number, number>;
  /** The offset of the record that the walk ended on, if it passed any. */
  last?: number;
  /** Where the next record goes. */
  free: number;
  /** Whether `last` has a length of 0, so that the driver never gets past it. */
  stuck: boolean;
}

export function walk(image: Image, format: Format, page: Span): Walk {
  const end = page.offset + page.length;
  const found: Walk = { verdicts: new Map(), free: page.offset + format.headerSize, stuck: false };
  while (found.free < end && !found.stuck && !image.isErased(found.free, format.headSize)) {
    const at = found.free;
    const status = statusOf(image, at);
    if (status === COMPLETE || status === DELETED) found.verdicts.set(format.id(image, at), at);
    const next = at + format.step(image, at);
    found.last = at;
    found.stuck = next === at;
    found.free = end - next < format.headSize ? end : next;
  }
  return found;
}

/** The fixed variant's search from the free offset down: the offset of the first record it meets with each id. */
export function searchDown(image: Image, format: Format, page: Span): Map<number, number> {
  const step = format.step(image, page.offset);
  const met = new Map<number, number>();
  for (let at = walk(image, format, page).free; at > page.offset + format.headerSize;) {
    at -= step;
    const id = format.id(image, at);
    if (!met.has(id)) met.set(id, at);
  }
  return met;
}

/** The last page of the first run of active pages, not wrapping; -1 if none is active. */
export function newestActive(states: readonly State[]): number {
  let page = states.indexOf('active');
  while (page >= 0 && states[page + 1] === 'active') page++;
  return page;
}

/** Whether page 0 is as the format leaves it. */
export function isFresh(image: Image, format: Format, [first]: Span[], states: readonly State[]): boolean {
  return states[0] === 'active' && format.word(image, first, 'eraseCount') === 1 && !format.hasRecords(image, first);
}

/** The states of two pages that the driver will not start on. */
export function isUndecidable(states: readonly State[], fresh: boolean): boolean {
  if (states.length !== 2) return false;
  return states[1] === 'copydone' ? fresh || states[0] === 'copydone' : states.join() === 'copydone,erased';
}
