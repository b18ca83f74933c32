// Runs the steps of a transfer, a format or a boot row.
import { count, listOf } from '../../dump/words';
import { DriverError } from '../../flash/flash';
import { NEIGHBOURS, type Action, type OnePage, type SomePages, type Step } from './language/description';
import type { Slot } from './record';
import type { Draft, Pages } from './pages';

/** What the names of pages stand for. */
export interface Scope {
  /** The page called `this`. */
  anchor: number;
  others: number[];
}

export class StepRunner {
  /** What was done, as phrases: "erases page 1". */
  readonly done: string[] = [];
  /** Where the waiting record went, once a step has written it. */
  written?: number;

  constructor(
    private readonly pages: Pages,
    private readonly why: string,
    private readonly waiting?: Draft,
  ) {}

  run(steps: readonly Step[], scope: Scope): void {
    for (const step of steps) {
      if (step === 'format') this.format();
      else this.act(step, scope);
    }
  }

  private format(): void {
    const { ring, setup } = this.pages;
    new StepRunner(this.pages, this.why).run(setup.description.format ?? [], { anchor: 0, others: ring.all.slice(1) });
    this.done.push('formats the store');
  }

  private act(action: Action, scope: Scope): void {
    const { pages, why, waiting } = this;
    const { erase, mark, copy, write, fail, as, to, unless } = action;
    if (fail !== undefined) throw new DriverError(fail, `The driver gives up: ${why}.`);
    const targets = this.resolve(erase ?? mark ?? copy ?? write ?? 'all', scope).filter(
      (page) => pages.meets(page, action.if ?? 'any') && !(unless && pages.meets(page, unless)),
    );
    if (!targets.length) return;
    const named = `${targets.length > 1 ? 'pages' : 'page'} ${listOf(targets.map(String))}`;
    if (erase !== undefined) {
      for (const page of targets) pages.erase(page, why);
      this.done.push(`erases ${named}`);
    } else if (as !== undefined) {
      for (const page of targets) pages.mark(page, as, why);
      this.done.push(`marks ${named} ${as}`);
    } else if (to !== undefined) this.copy(targets[0], this.one(to, scope), action, scope);
    else if (waiting) this.written = pages.append(targets[0], waiting, 'Write');
  }

  private copy(from: number, to: number, { skip, order }: Action, scope: Scope): void {
    const { pages } = this;
    const { flash, setup } = pages;
    const firstKey = (page: number): number => {
      const start = setup.pages[page];
      return setup.record.read(flash, start + setup.firstRecord, start + setup.description.pageSize).key;
    };
    const isSkipped = (key: number): boolean => {
      if (this.written !== undefined && key === this.waiting?.key) return true;
      if (typeof skip === 'object') return key === firstKey(this.one(skip.firstKeyOf, scope));
      return skip === 'present' && pages.log(to).winners.has(key);
    };
    let copied = 0;
    for (const { key, offset, length, valueLength } of this.survivors(from, order)) {
      if (isSkipped(key)) continue;
      pages.append(to, { key, valueLength, bytes: flash.copy(offset, length) }, 'Copy');
      copied++;
    }
    if (copied) this.done.push(`copies ${count(copied, 'record')} to page ${to}`);
  }

  /** The page's winning records, without delete marks and, in a log of several pages, without those replaced since. */
  private survivors(page: number, order: Action['order']): Slot[] {
    const { keys, read } = this.pages.setup.description;
    const { winners } = this.pages.log(page);
    const isReplaced = (slot: Slot): boolean => read.pages === 'all' && (this.pages.winner(slot.key) ?? slot) !== slot;
    const table = new Set(keys ?? winners.keys());
    const inOrder = keys && (order ?? 'key-table') === 'key-table' ? keys : [...winners.keys()];
    const slots = inOrder.flatMap((key) => (table.has(key) && winners.get(key)) || []);
    if (order === 'ascending') slots.sort((a, b) => a.key - b.key);
    return slots.filter((slot) => slot.valueLength > 0 && !isReplaced(slot));
  }

  private resolve(pages: SomePages, scope: Scope): readonly number[] {
    if (pages === 'all') return this.pages.ring.all;
    return pages === 'others' ? scope.others : [this.one(pages, scope)];
  }

  private one(page: OnePage, { anchor }: Scope): number {
    return typeof page === 'number' ? page : this.pages.ring.next(anchor, NEIGHBOURS[page]);
  }
}
