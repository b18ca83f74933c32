import { modelOf, type Region } from '../../layout/region';
import { attempt, driverOnCopy } from '../boot';
import { bootForCalls, type Call } from '../calls';
import { totalLength } from '../decode';
import { usedKeys } from '../validate/usage';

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
    const { key, size: length, type } = used[calls.length % used.length];
    const round = Math.floor(calls.length / used.length);
    const value = new Uint8Array(length).map(
      (_, i) => 0x21 + ((round * 7 + (calls.length % used.length) * 13 + i) % 90),
    );
    if (type === 'string') value[length - 1] = 0;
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
