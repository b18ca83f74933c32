// What the driver makes of the pages' states. Its boot acts on this, and the findings warn of it.
import type { Image } from '../../../flash/image';
import { Ring } from '../../mechanisms/ring';
import { HALF, lineAt, type Setup, type State } from './format';

export interface ResumePoint {
  /** The next record place in the receiving page. */
  place: number;
  /** Places taken in the group. */
  taken: number;
  /** The lowest key that is copied. */
  firstKey: number;
  /** A 128-bit line with one half of zeros, at which the count stopped early. */
  halfZero?: number;
}

export class Pages extends Ring {
  constructor(
    private readonly image: Image,
    private readonly setup: Setup,
  ) {
    super(setup.pageCount);
  }

  state(page: number): State {
    return this.setup.lines.state(this.image, page * this.setup.pageSize);
  }

  those(state: State): number[] {
    return this.all.filter((page) => this.state(page) === state);
  }

  /** The first page of this page's half of the ring. */
  head(page: number): number {
    return page - (page % (this.size / 2));
  }

  trusted(state: 'RECEIVE' | 'ACTIVE'): number[] {
    return this.those(state).filter((page) =>
      page === this.head(page) ? this.state(this.next(page)) === 'ERASED' : this.state(this.previous(page)) === 'VALID',
    );
  }

  /** The pages from `first` backwards, for as long as they are in one of these states. */
  backWhile(first: number, states: readonly State[]): number[] {
    const lap = this.backFrom(first);
    const end = lap.findIndex((page) => !states.includes(this.state(page)));
    return end < 0 ? lap : lap.slice(0, end);
  }

  /** Used lines up to the first unused one. */
  placesTaken(page: number): number {
    const { lines, perPage } = this.setup;
    let place = 0;
    while (place < perPage && lines.isUsed(this.image, lineAt(this.setup, page, place))) place++;
    return place;
  }

  /** The driver does not look at which keys were copied: it works out where to go on from the number of lines. */
  resumePoint(page: number): ResumePoint {
    const { image, setup } = this;
    const wide = setup.lines.size > HALF;
    const used = this.placesTaken(page);
    let [place, zeroLines] = [wide ? 0 : used, 0];
    for (; place < used; place++) {
      const line = lineAt(setup, page, place);
      const low = image.isFilled(line, HALF, 0);
      if (low !== image.isFilled(line + HALF, HALF, 0)) break;
      if (low) zeroLines++;
    }
    const filled = this.backWhile(this.previous(page), ['VALID']).length;
    const taken = place + filled * setup.perPage;
    const firstKey = Math.max(taken - 1 - (wide ? zeroLines + 2 * filled + 1 : 0), 1);
    return { place, taken, firstKey, halfZero: place < used ? lineAt(setup, page, place) : undefined };
  }
}

export type Phase = 'settled' | 'page-turn' | 'transfer' | 'clean-up-pending' | 'clean-up';

/** The group being filled, then the other one; X is ERASING. */
const PHASES: [Phase, RegExp][] = [
  ['settled', /^(V*AE*|E+) E+$/],
  ['clean-up-pending', /^V*AE* X+$/],
  ['clean-up', /^V*AE* E+X+$/],
  ['page-turn', /^V+E+ E+$/],
  ['transfer', /^V*RE* V*(A|X+)$|^V+E+ X+$/],
];

/** Where in its work the driver was, or undefined if it never leaves the pages like this. */
export function phaseOf(states: readonly State[]): Phase | undefined {
  const letters = states.map((state) => (state === 'ERASING' ? 'X' : state[0])).join('');
  const [low, high] = [letters.slice(0, states.length / 2), letters.slice(states.length / 2)];
  return PHASES.find(([, pattern]) => pattern.test(`${low} ${high}`) || pattern.test(`${high} ${low}`))?.[0];
}

/** The index of the page with the newest records. */
export function newestPage(states: readonly State[]): number {
  const found = (['RECEIVE', 'ACTIVE', 'VALID', 'ERASING'] as const).map((state) => states.lastIndexOf(state));
  return found.find((page) => page >= 0) ?? states.length - 1;
}
