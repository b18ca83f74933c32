import type { Severity } from '../../dump/problem';
import type { Caution } from '../scheme';

/** `param` is the parameter that avoids it, if one does. */
export function knownLoss(severity: Severity, param: string | undefined, message: string): Caution {
  return { code: 'scheme.known-loss', severity, param, message };
}

export function tooFewPages(severity: Severity, param: string, message: string): Caution {
  return { code: 'scheme.too-few-pages', severity, param, message };
}
