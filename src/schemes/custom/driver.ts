import { equalBytes } from '../../dump/bytes';
import { listOf, printable } from '../../dump/words';
import { DriverError, type Flash } from '../../flash/flash';
import type { Driver, Values } from '../scheme';
import { NEIGHBOURS, type BootRow, type Neighbour } from './language/description';
import { describeStates, newestFirst, Pages, type Draft } from './pages';
import type { Setup } from './setup';
import { StepRunner, type Scope } from './steps';

export class DescribedDriver implements Driver {
  readonly remove?: (key: string) => void;
  private readonly pages: Pages;

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {
    this.pages = new Pages(flash, setup);
    if (setup.description.write.delete) this.remove = (key) => this.delete(Number(key));
  }

  boot(): string {
    const done: string[] = [];
    for (const [index, row] of this.setup.description.boot.entries()) {
      const scope = this.match(row);
      if (!scope) continue;
      const why = row.why ? printable(row.why).replace(/\.$/, '') : describeStates(this.pages.states);
      const runner = new StepRunner(this.pages, `${why} (boot row ${index + 1})`);
      runner.run(row.do, scope);
      done.push(...runner.done);
      if (!row.continue) return listOf(done, 6) || 'changes nothing';
    }
    throw new DriverError('unspecified', `No row of the boot table applies when ${describeStates(this.pages.states)}.`);
  }

  readAll(): Values {
    const values: Values = new Map();
    for (const page of this.pages.inUse.toReversed()) {
      this.pages.log(page).winners.forEach((slot, key) => {
        if (slot.valueLength) values.set(String(key), this.setup.record.valueOf(this.flash, slot));
        else values.delete(String(key));
      });
    }
    return values;
  }

  write(name: string, value: Uint8Array): void {
    const { record, description } = this.setup;
    const key = Number(name);
    const stored = this.pages.winner(key);
    const draft = { key, ...record.make(key, value, stored) };
    if (stored && description.write.skipUnchanged) {
      const { offset } = record.value;
      if (equalBytes(record.valueOf(this.flash, stored), draft.bytes.subarray(offset, offset + draft.valueLength)))
        return;
    }
    const page = this.livePage();
    const written = this.pages.log(page).hasRoomFor(draft.bytes.length) ? undefined : this.transfer(page, draft);
    this.pages.retire(key, written ?? this.pages.append(this.livePage(), draft, 'Write'));
  }

  private delete(key: number): void {
    if (!this.pages.winner(key)?.valueLength) return;
    if (this.setup.description.write.delete === 'obsolete') this.pages.retire(key);
    else this.write(String(key), new Uint8Array());
  }

  /** Gives the draft's offset, if a step wrote it. */
  private transfer(full: number, draft: Draft): number | undefined {
    const { transfer } = this.setup.description;
    if (!transfer) throw new DriverError('unspecified', `Page ${full} is full, and the description has no transfer.`);
    const runner = new StepRunner(this.pages, `page ${full} is full`, draft);
    runner.run(transfer, this.scopeAt(full, ['this', 'next']));
    return runner.written;
  }

  private livePage(): number {
    const page = this.pages.inUse.at(0);
    if (page !== undefined) return page;
    const reason = `No page is live: ${describeStates(this.pages.states)}.`;
    throw new DriverError(this.setup.description.errors.noLivePage, reason);
  }

  private match({ when = [] }: BootRow): Scope | undefined {
    const { pages } = this;
    if (Array.isArray(when)) {
      return when.every((condition, page) => pages.meets(page, condition)) ? { anchor: 0, others: [] } : undefined;
    }
    const names = (Object.keys(NEIGHBOURS) as Neighbour[]).filter((name) => when[name] !== undefined);
    const misfits = new Set(pages.ring.all.filter((page) => !pages.meets(page, when.others ?? 'any')));
    for (const anchor of newestFirst(this.setup, pages.states)) {
      if (!names.every((name) => pages.meets(pages.ring.next(anchor, NEIGHBOURS[name]), when[name] ?? 'any'))) continue;
      const scope = this.scopeAt(anchor, names);
      if (!scope.others.some((page) => misfits.has(page))) return scope;
    }
    return undefined;
  }

  private scopeAt(anchor: number, names: Neighbour[]): Scope {
    const { ring } = this.pages;
    const named = names.map((name) => ring.next(anchor, NEIGHBOURS[name]));
    return { anchor, others: ring.all.filter((page) => !named.includes(page)) };
  }
}
