// A region's keys and parameters against what its scheme can store.
import { count } from '../../dump/words';
import { hasKeyTable, keyTableOf } from '../../layout/region';
import type { Fix, Target } from '../../layout/remark';
import { formatKey } from '../../layout/values/describe';
import { byteLength } from '../../layout/values/shape';
import type { Finding } from './codes';
import { fieldOf, type Site } from './scene';
import { storedType } from './usage';

export function* checkKeys(site: Site): Generator<Finding> {
  for (const { param, ...caution } of site.model.cautions ?? []) {
    const given = param !== undefined && param in site.region.params;
    yield { ...caution, path: given ? fieldOf(site, 'params', param) : fieldOf(site, 'scheme') };
  }
  yield* checkTable(site);
  const fixes = tableFixes(site);
  for (const [key, path] of site.entry.variablePaths) yield* checkVariable(site, key, { path, onKey: true }, fixes);
}

function* checkTable(site: Site): Generator<Finding> {
  if (hasKeyTable(site.region) && !keyTableOf(site.region) && site.entry.variablePaths.size) {
    const message =
      'A transfer drops keys that the firmware’s key table lacks. To check that, give params.keys or keyTable.';
    yield { code: 'key.table-unknown', severity: 'info', message, path: fieldOf(site, 'variables'), onKey: true };
  }
  const seen = new Set<number>();
  for (const [index, key] of (keyTableOf(site.region) ?? []).entries()) {
    const path = site.entry.keyTable ? fieldOf(site, 'keyTable') : fieldOf(site, 'params', 'keys', index);
    const illegal = site.model.keys.whyIllegal(String(key));
    if (illegal) yield { code: 'key.invalid', severity: 'error', message: illegal, path };
    else if (seen.has(key)) {
      const message = `Key ${formatKey(site.region, String(key))} is in the key table twice, so each transfer copies it twice. Was another key meant?`;
      yield { code: 'key.repeated', severity: 'warning', message, path };
    }
    seen.add(key);
  }
}

function* checkVariable(site: Site, key: string, target: Target, fixes: Fix[]): Generator<Finding> {
  const { region, model } = site;
  const illegal = model.keys.whyIllegal(key);
  if (illegal) return yield { code: 'key.invalid', severity: 'error', message: illegal, ...target };
  const dropped = model.keys.whyDropped?.(key);
  if (dropped) yield { code: 'key.not-transferred', severity: 'error', message: dropped, ...target, fixes };
  const size = byteLength(region.variables[key]) ?? 0;
  const { max } = model.keys.valueSize(key, storedType(region, key));
  if (size > max) {
    const message = `This type takes ${count(size, 'byte')}, but the driver stores at most ${max} under a key.`;
    yield { code: 'key.value-size', severity: 'error', message, path: [...target.path, 'type'] };
  }
}

function tableFixes(site: Site): Fix[] {
  const { region, model } = site;
  const table = keyTableOf(region);
  if (!table || site.entry.keyTable) return [];
  const legal = Object.keys(region.variables).filter((key) => !model.keys.whyIllegal(key));
  const keys = new Set([...table.map(String), ...legal]);
  const text = `[${Array.from(keys, (key) => formatKey(region, key)).join(', ')}]`;
  const title = 'List the variables in params.keys (the firmware’s table must match)';
  return [{ title, changes: [{ path: fieldOf(site, 'params', 'keys'), text }] }];
}
