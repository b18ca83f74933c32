// What a trial run shows: whether the data fits, and whether the part's flash allows what the driver does.
import { count, formatAddress, formatBytes, formatSize, listOf } from '../../dump/words';
import type { Operation } from '../../flash/flash';
import { restingOn, type Device } from '../../layout/devices/device';
import { modelOf } from '../../layout/region';
import type { Fix } from '../../layout/remark';
import { keyName } from '../../layout/values/describe';
import type { Finding } from './codes';
import { changesTo, withParams } from './moves';
import { fieldOf, type Site } from './scene';
import type { Trial } from './trial';
import { usedKeys } from './usage';

export function* checkCapacity(site: Site, { failure, missing }: Trial): Generator<Finding> {
  const { region } = site;
  if (failure?.during === 'boot' || failure?.result === 'unspecified') {
    const message = `Capacity and endurance are not checked, because the driver cannot be run that far. ${failure.message}`;
    return yield { code: 'scheme.not-run', severity: 'warning', message, path: fieldOf(site, 'scheme') };
  }
  if (!failure && !missing.length) return;
  const keys = usedKeys(region);
  const data = `${count(keys.length, 'key')} with ${formatSize(keys.reduce((sum, { size }) => sum + size, 0))} of values`;
  const outcome = failure
    ? `the driver ends in ${failure.result}. ${failure.message}`
    : `the driver loses ${listOf(missing.map((key) => keyName(region, key)))}.`;
  const message = `${region.name} cannot hold its live data. When ${data} are written over and over, ${outcome}`;
  const path = site.entry.variablePaths.size ? fieldOf(site, 'variables') : fieldOf(site, 'params', 'keys');
  yield { code: 'scheme.too-much-data', severity: 'error', message, path, onKey: true };
}

export function* checkDemands(device: Device, site: Site, trial: Trial): Generator<Finding> {
  if (site.apart) return;
  const path = fieldOf(site, 'scheme');
  const isAssumed = site.model.evidence === 'note' && site.model.assumptions.length > 0;
  for (const finding of [erasedValue(device, site), programming(device, site, trial), writeLimit(device, trial)]) {
    if (!finding) continue;
    const doubted = isAssumed && finding.severity === 'error' && site.model.physics.rewrite !== 'free';
    const doubt = {
      severity: 'warning',
      message: `${finding.message} This rests on the scheme’s assumptions.`,
    } as const;
    yield { code: 'scheme.unsupported-flash', path, ...finding, ...(doubted && doubt) };
  }
}

type Verdict = Pick<Finding, 'severity' | 'message' | 'fixes'> | undefined;

function erasedValue(device: Device, { model }: Site): Verdict {
  const [expected, found] = [model.physics.erased, device.erased].map((bytes) =>
    formatBytes(new Uint8Array(bytes ?? [])),
  );
  if (!found || expected === found) return undefined;
  return restingOn(
    device,
    'erased',
    `The driver takes ${expected} for erased flash, but the ${device.name} erases to ${found}.`,
  );
}

function programming(device: Device, site: Site, { demands }: Trial): Verdict {
  const { name, programSize = 1, rewrite } = device;
  const example = ({ offset, why }: Operation): string => `at ${formatAddress(site.region.base + offset)} (“${why}”)`;
  if (demands.any && rewrite !== 'free' && rewrite !== undefined) {
    const message = `The driver replaces bytes without an erase, as ${example(demands.any)}. That takes a true EEPROM, and the ${name} has flash.`;
    return { severity: 'error', message };
  }
  if (demands.partial && device.programSize && rewrite !== 'free') {
    const message = `The ${name} programs whole units of ${count(programSize, 'byte')}, but the driver programs ${count(demands.partial.length, 'byte')} ${example(demands.partial)}.`;
    if (device.partialWrites) return { severity: 'info', message: `${message} ${device.partialWrites}` };
    const fixes = unitFixes(site, programSize);
    if (rewrite !== 'clear-bits') return { ...restingOn(device, 'programSize', message), fixes };
    return {
      severity: 'warning',
      message: `${message} It works only if each write is padded with erased bytes.`,
      fixes,
    };
  }
  const refused = rewrite === 'never' ? (demands.bits ?? demands.zeros) : rewrite === 'zeros-only' && demands.bits;
  if (!refused) return undefined;
  const allowed = rewrite === 'never' ? 'only once between erases' : 'again only with all zeros';
  const message = `The ${name} programs a unit ${allowed}, but the driver writes over programmed flash ${example(refused)}.`;
  return restingOn(device, 'rewrite', message);
}

function writeLimit(device: Device, { mostWrites }: Trial): Verdict {
  const limit = device.writeLimit;
  if (!limit || mostWrites <= limit.writes) return undefined;
  const message = `The ${device.name} allows ${count(limit.writes, 'write')} to ${formatSize(limit.bytes)} between erases, but the driver makes ${mostWrites}.`;
  return restingOn(device, 'writeLimit', message);
}

/** The parameter, if there is one, that makes the driver program in the part's unit. */
function unitFixes(site: Site, unit: number): Fix[] {
  const { params, physics } = site.model;
  return Object.keys(params).flatMap((name) => {
    const changed = params[name] === physics.programSize ? withParams(site.region, { [name]: unit }) : undefined;
    if (!changed || modelOf(changed).physics.programSize !== unit) return [];
    return { title: `Set ${name} to ${unit}`, changes: changesTo(site, changed) };
  });
}
