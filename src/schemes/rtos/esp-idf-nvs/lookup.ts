// The driver's table of live items, and what it reads through it.
import { concatBytes } from '../../../dump/bytes';
import type { Image } from '../../../flash/image';
import { chunkNumbers, dataOf, NO_CHUNK, TYPE, type Identity, type Item } from './item';
import { pageOf } from './page';

/** Where several items have one identity, the driver finds the oldest. */
export class LiveItems {
  /** By namespace and key; each list is oldest first. */
  private readonly namespaces: (Map<string, Item[]> | undefined)[] = [];

  constructor(private readonly image: Image) {}

  add(item: Item): void {
    const keys = (this.namespaces[item.namespace] ??= new Map());
    const siblings = keys.get(item.key);
    if (siblings) siblings.push(item);
    else keys.set(item.key, [item]);
  }

  remove(item: Item): void {
    const siblings = this.siblings(item);
    siblings.splice(siblings.indexOf(item), 1);
  }

  keysOf(namespace: number): ReadonlyMap<string, Item[]> {
    return this.namespaces[namespace] ?? new Map();
  }

  /** The items that share a namespace and key: copies, and the parts of a blob. */
  siblings({ namespace, key }: Omit<Identity, 'chunk'>): Item[] {
    return this.namespaces[namespace]?.get(key) ?? [];
  }

  /** The chunks that an index lists, in order, with a hole for each one that is missing. */
  chunksOf(index: Item): (Item | undefined)[] {
    const siblings = this.siblings(index);
    return chunkNumbers(this.image, index).map((chunk) => findItem(siblings, chunk, TYPE.chunk));
  }

  valueOf(item: Item): Uint8Array | undefined {
    if (item.type !== TYPE.index) return dataOf(this.image, item);
    const parts = this.chunksOf(item).map((chunk) => chunk && dataOf(this.image, chunk));
    return joinChunks(item, parts);
  }
}

/** Only the first item with the identity counts in each page; if its type differs, the search goes to the next page. */
export function findItem(siblings: readonly Item[], chunk: number, type?: number): Item | undefined {
  let passedPage = -1;
  for (let i = 0; i < siblings.length; i++) {
    const item = siblings[i];
    if (item.chunk !== chunk || pageOf(item.offset) === passedPage) continue;
    if (type === undefined || item.type === type) return item;
    passedPage = pageOf(item.offset);
  }
  return undefined;
}

/** The item that a read of the key uses. A blob's index goes before a one-piece blob. */
export function findValue(siblings: readonly Item[]): Item | undefined {
  const first = findItem(siblings, NO_CHUNK);
  return first?.type === TYPE.oldBlob ? (findItem(siblings, NO_CHUNK, TYPE.index) ?? first) : first;
}

/** A blob's value, if every chunk is there and they add up to the size in its index. */
export function joinChunks(index: Item, parts: (Uint8Array | undefined)[]): Uint8Array | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  const value = parts.length === 1 ? parts[0] : concatBytes(parts);
  return value.length === index.size ? value : undefined;
}
