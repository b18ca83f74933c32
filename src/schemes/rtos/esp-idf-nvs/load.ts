// The boot's first pass: each page is read by itself, and what is wrong within it is dropped.
import type { Image } from '../../../flash/image';
import type { Drop } from './bitmap';
import { describeItem, endOf, flawOf, isAllWritten, NO_CHUNK, readItem, sameIdentity, TYPE, type Item } from './item';
import { MARK, markOf, PAGE_SIZE, SLOT_SIZE, SLOTS_AT } from './page';

export interface Contents {
  /** The live items, lowest slot first. */
  items: Item[];
  /** The offset of the next slot to write. */
  next: number;
}

export function loadFullPage(image: Image, page: number, drop: Drop): Contents {
  const items: Item[] = [];
  const next = page + PAGE_SIZE;
  for (let slot = page + SLOTS_AT; slot < next; slot += SLOT_SIZE) {
    if (markOf(image, slot) !== MARK.written) continue;
    const item = readItem(image, slot);
    if (dropUnsound(image, item, drop)) continue;
    if (!dropUnfinished(image, item, drop)) items.push(item);
    slot = endOf(item) - SLOT_SIZE;
  }
  return { items, next };
}

export function loadActivePage(image: Image, page: number, drop: Drop): Contents {
  const end = firstFreeSlot(image, page, drop);
  const contents: Contents = { items: [], next: end };
  let last: Item | undefined;
  for (let slot = page + SLOTS_AT; slot < end; slot += SLOT_SIZE) {
    const mark = markOf(image, slot);
    if (mark === MARK.illegal) drop(slot, 1, 'the slot', 'its mark is the impossible 01');
    last = mark === MARK.written ? readItem(image, slot) : undefined;
    if (!last || dropUnsound(image, last, drop)) continue;
    const item = last;
    slot = endOf(item) - SLOT_SIZE;
    if (dropUnfinished(image, item, drop)) {
      contents.next = Math.max(contents.next, endOf(item));
      last = undefined;
    } else {
      const older = contents.items.find((one) => sameIdentity(one, item));
      if (older) dropFrom(contents, older, drop, 'a newer copy follows it');
      contents.items.push(item);
    }
  }
  if (last) dropTwinOfLast(contents, last, drop);
  return contents;
}

/** Only the first four bytes of a slot are tested. */
function firstFreeSlot(image: Image, page: number, drop: Drop): number {
  const end = page + PAGE_SIZE;
  let slot = page + SLOTS_AT;
  while (slot < end && markOf(image, slot) !== MARK.empty) slot += SLOT_SIZE;
  for (; slot < end && !image.isErased(slot, 4); slot += SLOT_SIZE) {
    drop(slot, 1, 'the slot', 'the bitmap puts the free space here, but it is not blank');
  }
  return slot;
}

function dropUnsound(image: Image, item: Item, drop: Drop): boolean {
  const flaw = flawOf(image, item);
  if (flaw) drop(item.offset, 1, 'the slot', flaw === 'crc' ? 'it fails its CRC' : 'its type or size is not legal');
  return flaw !== undefined;
}

function dropUnfinished(image: Image, item: Item, drop: Drop): boolean {
  if (isAllWritten(image, item)) return false;
  drop(item.offset, item.span, describeItem(item), 'not all of its slots are marked written');
  return true;
}

/** For a chunk the driver ignores the chunk number, so the old value's chunk passes for a stale copy of the new. */
function dropTwinOfLast(contents: Contents, last: Item, drop: Drop): void {
  const isChunk = last.type === TYPE.chunk;
  const twin = contents.items.find(
    ({ namespace, key, type, chunk }) =>
      namespace === last.namespace && key === last.key && (isChunk ? type === TYPE.chunk : chunk === NO_CHUNK),
  );
  if (twin?.type !== last.type || twin.offset >= last.offset) return;
  dropFrom(contents, twin, drop, 'the driver takes it for an older copy of the page’s last entry');
}

function dropFrom({ items }: Contents, item: Item, drop: Drop, why: string): void {
  items.splice(items.indexOf(item), 1);
  drop(item.offset, item.span, describeItem(item), why);
}
