// Puts blobs together again from their chunks.
import type { Image } from '../../../flash/image';
import { chunkNumbers, TYPE, type Identity } from './item';
import { joinChunks } from './lookup';
import type { Entry } from './scan';

/** For each index, the chunks that it lists, with a hole for each one that is missing. */
export type Blobs = Map<Entry, (Entry | undefined)[]>;

function identityKey({ namespace, key }: Identity, chunk: number): string {
  return `${namespace}/${chunk}/${key}`;
}

/** Gives each index its blob as `data`. `log` is every sound entry, oldest first. */
export function joinBlobs(image: Image, log: readonly Entry[]): Blobs {
  const liveChunks = new Map<string, Entry>();
  const indexes: [number, Entry][] = [];
  log.forEach((entry, position) => {
    const { item } = entry;
    if (item.type === TYPE.index) indexes.push([position, entry]);
    if (item.type !== TYPE.chunk || entry.condition !== 'live') return;
    const identity = identityKey(item, item.chunk);
    if (entry.data || !liveChunks.has(identity)) liveChunks.set(identity, entry);
  });

  const blobs: Blobs = new Map();
  for (const [position, index] of indexes) {
    const live = index.condition === 'live';
    // Chunk numbers are reused, so only the place just before its index ties an erased chunk to it.
    const chunks = chunkNumbers(image, index.item).map((chunk, i, all) => {
      const identity = identityKey(index.item, chunk);
      const near: Entry | undefined = log[position - all.length + i];
      const isOwn = near?.data && identityKey(near.item, near.item.chunk) === identity;
      if (!live) return isOwn ? near : undefined;
      return isOwn && near.condition === 'live' ? near : liveChunks.get(identity);
    });
    const parts = chunks.map((chunk) => chunk?.data);
    index.data = joinChunks(index.item, parts);
    blobs.set(index, chunks);
  }
  return blobs;
}
