import { count } from '../../../dump/words';
import { ParamError } from '../../params';

export const DEFAULT_VARIABLES = 1000;
const DEFAULT_GUARD_PAGES = 2;

interface RingSize {
  variableCount: number;
  guardPages: number;
  pageCount: number;
}

/** The driver's formula for the number of pages, solved for whichever of its terms are not given. */
export function ringSize(given: Partial<RingSize> & { cycles: number }, perPage: number): RingSize {
  const { cycles, pageCount, guardPages = DEFAULT_GUARD_PAGES } = given;
  const groupPages = pageCount ? Math.max(Math.floor((pageCount - guardPages) / (2 * cycles)), 1) : Infinity;
  const { variableCount = Math.min(DEFAULT_VARIABLES, groupPages * perPage - 1) } = given;
  const needed = (Math.floor(variableCount / perPage) + 1) * 2 * cycles;
  if (!pageCount) return { variableCount, guardPages, pageCount: needed + guardPages };
  if (pageCount < needed || (given.guardPages !== undefined && pageCount !== needed + guardPages)) {
    const made = count(needed + (given.guardPages ?? 0), 'page');
    throw new ParamError('pageCount', `For ${count(variableCount, 'variable')} the driver takes ${made}.`);
  }
  return { variableCount, guardPages: pageCount - needed, pageCount };
}
