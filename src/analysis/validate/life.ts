// A region's wear against the part's rated cycles and the product's lifetime.
import { count, formatSize } from '../../dump/words';
import { restingOn, unitsUnder } from '../../layout/devices/device';
import { modelOf, type Region } from '../../layout/region';
import { DAYS_PER_YEAR, type Wear } from '../endurance';
import type { Finding } from './codes';
import { reshapeFixes, withParams } from './moves';
import { fieldOf, type Scene, type Site } from './scene';

export interface Life {
  erasesPerYear: number;
  cycles?: number;
  /** Absent if the cycles are not known or nothing wears. */
  years?: number;
}

export type MeasureWear = (region: Region) => Promise<Wear | undefined>;

/** The parameters that make a store larger, in the order that they are tried. */
const GROWTH = ['pageCount', 'cycles', 'pageSize'];
/** How many steps of a parameter are looked at for one that the scheme takes. */
const NEARBY = 8;
const MOST_ROUNDS = 5;

export async function checkLife(
  scene: Scene,
  site: Site,
  measure: MeasureWear,
): Promise<{ life?: Life; findings: Finding[] }> {
  const { device, layout } = scene;
  const { region } = site;
  const wanted = layout.lifetimeYears;
  const path = busiestRate(site);
  const wear = await measure(region);
  const only = (finding: Omit<Finding, 'path'>, life?: Life): { life?: Life; findings: Finding[] } => ({
    life,
    findings: [{ ...finding, path }],
  });
  if (!wear) {
    const message = `The life of ${region.name} is not checked: give writesPerDay for its variables, or bootsPerDay.`;
    return wanted ? only({ code: 'endurance.unknown', severity: 'info', message }) : { findings: [] };
  }
  const cycles = ratedCycles(scene, site);
  const erasesPerYear = wear.erasesPerDay * DAYS_PER_YEAR;
  const years = yearsOf(wear, cycles);
  const life = { erasesPerYear, cycles, years: Number.isFinite(years) ? years : undefined };
  const rate = describeRate(site, wear);
  if (life.years === undefined) {
    if (!erasesPerYear)
      return only(
        { code: 'endurance.life', severity: 'info', message: `${region.name} is never erased at these rates.` },
        life,
      );
    const message = `The life of ${region.name} is not known: ${rate}, but the layout gives no rated cycles for it.`;
    return only({ code: 'endurance.unknown', severity: wanted ? 'warning' : 'info', message }, life);
  }
  const limit = wear.failure && years === wear.failure.day / DAYS_PER_YEAR ? wear.failure : undefined;
  const reason = limit
    ? `the driver then ends in ${limit.result}. ${limit.message}`
    : `${rate}, and it is good for ${count(cycles ?? 0, 'cycle')}.`;
  if (!wanted || years >= wanted) {
    return only(
      {
        code: 'endurance.life',
        severity: 'info',
        message: `${region.name} lasts about ${formatYears(years)}: ${reason}`,
      },
      life,
    );
  }

  const lasts = async (other: Region): Promise<number> => yearsOf(await measure(other), cycles) / wanted;
  const larger = limit ? undefined : await largerRegion(region, years / wanted, lasts);
  const advice = [larger?.advice, wear.bootShare >= 0.5 && 'Most of these erases come from the boots.'].filter(Boolean);
  const message = [
    `${region.name} lasts about ${formatYears(years)}, not ${count(wanted, 'year')}: ${reason}`,
    ...advice,
  ].join(' ');
  const judged = device && !limit ? restingOn(device, 'cycles', message) : { severity: 'error' as const, message };
  const fixes = larger && reshapeFixes(scene, site, larger.region, larger.title);
  return only({ code: 'endurance.too-short', ...judged, ...(wear.rough && { severity: 'warning' }), fixes }, life);
}

export function formatYears(years: number): string {
  const days = years * DAYS_PER_YEAR;
  if (years >= 1) return count(Number(years.toPrecision(years < 10 ? 2 : 3)), 'year');
  return days >= 1 ? count(Math.round(days), 'day') : count(Number((days * 24).toPrecision(2)), 'hour');
}

function describeRate({ model }: Site, { erasesPerDay, rough }: Wear): string {
  const perYear = erasesPerDay * DAYS_PER_YEAR;
  const times = count(perYear >= 10 ? Math.round(perYear) : Number(perYear.toPrecision(2)), 'time');
  const what = model.physics.rewrite === 'free' ? 'cell is written' : 'page is erased';
  return rough ? `with even wear each ${what} ${times} a year` : `its busiest ${what} ${times} a year`;
}

function yearsOf(wear: Wear | undefined, cycles = Infinity): number {
  return Math.min(cycles / (wear?.erasesPerDay ?? 0), wear?.failure?.day ?? Infinity) / DAYS_PER_YEAR;
}

/** The part's rating, or the driver's own limit if that is lower. */
function ratedCycles({ device, sites }: Scene, { apart, model }: Site): number | undefined {
  if (!device?.cycles || apart) return undefined;
  const used = sites.flatMap((site) => site.erased.flatMap((range) => unitsUnder(device, range))).length;
  const rated = device.hardWearing && used <= device.hardWearing.sectors ? device.hardWearing.cycles : device.cycles;
  return Math.min(rated, Number(model.params.cycleLimit ?? Infinity));
}

function busiestRate(site: Site): Finding['path'] {
  const rate = (key: string): number => site.region.variables[key].writesPerDay ?? 0;
  const [key, path] = [...site.entry.variablePaths].sort(([a], [b]) => rate(b) - rate(a)).at(0) ?? [];
  return key !== undefined && path && rate(key) ? [...path, 'writesPerDay'] : fieldOf(site, 'bootsPerDay');
}

/** `share` is how much of the wanted life the region reaches; `lasts` gives the same for another. */
async function largerRegion(
  region: Region,
  share: number,
  lasts: (region: Region) => Promise<number>,
): Promise<{ region: Region; title: string; advice: string } | undefined> {
  const { params } = modelOf(region);
  for (const name of GROWTH.filter((one) => typeof params[one] === 'number')) {
    const step = name === 'pageSize' ? Number(params.pageSize) : 1;
    const grown = (steps: number): Region | undefined => withParams(region, { [name]: steps * step });
    const larger = await leastThatLasts(Number(params[name]) / step, share, grown, lasts);
    if (!larger) continue;
    const { pages, size } = modelOf(larger);
    const shape = `${count(pages.length, 'page')} of ${formatSize(pages[0].length)}`;
    const advice = `${shape} (${formatSize(size)}) would do.`;
    return { region: larger, title: `Use ${shape}`, advice };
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
