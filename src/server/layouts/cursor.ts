// Where in the layout an offset is, also in a text that is only half typed.
import { isMap, isScalar, isSeq, parseDocument, type ParsedNode } from 'yaml';
import type { Path } from '../../layout/remark';

export interface Cursor {
  /** Of the value that the offset is in, or that follows the key that it is in. */
  path: Path;
  onKey: boolean;
  /** The key or value itself. */
  value: unknown;
  start: number;
  end: number;
  /** The lists and maps that the path runs through, from the top down. */
  parents: ParsedNode[];
}

export function cursorAt(text: string, offset: number): Cursor | undefined {
  const holds = (node?: ParsedNode | null): node is ParsedNode =>
    Boolean(node && node.range[0] <= offset && offset < node.range[1]);
  const path: PropertyKey[] = [];
  const parents: ParsedNode[] = [];
  let node = parse(text);
  let onKey = false;
  while (isMap(node) || isSeq(node)) {
    parents.push(node);
    if (isSeq(node)) {
      path.push(node.items.findIndex(holds));
      node = node.items.find(holds);
    } else {
      const pair = node.items.find(({ key, value }) => holds(key) || holds(value));
      onKey = holds(pair?.key);
      path.push(String(pair?.key));
      node = onKey ? pair?.key : pair?.value;
    }
  }
  if (!isScalar(node) || !holds(node)) return undefined;
  return { path, onKey, value: node.value, start: node.range[0], end: node.range[1], parents };
}

/** The value of a map's field, if it is a plain one. */
export function fieldIn(node: ParsedNode | undefined, name: string): unknown {
  return isMap(node) ? node.get(name) : undefined;
}

function parse(text: string): ParsedNode | null | undefined {
  try {
    return parseDocument(text, { uniqueKeys: false, prettyErrors: false }).contents;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
