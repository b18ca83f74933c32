// Cuts power at every operation of a workload. There is one image: each cut is examined in place, then undone.
import { Flash, type Operation } from '../../flash/flash';
import { Journal } from '../../flash/journal';
import { tear, tearsOf } from '../../flash/tear';
import { modelOf } from '../../layout/region';
import type { Values } from '../../schemes/scheme';
import { attempt, driverOnCopy } from '../boot';
import { bootForCalls, makeEntry } from '../calls';
import { Examiner } from './examine';
import { Ledger } from './ledger';
import { tearSeed, type Cut, type Harm, type Outage, type SweepPlan } from './plan';
import { Windows, type Window } from './windows';

export interface Sweep {
  cuts: number;
  /** The flash operations of the calls. */
  operations: number;
  /** The indexes of those that are erases. */
  erases: number[];
  /** The largest first. */
  windows: Window[];
  /** The first failure at each operation that has one, in order. */
  unsafe: Outage[];
}

export interface SweepListener {
  onProgress?(fraction: number): void;
  onFailure?(outage: Outage, harm: Harm): void;
}

export function sweep(plan: SweepPlan, { onProgress, onFailure }: SweepListener = {}): Sweep {
  const { region, calls } = plan;
  const result = { cuts: 0, operations: 0, erases: [] as number[], unsafe: [] as Outage[] };
  const windows = new Windows();
  let beforeOperation: ((operation: Operation) => void) | undefined = undefined;
  const { driver, flash } = driverOnCopy(region, plan.start, (operation) => beforeOperation?.(operation));
  bootForCalls(driver);

  const journal = new Journal(flash.bytes);
  const ledger = new Ledger(region, calls, driver.readAll());
  const examiner = new Examiner(region, flash.bytes, journal, ledger);
  let entry = 0;

  const examine = (first: Cut, second?: Cut): void => {
    result.cuts++;
    const harm = examiner.examine();
    if (!harm) return;
    const outage = { entry, first, second };
    windows.add(outage, harm);
    if (result.unsafe.at(-1)?.first.index !== first.index) result.unsafe.push(outage);
    onFailure?.(outage, harm);
  };
  /** Visits the cut before the operation, and each cut inside it with the flash torn accordingly. */
  const forEachCut = (index: number, operation: Operation, first: Cut | undefined, visit: (cut: Cut) => void): void => {
    visit({ index, operation });
    for (const kind of plan.torn ? tearsOf(operation) : []) {
      const cut = { index, operation, tear: kind };
      journal.trial(() => {
        journal.save(operation);
        tear(flash, operation, kind, tearSeed(plan.seed, first ?? cut, first && cut));
        visit(cut);
      });
    }
  };
  const cutTheBoot = (first: Cut): void => {
    let index = 0;
    const booting = new Flash(flash.bytes, region.base, flash.physics, (operation) => {
      // A cut before the boot's first operation is the first cut over again.
      forEachCut(index++, operation, first, (second) => (second.index || second.tear) && examine(first, second));
      journal.save(operation);
    });
    journal.trial(() => attempt(() => modelOf(region).driver(booting).boot()));
  };
  beforeOperation = (operation) => {
    if (operation.op === 'erase') result.erases.push(result.operations);
    forEachCut(result.operations++, operation, undefined, (first) => {
      examine(first);
      if (plan.depth === 2) cutTheBoot(first);
    });
    onProgress?.(entry / calls.length);
  };

  for (; entry < calls.length; entry++) {
    ledger.begin(calls[entry], () => valuesAfter(plan, entry));
    makeEntry(region, driver, calls[entry], entry, () => ledger.acknowledge());
  }
  return { ...result, windows: windows.list(result.cuts) };
}

/** Only a driver knows what its own further calls do, so those are first run with no cut. */
function valuesAfter({ region, start, calls }: SweepPlan, last: number): Values {
  const { driver } = driverOnCopy(region, start);
  bootForCalls(driver);
  calls.slice(0, last + 1).forEach((call, index) => makeEntry(region, driver, call, index));
  return driver.readAll();
}
