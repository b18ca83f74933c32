// A region's wear against the part's rated cycles and the product's lifetime.
import { count, formatSize } from '../../dump/words';
import { restingOn, unitsUnder } from '../../layout/devices/device';
import { modelOf, type Region } from '../../layout/region';
import { DAYS_PER_YEAR, type Wear } from '../endurance';
import type { Finding } from './codes';
import { largerRegion } from './growth';
import { isWholeUnits, reshapeFixes } from './moves';
import { fieldOf, type Scene, type Site } from './scene';

export interface Life {
  erasesPerYear: number;
  cycles?: number;
  /** Absent if the cycles are not known or nothing wears. */
  years?: number;
}

type MeasureWear = (region: Region) => Promise<Wear | undefined>;

export function lifeOf(scene: Scene, site: Site, wear: Wear): Life {
  const cycles = cycleLimit(scene, site) ?? ratedCycles(scene, site);
  const years = yearsOf(wear, cycles);
  return {
    erasesPerYear: wear.erasesPerDay * DAYS_PER_YEAR,
    cycles,
    years: Number.isFinite(years) ? years : undefined,
  };
}

export async function checkLife(scene: Scene, site: Site, measure: MeasureWear): Promise<Finding[]> {
  const { device, layout } = scene;
  const { name } = site.region;
  const wanted = layout.lifetimeYears;
  const path = busiestRate(site);
  const wear = await measure(site.region);
  if (!wear) {
    const message = `The life of ${name} is not checked: give writesPerDay for its variables, or bootsPerDay.`;
    return wanted ? [{ code: 'endurance.unknown', severity: 'info', message, path }] : [];
  }
  const { years, cycles = 0 } = lifeOf(scene, site, wear);
  if (years === undefined && !wear.erasesPerDay) {
    return [{ code: 'endurance.life', severity: 'info', message: `${name} is never erased at these rates.`, path }];
  }
  const rate = describeRate(site, wear);
  if (years === undefined) {
    const message = `The life of ${name} is not known: ${rate}, but no device gives its rated cycles.`;
    return [{ code: 'endurance.unknown', severity: wanted ? 'warning' : 'info', message, path }];
  }

  const failure = years === (wear.failure?.day ?? NaN) / DAYS_PER_YEAR ? wear.failure : undefined;
  const limit = cycleLimit(scene, site) ? 'the driver’s cycleLimit is' : 'it is rated for';
  const reason = failure
    ? `the driver then ends in ${failure.result}. ${failure.message}`
    : `${rate}, and ${limit} ${count(cycles, 'cycle')}.`;
  const lasts = `${name} lasts about ${formatYears(years)}`;
  if (!wanted || years >= wanted) {
    return [{ code: 'endurance.life', severity: 'info', message: `${lasts}: ${reason}`, path }];
  }

  const message = `${lasts}, not ${count(wanted, 'year')}: ${reason}`;
  if (failure) return [{ code: 'endurance.too-short', severity: 'error', message, path }];
  const judged = device && !cycleLimit(scene, site) ? restingOn(device, 'cycles', message) : { message };
  const shareOf = async (other: Region): Promise<number> => {
    const measured = await measure(other);
    return measured?.rough ? 0 : yearsOf(measured, cycles) / wanted;
  };
  const { advice, fixes } = adviceOn(scene, site, wear, await largerRegion(site.region, years / wanted, shareOf));
  const severity = wear.rough ? 'warning' : 'severity' in judged ? judged.severity : 'error';
  return [{ code: 'endurance.too-short', severity, message: `${judged.message} ${advice}`, path, fixes }];
}

function adviceOn(scene: Scene, site: Site, wear: Wear, larger?: Region): { advice: string; fixes?: Finding['fixes'] } {
  const boots = wear.bootShare >= 0.5 ? 'Most of these erases come from the boots. ' : '';
  if (!larger) return { advice: `${boots}No larger store of this scheme was found that would do.` };
  const { pages, size } = modelOf(larger);
  const shape = `${count(pages.length, 'page')} of ${formatSize(pages[0].length)}`;
  const fixes = reshapeFixes(scene, site, larger, `Use ${shape}`);
  const { device } = scene;
  const isPlaced = device && site.pages.every((page) => isWholeUnits(device, page));
  const room = fixes.length || !isPlaced ? '' : ', but the flash has no room for that';
  return { advice: `${boots}It would take ${shape} (${formatSize(size)})${room}.`, fixes };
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

function ratedCycles({ device, sites }: Scene, { apart }: Site): number | undefined {
  if (!device?.hardWearing || apart) return apart ? undefined : device?.cycles;
  const used = sites.flatMap((site) => site.erased.flatMap((range) => unitsUnder(device, range))).length;
  return used <= device.hardWearing.sectors ? device.hardWearing.cycles : device.cycles;
}

/** The count at which the layout has the driver retire its pages, if that comes before the part's rating. */
function cycleLimit(scene: Scene, site: Site): number | undefined {
  const limit = site.region.params.cycleLimit === undefined ? Infinity : Number(site.model.params.cycleLimit);
  return limit < (ratedCycles(scene, site) ?? Infinity) ? limit : undefined;
}

function busiestRate(site: Site): Finding['path'] {
  const rate = (key: string): number => site.region.variables[key].writesPerDay ?? 0;
  const [key, path] = [...site.entry.variablePaths].sort(([a], [b]) => rate(b) - rate(a)).at(0) ?? [];
  return key !== undefined && path && rate(key) ? [...path, 'writesPerDay'] : fieldOf(site, 'bootsPerDay');
}
