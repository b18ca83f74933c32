// A clean image that holds given values, made by the scheme's own writer and proved by booting it.
import { modelOf, type Region } from '../layout/region';
import { currentRecords } from '../schemes/mechanisms/history';
import type { Store } from '../schemes/store';
import { attempt, driverOnCopy, simulateBoot } from './boot';
import { bootForCalls, readsAs, whyRefused } from './calls';
import { blankCapture } from './capture';

export interface Entry {
  key: string;
  value: Uint8Array;
  type?: string;
}

export interface CleanImage {
  bytes: Uint8Array;
  /** The result of booting it twice: `ok`, or the first error. */
  result: string;
  /** The entries that the firmware would not read back after those boots. */
  missing: { key: string; why: string }[];
}

/** The newest sound value of each key, and whether a checksum vouches for it. */
export function newestEntries({ history }: Pick<Store, 'history'>): (Entry & { checked: boolean })[] {
  return Array.from(currentRecords(history), ([key, { value, type, checked = false }]) => ({
    key,
    value,
    type,
    checked,
  }));
}

export function buildCleanImage(region: Region, entries: readonly Entry[]): CleanImage {
  const { driver, flash } = driverOnCopy(region, blankCapture(region).bytes);
  const { whyDropped } = modelOf(region).keys;
  const refusals = new Map<string, string>();
  bootForCalls(driver);
  // Damage can leave stray keys. They go last, so that they cannot crowd out the firmware's own.
  const isStray = ({ key }: Entry): number => Number(whyDropped?.(key) !== undefined);
  for (const entry of entries.toSorted((a, b) => isStray(a) - isStray(b))) {
    const write = (): void => {
      driver.write(entry.key, entry.value, entry.type);
      driver.cleanUp?.();
    };
    const refusal = whyRefused(region, entry) ?? attempt(write)?.message;
    if (refusal) refusals.set(entry.key, refusal);
  }

  const first = simulateBoot(region, flash.bytes);
  const second = first.result === 'ok' && first.operations.length ? simulateBoot(region, first.bytes) : first;
  const missing = entries
    .filter(({ key, value }) => ![first, second].every(({ values }) => readsAs(region, key, values.get(key), value)))
    .map(({ key }) => ({ key, why: refusals.get(key) ?? whyDropped?.(key) ?? 'The driver does not read it back.' }));
  return { bytes: flash.bytes, result: second.result, missing };
}
