// Checks a layout against its part, its firmware, its schemes and its lifetime.
import { bySeverity, isError } from '../../dump/problem';
import { decodeText } from '../../dump/text';
import { formatAddress } from '../../dump/words';
import { deviceOf, unalias, type Device } from '../../layout/devices/device';
import { PARTS } from '../../layout/devices/parts';
import { readFirmware, readLinked, type Firmware, type Linked } from '../../layout/firmware';
import { placeRegion, type LayoutHost } from '../../layout/load';
import { parseLayout, type Layout } from '../../layout/parse';
import { nearest, type Remark } from '../../layout/remark';
import type { TextProblem, YamlFile } from '../../layout/yaml';
import type { Finding } from './codes';
import { checkCapacity, checkDemands } from './demands';
import { checkKeys } from './keys';
import { checkLife, lifeOf, type Life } from './life';
import { checkLinkerScript } from './linker';
import { checkNeighbours } from './neighbours';
import { checkPlacement } from './placement';
import { imageOf, siteOf, type Scene } from './scene';
import type { Simulations } from './simulations';
import { checkUpload } from './upload';
import type { Pause } from './usage';

/** Grows as the checks run: `checkLayout` makes the quick ones, `checkDrivers` those that simulate. */
export class Validation {
  scene?: Scene;
  /** By region name. */
  readonly lives = new Map<string, Life>();

  constructor(readonly yaml: YamlFile) {}

  add(remarks: Iterable<Remark>): void {
    for (const remark of remarks) this.yaml.report(remark);
  }

  /** The worst first, then in the file's order. */
  get findings(): TextProblem[] {
    return this.yaml.problems.toSorted((a, b) => bySeverity(a, b) || a.line - b.line || a.column - b.column);
  }
}

/** Files to check against besides those that the layout names. */
export interface Extras {
  firmware?: Firmware[];
  scripts?: Linked<string>[];
}

export async function checkLayout(
  content: string | Uint8Array,
  host: LayoutHost,
  extras: Extras = {},
): Promise<Validation> {
  const { layout, yaml } = parseLayout(content);
  const validation = new Validation(yaml);
  if (!layout) return validation;
  const device = layout.device === undefined ? undefined : deviceOf(layout.device);
  const firmware = [...(await readFirmware(layout, host.readFile)), ...(extras.firmware ?? [])];
  const reading = layout.linkerScripts.map((name, index) =>
    readLinked(name, ['linkerScripts', index], async () => decodeText(await host.readFile(name))),
  );
  const scripts = [...(await Promise.all(reading)), ...(extras.scripts ?? [])];
  const reserved = layout.reserved.map(({ name, base, size }, index) => ({
    name,
    address: unalias(device, base),
    length: size,
    path: ['reserved', index],
  }));
  const images = firmware.flatMap((file) => imageOf(file, device) ?? []);
  const scene: Scene = { layout, device, reserved, images, sites: [] };
  for (const entry of layout.regions) {
    const placed = await placeRegion(entry, firmware, host);
    if ('code' in placed) yaml.report(placed);
    else scene.sites.push(siteOf(placed, entry, device));
  }

  validation.scene = scene;
  if (layout.device !== undefined || !yaml.at(['device'])?.value) validation.add(checkDevice(layout, device));
  validation.add(checkFiles(firmware, scripts, device));
  validation.add(checkNeighbours(scene));
  for (const script of scripts) validation.add(checkLinkerScript(scene, script));
  for (const site of scene.sites) {
    if (device) validation.add(checkPlacement(scene, device, site));
    validation.add(checkUpload(scene, site));
    validation.add(checkKeys(site));
  }
  return validation;
}

export async function checkDrivers(validation: Validation, simulations: Simulations, pause?: Pause): Promise<void> {
  const { scene } = validation;
  if (!scene) return;
  for (const site of scene.sites) {
    const trial = await simulations.trial(site.region, scene.device ?? {}, pause);
    validation.add(checkCapacity(site, trial));
    if (scene.device) validation.add(checkDemands(scene.device, site, trial));
    if (trial.failure) continue;
    validation.add(await checkLife(scene, site, (region) => simulations.wear(region, pause)));
    const wear = await simulations.wear(site.region, pause);
    if (wear) validation.lives.set(site.region.name, lifeOf(scene, site, wear));
  }
}

function* checkDevice({ device: entry }: Layout, device: Device | undefined): Generator<Finding> {
  if (entry === undefined) {
    const message = 'The layout names no device, so the regions are not checked against a part’s flash.';
    return yield { code: 'device.absent', severity: 'info', message, path: ['regions'], onKey: true };
  }
  const named = typeof entry === 'string' ? { part: entry } : 'part' in entry ? entry : undefined;
  if (named && !device) {
    const path = typeof entry === 'string' ? ['device'] : ['device', 'part'];
    const similar = nearest(
      named.part,
      PARTS.map((part) => part.name),
    );
    const message =
      `Flashlens does not know the flash of the ${named.part}.${similar ? ` The nearest part that it knows is the ${similar}.` : ''} ` +
      'For another, give its map: { base, sectors: [{ size, count }], programSize, cycles }.';
    const fixes = similar ? [{ title: `Change to ${similar}`, changes: [{ path, text: similar }] }] : [];
    yield { code: 'device.unknown', severity: 'error', message, path, fixes };
  } else if (named && device && 'bankMode' in named && !device.singleBank) {
    const message = `Flashlens knows no bank modes of the ${device.name}. If the mode changes its erase units, give them as sectors.`;
    yield { code: 'device.bank-mode', severity: 'warning', message, path: ['device', 'bankMode'] };
  }
}

function* checkFiles(firmware: Firmware[], scripts: Linked<string>[], device: Device | undefined): Generator<Finding> {
  for (const { failure, path } of [...firmware, ...scripts]) {
    if (failure) yield { code: 'firmware.unreadable', severity: 'error', message: failure, path };
  }
  for (const { name, path, content } of firmware) {
    const damage = content?.problems.find(isError);
    if (damage) {
      const message = `${name} is damaged${damage.line ? ` on line ${damage.line}` : ''}, so not all of it is checked. ${damage.message}`;
      yield { code: 'firmware.unreadable', severity: 'error', message, path };
    } else if (content && !content.memory.length) {
      yield { code: 'firmware.unreadable', severity: 'error', message: `${name} holds no bytes to flash.`, path };
    } else if (content?.addresses === 'none') {
      const message = `${name} holds no addresses, and is taken to start at ${formatAddress(device?.base ?? 0)}. To place it, list it as { file, base }.`;
      yield { code: 'firmware.base-assumed', severity: device ? 'info' : 'warning', message, path };
    }
  }
}
