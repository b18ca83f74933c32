import type * as z from 'zod';
import { formatSize } from '../dump/words';
import { MAX_REGION_SIZE, ParamError } from './params';
import type { Assumption, Evidence, Model, Params, Scheme } from './scheme';

export interface Configured extends Model {
  scheme: Scheme;
  evidence: Evidence;
  /** Only those that the given parameters leave open. */
  assumptions: Assumption[];
}

const schemas = new Map<Scheme, z.ZodObject>();

export function paramsSchema(scheme: Scheme): z.ZodObject {
  const schema = schemas.get(scheme) ?? scheme.params();
  schemas.set(scheme, schema);
  return schema;
}

/** Throws a `ZodError` or a `ParamError`. A `size` stands in for a `pageCount` that is not given. */
export function configure(scheme: Scheme, given: Params = {}, size?: number): Configured {
  let model = scheme.configure(paramsSchema(scheme).parse(given));
  if (size !== undefined && size !== model.size) model = resized(scheme, given, model, size) ?? model;
  if (model.size > MAX_REGION_SIZE) {
    throw new ParamError([], `These parameters make a region of more than ${formatSize(MAX_REGION_SIZE)}.`);
  }
  const assumptions = (model.assumptions ?? []).filter(({ param }) => !param || given[param] === undefined);
  return { ...model, scheme, evidence: model.evidence ?? scheme.evidence, assumptions };
}

function resized(scheme: Scheme, given: Params, model: Model, size: number): Model | undefined {
  if (given.pageCount !== undefined) return undefined;
  const pageCount = (Number(model.params.pageCount) * size) / model.size;
  const parsed = paramsSchema(scheme).safeParse({ ...given, pageCount });
  try {
    return parsed.success ? scheme.configure(parsed.data) : undefined;
  } catch (error) {
    if (error instanceof ParamError) return undefined;
    throw error;
  }
}
