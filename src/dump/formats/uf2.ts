import { viewOf } from '../bytes';
import type { Collector } from '../collector';
import type { Dump } from '../dump';
import { count, formatRange, hex } from '../words';

const BLOCK = 512;
const [PAYLOAD, MOST_PAYLOAD] = [32, 476];
const [FIRST_MAGIC, SECOND_MAGIC, LAST_MAGIC] = [0x0a324655, 0x9e5d5157, 0x0ab16f30];
const [NOT_FLASH, FILE_CONTAINER, HAS_FAMILY] = [0x1, 0x1000, 0x2000];

function wordsOf(block: Uint8Array): (index: number) => number | undefined {
  const view = viewOf(block);
  return (index) => (4 * index + 4 <= block.length ? view.getUint32(4 * index, true) : undefined);
}

function startsBlock(block: Uint8Array): boolean {
  const word = wordsOf(block);
  return word(0) === FIRST_MAGIC && word(1) === SECOND_MAGIC;
}

/** The second block counts too, in case the first is damaged. */
export function isUf2(bytes: Uint8Array): boolean {
  return startsBlock(bytes) || startsBlock(bytes.subarray(BLOCK));
}

export function readUf2(bytes: Uint8Array, out: Collector): Dump {
  /** A file may hold images for several chip families, each with its own count. */
  const families = new Map<number, { promised: number; seen: Set<number> }>();
  for (let offset = 0; offset < bytes.length; offset += BLOCK) {
    const block = bytes.subarray(offset, offset + BLOCK);
    const word = wordsOf(block);
    const [flags, address, length, number, promised, id] = [2, 3, 4, 5, 6, 7].map((index) => word(index) ?? 0);
    const hasHeader = startsBlock(block) && block.length >= PAYLOAD && length <= MOST_PAYLOAD;
    const isFlash = hasHeader && !(flags & (NOT_FLASH | FILE_CONTAINER));
    if (hasHeader) {
      const key = flags & HAS_FAMILY ? id : 0;
      const family = families.get(key) ?? { promised, seen: new Set() };
      families.set(key, family);
      family.seen.add(number);
    }
    if (hasHeader && word(BLOCK / 4 - 1) === LAST_MAGIC) {
      if (isFlash) out.put(address, 0, block.subarray(PAYLOAD, PAYLOAD + length));
      continue;
    }
    const cause = block.length < BLOCK ? 'is cut short by the end of the file' : 'has a wrong mark or length';
    const effect = isFlash ? `, so ${formatRange(address, length)} is unknown` : '';
    out.report('error', 'dump.bad-block', 0, `The block at file offset ${hex(offset)} ${cause}${effect}.`);
    if (isFlash) out.lose(address, length);
  }
  for (const { promised, seen } of families.values()) {
    if (seen.size >= promised) continue;
    const message = `The file promises ${count(promised, 'block')} but has ${seen.size}; the other bytes are unknown.`;
    out.report('warning', 'dump.wrong-count', 0, message);
  }
  return out.finish({ format: 'UF2', addresses: 'flash', gapsAreErased: false });
}
