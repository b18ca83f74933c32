// Turns YAML's nodes into plain values, within limits, and remembers where each one came from.
import { isAlias, isMap, isScalar, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';

const DEEPEST = 64;
/** How many values aliases may add to those that the file spells out. */
const MOST_REPEATED = 200_000;

export interface Tree {
  value: unknown;
  node?: ParsedNode;
  /** The key in front of it, in a map. */
  key?: ParsedNode;
  children?: Map<string, Tree>;
  /** Both count through aliases. */
  size: number;
  height: number;
}

/** Ends the reading of a file. */
export class TreeError extends Error {
  constructor(
    readonly node: ParsedNode,
    readonly code: 'syntax' | 'too-complex',
    message: string,
  ) {
    super(message);
  }
}

export const TOO_DEEP = `Lists and maps are nested more than ${DEEPEST} deep here.`;

export class TreeBuilder {
  /** Keys that an earlier one in the same map equals, as 21845 does 0x5555. The first one counts. */
  readonly duplicates: { key: ParsedNode; first: ParsedNode }[] = [];
  private readonly anchors = new Map<string, Tree>();
  private repeated = 0;

  constructor(private readonly verbatim: readonly string[]) {}

  build(node: ParsedNode | null, depth = 0): Tree {
    if (!node) return { value: null, size: 1, height: 0 };
    if (depth > DEEPEST) throw new TreeError(node, 'too-complex', TOO_DEEP);
    if (isAlias(node)) return this.follow(node, node.source, depth);
    const tree = isScalar(node) ? { value: node.value, node, size: 1, height: 0 } : this.collect(node, depth);
    if (node.anchor) this.anchors.set(node.anchor, tree);
    return tree;
  }

  private follow(node: ParsedNode, anchor: string, depth: number): Tree {
    const tree = this.anchors.get(anchor);
    if (!tree) throw new TreeError(node, 'syntax', `The alias *${anchor} has no finished value &${anchor} before it.`);
    if (depth + tree.height > DEEPEST) throw new TreeError(node, 'too-complex', TOO_DEEP);
    this.repeated += tree.size;
    if (this.repeated <= MOST_REPEATED) return { ...tree, node };
    throw new TreeError(node, 'too-complex', `Aliases repeat more than ${MOST_REPEATED} values by here.`);
  }

  private collect(node: YAMLMap.Parsed | YAMLSeq.Parsed, depth: number): Tree {
    const children = isMap(node)
      ? this.fields(node, depth + 1)
      : new Map(node.items.map((item, index) => [String(index), this.build(item, depth + 1)]));
    const entries = Array.from(children, ([name, child]) => [name, child.value] as const);
    const value = isMap(node) ? Object.fromEntries(entries) : entries.map(([, item]) => item);
    const tree = { value, node, children, size: 1, height: 1 };
    for (const child of children.values()) {
      tree.size += child.size;
      tree.height = Math.max(tree.height, child.height + 1);
    }
    return tree;
  }

  private fields(map: YAMLMap.Parsed, depth: number): Map<string, Tree> {
    const fields = new Map<string, Tree>();
    const merged: Tree[] = [];
    for (const { key, value } of map.items) {
      if (!isScalar(key)) throw new TreeError(key ?? map, 'syntax', 'A key must be a word or a number.');
      const name = String(key.value ?? key.source);
      const child = { ...this.build(value, depth), key };
      if (this.verbatim.includes(name) && isScalar(value) && value.value !== null) child.value = value.source;
      const first = fields.get(name)?.key;
      if (first) this.duplicates.push({ key, first });
      else if (name === '<<' && child.children) merged.push(child);
      else fields.set(name, child);
    }
    const sources = merged.flatMap((one) => (Array.isArray(one.value) ? [...(one.children?.values() ?? [])] : one));
    for (const [name, child] of sources.flatMap((source) => [...(source.children ?? [])])) {
      if (!fields.has(name)) fields.set(name, child);
    }
    return fields;
  }
}
