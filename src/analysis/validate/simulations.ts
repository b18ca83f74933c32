// The slow part of validation, with its results kept: most edits of a layout change nothing that a driver sees.
import type { Region } from '../../layout/region';
import { measureWear, type Wear } from '../endurance';
import { runTrial, type Rules, type Trial } from './trial';
import { usedKeys, type Pause } from './usage';

const MOST_KEPT = 200;

export class Simulations {
  private readonly trials = new Map<string, Trial>();
  private readonly wears = new Map<string, Wear | undefined>();

  trial(region: Region, { programSize, skipsBlankUnits, writeLimit }: Rules, pause?: Pause): Promise<Trial> {
    const rules = { programSize, skipsBlankUnits, writeLimit };
    const keys = usedKeys(region).map(({ key, size, type }) => [key, size, type]);
    return remembered(this.trials, region, [keys, rules], () => runTrial(region, rules, pause));
  }

  wear(region: Region, pause?: Pause): Promise<Wear | undefined> {
    return remembered(this.wears, region, [usedKeys(region), region.bootsPerDay], () => measureWear(region, pause));
  }
}

async function remembered<T>(kept: Map<string, T>, region: Region, more: unknown, run: () => Promise<T>): Promise<T> {
  const key = JSON.stringify([region.scheme, region.base, region.size, region.params, more]);
  const result = kept.get(key) ?? (await run());
  if (kept.size >= MOST_KEPT) kept.clear();
  kept.set(key, result);
  return result;
}
