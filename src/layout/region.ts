import { InputError } from '../dump/problem';
import { configure, paramsSchema, type Configured } from '../schemes/configure';
import { findScheme } from '../schemes/registry';
import type { Params } from '../schemes/scheme';
import type { Variable } from './values/variable';

/** A store at a known address. Plain data, so it can go to a worker or the view. */
export interface Region {
  name: string;
  scheme: string;
  base: number;
  size: number;
  /** As the layout or detection gave them, without defaults. */
  params: Params;
  /** By key, in the form that keys have in JSON. */
  variables: Record<string, Variable>;
  bootsPerDay?: number;
  /** Set when no layout placed the region. */
  detected?: { why: string; confidence: 'high' | 'low'; assumed: string[] };
}

const models = new WeakMap<Region, Configured>();

export function modelOf(region: Region): Configured {
  const known = models.get(region);
  if (known) return known;
  const scheme = findScheme(region.scheme);
  if (!scheme) throw new InputError(`There is no scheme called ${region.scheme}.`);
  const model = configure(scheme, region.params, region.size);
  models.set(region, model);
  return model;
}

/** Whether the firmware lists its keys for the driver, whose transfers then copy only those. */
export function hasKeyTable(region: Region): boolean {
  const { scheme, keys } = modelOf(region);
  return keys.whyDropped !== undefined && 'keys' in paramsSchema(scheme).shape;
}

/** That list, if the layout gives it. */
export function keyTableOf(region: Region): number[] | undefined {
  const { keys } = modelOf(region).params;
  return region.params.keys && hasKeyTable(region) && Array.isArray(keys) ? keys : undefined;
}
