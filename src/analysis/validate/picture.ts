// What the preview draws. Plain data, as it goes from the language server to a webview.
import { overlap, type Range } from '../../dump/memory';
import type { Severity } from '../../dump/problem';
import { count, formatSize } from '../../dump/words';
import { describeSectors, unitsUnder } from '../../layout/devices/device';
import type { Path } from '../../layout/remark';
import { rangeOf } from '../capture';
import { formatYears } from './life';
import { contains, endOf, joinRanges, located, overlaps, type Scene, type Site } from './scene';
import type { Validation } from './validate';

export interface Picture {
  /** Absent while the layout is too wrong to draw. */
  map?: FlashMap;
  notes: Note[];
}

export interface FlashMap {
  title: string;
  subtitle: string;
  /** The addresses that the scale covers. */
  range: Range;
  /** Empty without a part. */
  flash: Range[];
  units: Range[];
  blocks: Block[];
  collisions: Range[];
  stores: StorePicture[];
}

export interface Block extends Range {
  kind: 'firmware' | 'reserved' | 'store';
  name: string;
  line: number;
  collides: boolean;
}

export interface StorePicture extends Range {
  name: string;
  line: number;
  summary: string;
  pages: Range[];
  /** The store with its surroundings. */
  closeUp: Range;
  /** It lies in an EEPROM, and has nothing around it in the flash. */
  apart: boolean;
  life?: { text: string; share?: number };
}

export interface Note {
  severity: Severity;
  message: string;
  line: number;
  /** The store that it is about. */
  store?: string;
}

const MOST_NOTES = 200;
/** A firmware image of more runs than this is drawn with the gaps between them closed. */
const MOST_RUNS = 6;

export function pictureOf(validation: Validation): Picture {
  const { scene, yaml } = validation;
  const extents = (scene?.sites ?? []).map(({ region, entry }) => ({ name: region.name, ...yaml.extent(entry.path) }));
  const notes = validation.findings.slice(0, MOST_NOTES).map(({ severity, message, line }) => {
    const store = extents.find((extent) => extent.line <= line && line <= extent.endLine)?.name;
    return { severity, message, line, store };
  });
  return { map: scene?.sites.length ? mapOf(validation, scene) : undefined, notes };
}

function mapOf(validation: Validation, scene: Scene): FlashMap {
  const { device } = scene;
  const lineOf = (path: Path): number => validation.yaml.place({ path }).line;
  const flash = device?.spans ?? [];
  const sites = scene.sites.filter((site) => !site.apart);
  const range = scaleOf(scene, sites);
  const collisions = joinRanges(collisionsOf(validation, scene, flash));
  const block = (kind: Block['kind'], name: string, path: Path, place: Range): Block => ({
    kind,
    name,
    line: lineOf(path),
    collides: overlaps(place, collisions).length > 0,
    ...located(place),
  });
  const blocks = [
    ...scene.reserved.map((one) => block('reserved', one.name, one.path, one)),
    ...scene.images.flatMap(({ name, path, pieces }) => {
      const runs = fewer(joinRanges(pieces).filter((run) => overlap(run, range)));
      return runs.map((run) => block('firmware', name.replace(/.*[\\/]/, ''), path, run));
    }),
    ...sites.map(({ region, entry }) => block('store', region.name, entry.path, rangeOf(region))),
  ];

  return {
    title: device ? (device.name === 'device' ? 'Flash' : device.name) : 'Flash of an unknown part',
    subtitle: device
      ? `${formatSize(device.size)}; erase units ${describeSectors(device)}`
      : 'Name a device to see its erase units.',
    range,
    flash,
    units: device?.units ?? [],
    blocks,
    collisions,
    stores: scene.sites.map((site) => storeOf(validation, scene, site, lineOf(site.entry.path))),
  };
}

/** The flash, and what lies just outside it. Something far away would shrink the rest to nothing. */
function scaleOf({ device, reserved, images }: Scene, sites: Site[]): Range {
  const stores = sites.map((site) => rangeOf(site.region));
  const core = device ? { address: device.base, length: device.end - device.base } : hull(stores);
  const reach = device ? 1.25 * core.length : 16 * 2 ** 20;
  const near = { address: core.address - reach, length: core.length + 2 * reach };
  const things = [...stores, ...reserved, ...images.flatMap(({ pieces }) => joinRanges(pieces))];
  return hull([core, ...things.filter((thing) => contains(near, thing))]);
}

function collisionsOf({ findings }: Validation, { sites, reserved, images }: Scene, flash: Range[]): Range[] {
  const told = (...codes: string[]): Range[] =>
    findings.flatMap(({ code, address, length }) =>
      codes.includes(code) && address !== undefined && length ? { address, length } : [],
    );
  const code = images.flatMap(({ pieces }) => joinRanges(pieces));
  const presets = told('region.overwritten-by-upload');
  const pages = sites.flatMap((site) => (site.apart ? [] : joinRanges(site.pages)));
  return [
    ...told('region.overlap', 'region.config-page', 'firmware.overlap', 'firmware.overlaps-reserved'),
    ...sites.flatMap(({ erased }) => erased.flatMap((range) => overlaps(range, reserved))),
    ...sites
      .flatMap(({ erased }) => erased.flatMap((range) => overlaps(range, code)))
      .filter((range) => !presets.some((preset) => contains(preset, range))),
    // What an erase would clear besides the pages, and what lies outside the flash.
    ...sites.flatMap((site) => site.erased.flatMap((range) => without(range, joinRanges(site.pages)))),
    ...(flash.length ? [...pages, ...told('firmware.outside-flash')] : []).flatMap((range) => without(range, flash)),
  ];
}

function storeOf({ lives }: Validation, { device, layout }: Scene, site: Site, line: number): StorePicture {
  const { region, model, pages } = site;
  const range = rangeOf(region);
  const erased = hull([range, ...site.erased]);
  const margin = Math.ceil(erased.length / 2);
  const address = Math.max(erased.address - margin, 0);
  const around = { address, length: endOf(erased) + margin - address };
  const whole = device && !site.apart ? hull([around, ...unitsUnder(device, around)]) : around;
  const sizes = [...new Set(pages.map((page) => formatSize(page.length)))];
  const years = lives.get(region.name)?.years;
  const wanted = layout.lifetimeYears;
  const text = `about ${formatYears(years ?? 0)}${wanted ? `; ${count(wanted, 'year')} needed` : ''}`;
  return {
    name: region.name,
    line,
    summary: `${model.scheme.title}, ${count(pages.length, 'page')} of ${sizes.join(' and ')}`,
    ...range,
    pages,
    apart: site.apart,
    closeUp: whole.length <= 2 * around.length ? whole : around,
    life: years === undefined ? undefined : { text, share: wanted && years / wanted },
  };
}

function hull(ranges: readonly Range[]): Range {
  const address = ranges.reduce((least, range) => Math.min(least, range.address), ranges.at(0)?.address ?? 0);
  return { address, length: ranges.reduce((most, range) => Math.max(most, endOf(range)), address) - address };
}

/** `others` are in order and do not overlap. */
function without(range: Range, others: readonly Range[]): Range[] {
  const rest: Range[] = [];
  let next = range.address;
  for (const { address, length } of [...overlaps(range, others), { address: endOf(range), length: 0 }]) {
    if (address > next) rest.push({ address: next, length: address - next });
    next = address + length;
  }
  return rest;
}

/** Closes all but the widest gaps. */
function fewer(runs: Range[]): Range[] {
  const gaps = runs.slice(1).map((run, i) => ({ address: endOf(runs[i]), length: run.address - endOf(runs[i]) }));
  return joinRanges([...runs, ...gaps.sort((a, b) => b.length - a.length).slice(MOST_RUNS - 1)]);
}
