// Finds the smallest larger store that would last.
import { modelOf, type Region } from '../../layout/region';
import { withParams } from './moves';

/** The parameters that make a store larger, in the order that they are tried. */
const GROWTH = ['pageCount', 'cycles', 'pageSize'];
/** How many steps of a parameter are looked at for one that the scheme takes. */
const NEARBY = 8;
const MOST_ROUNDS = 5;

/** `share` is how much of the wanted life the region reaches; `lasts` gives the same for another. */
export async function largerRegion(
  region: Region,
  share: number,
  lasts: (region: Region) => Promise<number>,
): Promise<Region | undefined> {
  const { params } = modelOf(region);
  for (const name of GROWTH.filter((one) => typeof params[one] === 'number')) {
    const step = name === 'pageSize' ? Number(params.pageSize) : 1;
    const grown = (steps: number): Region | undefined => withParams(region, { [name]: steps * step });
    const larger = await leastThatLasts(Number(params[name]) / step, share, grown, lasts);
    if (larger) return larger;
  }
  return undefined;
}

/** Life grows about in line with size, so each measurement points near the answer, from below or from above. */
async function leastThatLasts(
  start: number,
  startShare: number,
  grown: (steps: number) => Region | undefined,
  lasts: (region: Region) => Promise<number>,
): Promise<Region | undefined> {
  let short = { steps: start, share: startShare };
  let enough: { steps: number; share: number; region: Region } | undefined;
  for (let round = 0; round < MOST_ROUNDS || (enough && round < 2 * MOST_ROUNDS); round++) {
    const slope = enough ? (enough.share - short.share) / (enough.steps - short.steps) : short.share / short.steps;
    const aim = Math.min(Math.ceil(short.steps + (1 - short.share) / slope), (enough?.steps ?? Infinity) - 1);
    const steps = Array.from({ length: NEARBY }, (_, i) => (enough ? aim - i : aim + i)).find(
      (one) => one > short.steps && grown(one),
    );
    const region = steps === undefined ? undefined : grown(steps);
    if (steps === undefined || !region) break;
    const share = await lasts(region);
    if (share >= 1) enough = { steps, share, region };
    else if (share <= short.share * 1.01 && !enough) break;
    else short = { steps, share };
  }
  return enough?.region;
}
