import { InputError } from '../../dump/problem';
import { modelOf, type Region } from '../../layout/region';
import { variableOf } from '../../layout/values/describe';
import { parseValue } from '../../layout/values/parse';
import { attempt, driverOnCopy } from '../boot';
import { bootForCalls, type Call } from '../calls';
import { totalLength } from '../decode';
import { fillerValue, usedKeys, type UsedKey } from '../validate/usage';

const MOST_WRITES = 200_000;

/**
 * Writes to the layout's keys in turn, or else to the scheme's examples, until every page has been filled and as many
 * bytes erased as the region has, so that the ring has wrapped. It stops short of a write that the driver refuses.
 */
export function deriveWorkload(region: Region, start: Uint8Array): Call[] {
  const { keys, pages, physics } = modelOf(region);
  const examples = Object.fromEntries(keys.examples.map((key) => [key, {}]));
  const isNamed = Object.keys(region.variables).length > 0;
  const used = usedKeys(isNamed ? region : { ...region, variables: examples });
  const size = totalLength(pages);
  const done = { erase: 0, program: 0 };
  const { driver } = driverOnCopy(region, start, ({ op, length }) => (done[op] += length));
  bootForCalls(driver);
  done.erase = done.program = 0;
  const hasWrapped = (): boolean => (physics.rewrite === 'free' ? done.program >= size : done.erase >= size);

  const calls: Call[] = [];
  for (let afterWrap = 0; used.length && afterWrap <= used.length && calls.length < MOST_WRITES;) {
    const { key, type } = used[calls.length % used.length];
    const value = nthValue(region, used[calls.length % used.length], Math.floor(calls.length / used.length));
    const write = (): void => {
      driver.write(key, value, type);
      driver.cleanUp?.();
    };
    if (attempt(write)) break;
    calls.push({ key, value, type });
    if (hasWrapped()) afterWrap++;
  }
  return calls;
}

/** Each differs from the one before. Where the layout limits a key's values it keeps to them, so that a cut reads well. */
function nthValue(region: Region, used: UsedKey, nth: number): Uint8Array {
  const { key, type } = used;
  const { enum: names = {}, min, max, scale } = variableOf(region, key) ?? {};
  const lowest = Number(min ?? Math.min(1, Number(max ?? 1) - 1));
  const counted = Array.from({ length: 20 }, (_, i) => lowest + i).filter((one) => one <= Number(max ?? one));
  const choices = Object.keys(names).length ? Object.values(names) : (min ?? max ?? scale) === undefined ? [] : counted;
  try {
    if (choices.length > 1) return parseValue(region, key, String(choices[nth % choices.length]), type);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return fillerValue(used, nth);
}
