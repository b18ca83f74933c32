// Edits of a layout file, from text to text.
import { InputError } from '../dump/problem';
import { listOf, printable } from '../dump/words';
import type { Params } from '../schemes/scheme';
import { LAYOUT_VERSION } from './schema';
import { parseLayout, type RegionEntry } from './parse';
import { applyPatch, Patch, patchAt, refuseErrors } from './patch';
import { modelOf, type Region } from './region';
import { entryLines, Hex, inline, type Key } from './render';
import type { Variable } from './values/variable';

/** Sets the fields that are given and keeps the others. Undefined removes a field, or a whole variable. */
export function setVariables(text: string, regionName: string, changes: Record<string, Variable | undefined>): string {
  return edit(text, regionName, 'variables', (region, { variablePaths }) =>
    Object.entries(changes).map(([key, variable]) => [
      variablePaths.get(key)?.at(-1)?.toString() ?? styledKey(region, key),
      variable && new Patch(Object.entries(variable)),
    ]),
  );
}

/** Sets the parameters that are given and keeps the others. Undefined removes one. */
export function setParams(text: string, regionName: string, params: Params): string {
  return edit(text, regionName, 'params', (region) => styledParams(region, params));
}

function edit(
  text: string,
  regionName: string,
  field: string,
  changes: (region: Region, entry: RegionEntry) => [Key, unknown][],
): string {
  const { layout, problems } = parseLayout(text);
  refuseErrors(problems, 'The layout has an error, so it is left as it is.');
  const entry = layout?.regions.find(({ name }) => name === regionName);
  if (!entry) throw new InputError(`The layout has no region called ${regionName}.`);
  const patch = new Patch(changes({ ...entry, base: 0 }, entry));
  const edited = patch.size ? applyPatch(text, patchAt([...entry.path, field], patch), { kind: 'layout' }) : text;
  const unplaced = parseLayout(edited).problems.map((problem) => ({ ...problem, line: undefined }));
  refuseErrors(unplaced, 'This change would make the layout wrong.');
  return edited;
}

function styledKey(region: Region, key: string): Key {
  return modelOf(region).keys.style === 'hex' && /^\d+$/.test(key) ? new Hex(Number(key), 4) : key;
}

/** Keys, addresses and bit patterns read best in hex; counts and sizes in decimal. */
export function styledParams(region: Region, params: Params): [string, unknown][] {
  const styled = (name: string, value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((item) => styled(name, item));
    if (typeof value !== 'number' || !Number.isInteger(value) || value < 0) return value;
    if (name === 'keys' && modelOf(region).keys.style === 'hex') return new Hex(value, 4);
    return value > 9 && /address|base|offset|magic|mark|mask|poly|seed|init/i.test(name) ? new Hex(value) : value;
  };
  return Object.entries(params).map(([name, value]) => [name, styled(name, value)]);
}

/** A new layout file. Regions that share a name get a number. */
export function layoutText(regions: readonly Region[]): string {
  const taken = new Set<string>();
  const entries = regions.flatMap((region) => {
    let name = region.name;
    for (let number = 2; taken.has(name); number++) name = `${region.name}-${number}`;
    taken.add(name);
    return regionLines({ ...region, name });
  });
  return [`version: ${LAYOUT_VERSION}`, 'regions:', ...entries, ''].join('\n');
}

function regionLines(region: Region): string[] {
  const { name, scheme, base, size, params, variables, bootsPerDay, detected } = region;
  const remarks = detected ? [`Detected: ${detected.why}`] : [];
  if (detected?.assumed.length) {
    remarks.push(`The dump does not show ${listOf(detected.assumed, Infinity)}. Check against the firmware.`);
  }
  const maps = {
    params: new Map(styledParams(region, params)),
    variables: new Map(Object.entries(variables).map(([key, variable]) => [styledKey(region, key), variable])),
  };
  const fields = [
    ...Object.entries({ scheme, base: new Hex(base), size: new Hex(size, 0), bootsPerDay }),
    ...Object.entries(maps).filter(([, map]) => map.size),
  ];
  return [
    ...remarks.map((remark) => `  # ${printable(remark)}`),
    `  - name: ${inline(name)}`,
    ...fields.flatMap(([field, value]) => (value === undefined ? [] : entryLines(field, value, 4))),
  ];
}
