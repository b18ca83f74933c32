// Changes values in a YAML or JSON file by splicing its text, so that every other byte and every comment stays.
import { isCollection, isPair, type Pair, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';
import { InputError, isError, type Problem } from '../dump/problem';
import { blockLines, entryLines, fieldsOf, inline, nameOf, renderKey, type Key } from './render';
import { Splicer } from './splicer';
import type { Tree } from './tree';
import { YamlFile, type YamlOptions } from './yaml';

/**
 * Changes to a map by key, or to a list by index: a `Patch` goes deeper, undefined removes, and anything else
 * is the new value. What is not there yet is added at the end.
 */
export class Patch extends Map<Key, unknown> {}

type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;
type Item = ParsedNode | Pair<ParsedNode, ParsedNode | null>;

export function patchAt(path: readonly PropertyKey[], change: unknown): Patch {
  const [first, ...rest] = path;
  return new Patch([[String(first), rest.length ? patchAt(rest, change) : change]]);
}

/** Stops an edit at the first error in a file. `lead` opens the message. */
export function refuseErrors(problems: readonly Problem[], lead: string): void {
  const error = problems.find(isError);
  if (error) throw new InputError(`${lead}${error.line ? ` Line ${error.line}:` : ''} ${error.message}`);
}

/** The result is read back, and refused unless it holds just what the patch asked for. */
export function applyPatch(text: string, patch: Patch, options: YamlOptions): string {
  if (text.startsWith('\ufeff')) return `\ufeff${applyPatch(text.slice(1), patch, options)}`;
  let yaml = new YamlFile(text, options);
  const expected = patched(yaml.root?.value, patch);
  // Removals come in a pass of their own, so that no two splices compete for one comma or line.
  for (const pass of ['set', 'remove'] as const) {
    const editor = new Editor(yaml.text);
    if (yaml.root && isCollection(yaml.root.node)) editor[pass](yaml.root, yaml.root.node, patch);
    const edited = editor.result();
    if (edited !== yaml.text) yaml = new YamlFile(edited, options);
  }
  if (!yaml.problems.length && canonical(yaml.root?.value) === canonical(expected)) return yaml.text;
  throw new InputError(
    'This edit would change other values too, as when an anchor (&name) shares them, so the file is left as it is. ' +
      'Make the change in the text editor.',
  );
}

function patched(value: unknown, change: unknown): unknown {
  if (!(change instanceof Patch)) return change;
  const entries: [Key, unknown][] = Array.isArray(value) ? Object.entries(value) : (fieldsOf(value) ?? []);
  const fields = new Map(entries.map(([key, field]) => [nameOf(key), [key, field] as const]));
  for (const [key, one] of change) fields.set(nameOf(key), [key, patched(fields.get(nameOf(key))?.[1], one)]);
  const kept = [...fields.values()].filter(([, field]) => field !== undefined);
  return Array.isArray(value) ? kept.map(([, item]) => item) : new Map(kept);
}

function canonical(value: unknown): string {
  return JSON.stringify(value, (_, one) => {
    const fields = fieldsOf(one)?.map(([key, field]) => [nameOf(key), field] as const);
    return fields ? Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1))) : one;
  });
}

function isJson(text: string): boolean {
  try {
    return Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

function startOf(item: Item): number {
  return (isPair(item) ? item.key : item).range[0];
}

/** Before the comments and line ends that the parser counts as part of a block. */
function endOf(item: Item): number {
  if (isPair(item)) return endOf(item.value ?? item.key);
  return isCollection(item) && !item.flow ? endOf(item.items[item.items.length - 1]) : item.range[1];
}

/** The entries that a collection spells out itself, which leaves out those that `<<` brings in. */
function ownItems(tree: Tree, node: Collection): Map<string, Item> {
  const items = new Map<unknown, Item>(node.items.map((item) => [isPair(item) ? item.key : item, item]));
  const own = new Map<string, Item>();
  for (const [name, child] of tree.children ?? []) {
    const item = items.get(child.key ?? child.node);
    if (item) own.set(name, item);
  }
  return own;
}

/** The collection to edit in place, unless it is empty before or after; then it is simpler to write it anew. */
function editable(child: Tree, change: unknown): Collection | undefined {
  const { node } = child;
  if (!(change instanceof Patch) || !isCollection(node) || !node.items.length) return undefined;
  return /^(\{\}|\[\])$/.test(canonical(patched(child.value, change))) ? undefined : node;
}

class Editor extends Splicer {
  private readonly json = isJson(this.text);

  set(tree: Tree, node: Collection, patch: Patch): void {
    const own = ownItems(tree, node);
    const added: [Key | undefined, unknown][] = [];
    for (const [key, change] of patch) {
      const [child, item] = [tree.children?.get(nameOf(key)), own.get(nameOf(key))];
      const value = patched(child?.value, change);
      if (change === undefined || canonical(value) === canonical(child?.value)) continue;
      const inner = child && item && editable(child, change);
      if (inner) this.set(child, inner, change as Patch);
      else if (item) this.replace(node, item, value);
      else added.push([Array.isArray(tree.value) ? undefined : key, value]);
    }
    if (added.length) this.append(node, added);
  }

  remove(tree: Tree, node: Collection, patch: Patch): void {
    const own = ownItems(tree, node);
    const gone = new Set<Item>();
    for (const [key, change] of patch) {
      const [child, item] = [tree.children?.get(nameOf(key)), own.get(nameOf(key))];
      if (!child || !item) continue;
      if (change === undefined) gone.add(item);
      else if (change instanceof Patch && isCollection(child.node)) this.remove(child, child.node, change);
    }
    const items: Item[] = node.items;
    const lastKept = items.findLastIndex((item) => !gone.has(item));
    items.forEach((item, i) => {
      if (!gone.has(item)) return;
      const start = isPair(item) || node.flow ? startOf(item) : this.text.lastIndexOf('-', startOf(item) - 1);
      if (!node.flow && this.startsLine(start)) this.removeLines(start, endOf(item));
      else if (i < lastKept) this.splice(start, startOf(items[i + 1]), '');
      else this.splice(i ? endOf(items[i - 1]) : start, endOf(item), '');
    });
  }

  private replace(parent: Collection, item: Item, value: unknown): void {
    const old = isPair(item) ? item.value : item;
    const lines = parent.flow || !isPair(item) ? undefined : blockLines(value, this.column(startOf(item)) + 2);
    const end = this.contentEnd(endOf(item));
    const isInline = old && old.range[0] < end && !(isCollection(old) && !old.flow);
    if (!isPair(item) || (isInline && !lines)) return this.splice(startOf(old ?? item), end, inline(value, this.json));
    const afterColon = this.text.indexOf(':', item.key.range[1]) + 1;
    const isEmpty = !old || old.range[0] === old.range[1];
    this.splice(afterColon, isEmpty ? afterColon : end, lines ? '' : ` ${inline(value, this.json)}`);
    if (lines) this.addLines(end, lines);
  }

  private append(node: Collection, added: [Key | undefined, unknown][]): void {
    const last: Item | undefined = node.items.at(-1);
    if (last && !node.flow) {
      const indent = this.column(node.range[0]);
      const lines = added.flatMap(([key, value]) => entryLines(key, value, indent));
      return this.addLines(this.contentEnd(endOf(last)), lines);
    }
    const entries = added.map(
      ([key, value]) => (key === undefined ? '' : `${renderKey(key, this.json)}: `) + inline(value, this.json),
    );
    if (!last) return this.splice(node.range[0] + 1, node.range[0] + 1, ` ${entries.join(', ')} `);
    const end = endOf(last);
    const rest = /^\s*(,?)\s*(#.*)?$/.exec(this.text.slice(end, this.lineEnd(end)));
    if (!rest || !this.startsLine(startOf(last))) return this.splice(end, end, `, ${entries.join(', ')}`);
    if (!rest[1]) this.splice(end, end, ',');
    const indent = this.text.slice(this.lineStart(startOf(last)), startOf(last));
    this.addLines(
      end,
      entries.map((entry, i) => indent + entry + (i < entries.length - 1 ? ',' : rest[1])),
    );
  }
}
