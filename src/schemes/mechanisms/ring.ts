/** Page numbers that wrap round. */
export class Ring {
  /** Every page, lowest first. */
  readonly all: readonly number[];

  constructor(readonly size: number) {
    this.all = Array.from({ length: size }, (_, page) => page);
  }

  next(page: number, steps = 1): number {
    return (((page + steps) % this.size) + this.size) % this.size;
  }

  previous(page: number, steps = 1): number {
    return this.next(page, -steps);
  }

  /** One lap forward, starting with `first`. */
  from(first: number): number[] {
    return this.all.map((steps) => this.next(first, steps));
  }

  /** One lap backward, starting with `first`. */
  backFrom(first: number): number[] {
    return this.all.map((steps) => this.previous(first, steps));
  }
}

/** The pages that begin a run in the given state, round the ring. */
export function runStarts<State>(states: readonly State[], state: NoInfer<State>): number[] {
  return states.flatMap((one, page) => (one === state && states.at(page - 1) !== state ? [page] : []));
}
