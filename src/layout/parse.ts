// A layout file's text to its regions. What is wrong is reported and left out; the rest is kept.
import * as z from 'zod';
import { formatSize, hex, parseNumber } from '../dump/words';
import { configure, paramsSchema, type Configured } from '../schemes/configure';
import { ParamError } from '../schemes/params';
import { findScheme, LAYOUT_SCHEMES } from '../schemes/registry';
import type { Params, Scheme } from '../schemes/scheme';
import type { Region } from './region';
import { nearest, suggesting, type Path } from './remark';
import { LAYOUT_VERSION, layoutSchema, regionSchema } from './schema';
import { variableSchema, type Variable } from './values/variable';
import { YamlFile, type TextProblem } from './yaml';

/** A region as the file gives it: its base may still be a linker symbol. No two have the same name. */
export interface RegionEntry extends Omit<Region, 'base'> {
  base: number | string;
  keyTable?: string;
  erasePage?: number;
  sizeGiven: boolean;
  path: Path;
  /** Where each variable stands in the file, by its key. */
  variablePaths: Map<string, Path>;
}

export type Layout = Omit<z.output<typeof layoutSchema>, 'regions'> & { regions: RegionEntry[] };

export interface ParsedLayout {
  /** Absent when the file is too wrong to use. */
  layout?: Layout;
  problems: TextProblem[];
  yaml: YamlFile;
}

// Regions and variables are checked one by one, so that a wrong one does not hide the others.
const outerSchema = layoutSchema.extend({ regions: z.array(z.unknown()).min(1) });
const entrySchema = regionSchema.extend({ variables: z.record(z.string(), z.unknown()).optional() });

export function parseLayout(content: string | Uint8Array): ParsedLayout {
  const yaml = new YamlFile(content, { kind: 'layout' });
  const outer = yaml.root && !refuseNewer(yaml) ? readOuter(yaml) : undefined;
  if (!outer) return { problems: yaml.problems, yaml };
  const entries = outer.regions.flatMap((_, index) => readRegion(yaml, ['regions', index], outer.bootsPerDay) ?? []);
  return { layout: { ...outer, regions: nameApart(yaml, entries) }, problems: yaml.problems, yaml };
}

function refuseNewer(yaml: YamlFile): boolean {
  const version = yaml.at(['version'])?.value;
  if (typeof version !== 'number' || version <= LAYOUT_VERSION) return false;
  const message = `This is a version ${version} layout, and this Flashlens reads version ${LAYOUT_VERSION}. Update Flashlens.`;
  yaml.report({ code: 'layout.newer-version', severity: 'error', message, path: ['version'] });
  return true;
}

function readOuter(yaml: YamlFile): z.output<typeof outerSchema> | undefined {
  const given = filledFields(yaml, []);
  const whole = yaml.check(outerSchema, [], given);
  if (whole || !isMap(given)) return whole;
  const sound = Object.entries(outerSchema.shape).map(([name, field]) => [name, field.safeParse(given[name]).data]);
  return outerSchema.safeParse(Object.fromEntries(sound.filter(([, value]) => value !== undefined))).data;
}

function readRegion(yaml: YamlFile, path: Path, bootsPerDay: number | undefined): RegionEntry | undefined {
  const given = filledFields(yaml, path);
  const entry = yaml.check(entrySchema, path, given);
  if (!isMap(given)) return undefined;
  const scheme = typeof given.scheme === 'string' ? readScheme(yaml, [...path, 'scheme'], given.scheme) : undefined;
  const params = given.params ?? {};
  const model = scheme && isMap(params) ? readModel(yaml, path, scheme, params, entry?.size) : undefined;
  const variables = readVariables(yaml, [...path, 'variables'], model);
  if (!entry || !model) return undefined;
  const sizeGiven = entry.size !== undefined;
  return { name: entry.scheme, bootsPerDay, ...entry, ...variables, size: model.size, sizeGiven, path };
}

function readScheme(yaml: YamlFile, path: Path, id: string): Scheme | undefined {
  const scheme = findScheme(id);
  if (scheme) return scheme;
  const ids = LAYOUT_SCHEMES.map((known) => known.id);
  const meant = ids.find((known) => known.endsWith(`-${id.toLowerCase()}`)) ?? nearest(id, ids);
  const remark = suggesting({ path }, `There is no scheme called ${id}.`, meant, 'Run flashlens schemes for the list.');
  yaml.report({ code: 'layout.unknown-scheme', severity: 'error', ...remark });
  return undefined;
}

function readModel(yaml: YamlFile, path: Path, scheme: Scheme, params: Params, size?: number): Configured | undefined {
  if (!yaml.check(paramsSchema(scheme), [...path, 'params'], params)) return undefined;
  try {
    const model = configure(scheme, params, size);
    if (size === undefined || size === model.size) return model;
    const target = { path: [...path, 'size'] };
    yaml.report({
      code: 'layout.size-conflict',
      severity: 'error',
      message: `The size is ${formatSize(size)}, but the parameters make a region of ${formatSize(model.size)}.`,
      fixes: [
        { title: `Change the size to ${formatSize(model.size)}`, changes: [{ ...target, text: hex(model.size) }] },
      ],
      ...target,
    });
  } catch (error) {
    if (!(error instanceof ParamError)) throw error;
    const { message } = error;
    yaml.report({ code: 'layout.invalid', severity: 'error', message, path: [...path, 'params', ...error.path] });
  }
  return undefined;
}

function readVariables(yaml: YamlFile, at: Path, model?: Configured): Pick<RegionEntry, 'variables' | 'variablePaths'> {
  const given = yaml.at(at)?.value;
  const variables: [string, Variable][] = [];
  const variablePaths = new Map<string, Path>();
  for (const [typed, fields] of Object.entries(isMap(given) ? given : {})) {
    const path = [...at, typed];
    const key = model?.keys.style === 'name' ? typed : String(parseNumber(typed) ?? typed);
    const variable = yaml.check(variableSchema, path, fields ?? {});
    const first = variablePaths.get(key);
    if (first) {
      const message = `This key is also given on line ${yaml.place({ path: first, onKey: true }).line}.`;
      yaml.report({ code: 'layout.duplicate-key', severity: 'error', message, path, onKey: true });
    } else if (variable) {
      variables.push([key, variable]);
      variablePaths.set(key, path);
    }
  }
  return { variables: Object.fromEntries(variables), variablePaths };
}

/** A name that is taken gets a number. That is only a mistake if the file gave the name. */
function nameApart(yaml: YamlFile, entries: RegionEntry[]): RegionEntry[] {
  const isNamed = ({ path }: RegionEntry): boolean => Boolean(yaml.at([...path, 'name'])?.value);
  const repeats = new Map<string, number>();
  for (const entry of [...entries.filter(isNamed), ...entries.filter((one) => !isNamed(one))]) {
    const { name } = entry;
    while (repeats.has(entry.name)) {
      repeats.set(name, (repeats.get(name) ?? 1) + 1);
      entry.name = `${name}-${repeats.get(name)}`;
    }
    repeats.set(entry.name, 1);
    if (entry.name === name || !isNamed(entry)) continue;
    const message = `Another region is already called ${name}.`;
    yaml.report({ code: 'layout.duplicate-name', severity: 'error', message, path: [...entry.path, 'name'] });
  }
  return entries;
}

/** A field with nothing after its colon, as when its entries are commented out, counts as not given. */
function filledFields(yaml: YamlFile, path: Path): unknown {
  const given = yaml.at(path)?.value;
  return isMap(given) ? Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)) : given;
}

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
