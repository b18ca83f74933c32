import { isNode, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod';
import type { Problem } from '../dump/problem';
import { formatSize, parseNumber } from '../dump/words';
import { configure } from '../schemes/configure';
import { ParamError } from '../schemes/params';
import { findScheme } from '../schemes/registry';
import type { Region } from './region';
import { layoutSchema, type regionSchema } from './schema';

/** A region whose base may still be a linker symbol. */
export type RegionEntry = Omit<Region, 'base'> & { base: number | string; line: number };

export type Layout = Omit<z.output<typeof layoutSchema>, 'regions'> & { regions: RegionEntry[] };

export interface ParsedLayout {
  /** Absent when the file is too wrong to use; otherwise it holds the regions that are right. */
  layout?: Layout;
  problems: Problem[];
}

export function parseLayout(text: string): ParsedLayout {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const problems: Problem[] = [];
  const lineOf = (path: PropertyKey[]): number => {
    const node = document.getIn(path, true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
    return path.length ? lineOf(path.slice(0, -1)) : 1;
  };
  const complain = (path: PropertyKey[], message: string): void => {
    problems.push({ code: 'layout.invalid', severity: 'error', message, line: lineOf(path) });
  };
  const explain = (error: unknown, path: PropertyKey[]): void => {
    if (error instanceof ParamError) return complain([...path, ...error.path], error.message);
    if (!(error instanceof z.ZodError)) throw error;
    for (const issue of error.issues) complain([...path, ...issue.path], issue.message);
  };
  const readRegion = (entry: z.output<typeof regionSchema>, path: PropertyKey[]): RegionEntry[] => {
    const scheme = findScheme(entry.scheme);
    if (!scheme) complain([...path, 'scheme'], `There is no scheme called ${entry.scheme}.`);
    try {
      const model = scheme && configure(scheme, entry.params, entry.size);
      if (!model) return [];
      if (entry.size !== undefined && entry.size !== model.size) {
        complain([...path, 'size'], `The parameters make a region of ${formatSize(model.size)}.`);
        return [];
      }
      const variables = Object.entries(entry.variables).map(([key, one]) => [parseNumber(key) ?? key, one]);
      const name = entry.name ?? entry.scheme;
      return [{ ...entry, name, size: model.size, variables: Object.fromEntries(variables), line: lineOf(path) }];
    } catch (error) {
      explain(error, [...path, 'params']);
      return [];
    }
  };

  for (const { message, pos } of document.errors) {
    problems.push({ code: 'layout.syntax', severity: 'error', message, line: lineCounter.linePos(pos[0]).line });
  }
  if (problems.length) return { problems };
  const parsed = layoutSchema.safeParse(document.toJS());
  if (!parsed.success) {
    explain(parsed.error, []);
    return { problems };
  }
  const regions = parsed.data.regions.flatMap((entry, index) => readRegion(entry, ['regions', index]));
  return { layout: { ...parsed.data, regions }, problems };
}
