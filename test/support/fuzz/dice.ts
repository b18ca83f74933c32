import { seededRandom } from '../../../src/flash/tear';

/** Repeatable choices. */
export class Dice {
  private readonly next: () => number;

  constructor(seed: number) {
    this.next = seededRandom(seed);
  }

  below(limit: number) {
    return this.next() % Math.max(limit, 1);
  }

  oneIn(times: number) {
    return this.below(times) === 0;
  }

  /** From 1 to `most`, with each order of magnitude about as likely. */
  size(most: number) {
    return 1 + this.below(Math.min(most, 2 ** this.below(Math.ceil(Math.log2(most)) + 1)));
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  bytes(length: number) {
    return new Uint8Array(length).map(this.next);
  }
}
