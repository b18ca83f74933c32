import type { Severity } from '../dump/problem';
import type { Span } from '../flash/image';

/** A state that a scheme can report, declared once; the docs' tables are made from these. */
export interface FindingKind {
  severity: Severity;
  /** One plain sentence with no addresses, fit to open the verdict: "Power failed during a page transfer." */
  summary: string;
  cause: string;
  /** What the user should do, naming the driver version that fixes it if one does. */
  remedy: string;
}

export interface Finding extends FindingKind, Partial<Span> {
  code: string;
  /** This occurrence, with its addresses and values. */
  message: string;
}

export class FindingCatalog<Name extends string = string> {
  constructor(
    readonly prefix: string,
    readonly kinds: Record<Name, FindingKind>,
  ) {}

  report(name: Name, message: string, where?: Span): Finding {
    const span = where && { offset: where.offset, length: where.length };
    return { code: `${this.prefix}.${name}`, ...this.kinds[name], message, ...span };
  }
}
