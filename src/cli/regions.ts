import type { Capture } from '../analysis/capture';
import { InputError } from '../dump/problem';

/** All of them, or the one that `--region` names. */
export function pickRegions(captures: Capture[], name?: string): Capture[] {
  const picked = captures.filter(({ region }) => name === undefined || region.name === name);
  if (picked.length || !captures.length) return picked;
  throw new InputError(`There is no region ${name}, only ${captures.map(({ region }) => region.name).join(', ')}.`);
}
