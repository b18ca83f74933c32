import type { Finding } from '../findings';

/** Keeps the first finding of each kind and counts the rest in it. `where` is as in "The page". */
export function foldRepeats(findings: readonly Finding[], where: string): Finding[] {
  const kinds = new Map<string, { first: Finding; more: number }>();
  for (const finding of findings) {
    const kind = kinds.get(finding.code);
    if (kind) kind.more++;
    else kinds.set(finding.code, { first: finding, more: 0 });
  }
  return Array.from(kinds.values(), ({ first, more }) =>
    more ? { ...first, message: `${first.message} ${where} has ${more} more like it.` } : first,
  );
}
