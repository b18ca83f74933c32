export type Severity = 'error' | 'warning' | 'info';

/** Something wrong with a file that the user gave. Lines and columns count from 1. */
export interface Problem {
  code: string;
  severity: Severity;
  message: string;
  line?: number;
  column?: number;
  address?: number;
  length?: number;
}

/** The job cannot be done, for a reason that the user can mend. Shells show the message and no stack. */
export class InputError extends Error {}

const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

/** Sorts the worst first. */
export function bySeverity(a: { severity: Severity }, b: { severity: Severity }): number {
  return RANK[a.severity] - RANK[b.severity];
}

export function isError(one: { severity: Severity }): boolean {
  return one.severity === 'error';
}
