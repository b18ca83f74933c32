// The example format that the note draws. The vendor's driver does not write it.
import { roundUp } from '../../../../dump/bytes';
import type { Image, Span } from '../../../../flash/image';
import type { Marks } from '../../../mechanisms/marks';

export type BlockState = 'erased' | 'verified' | 'copy' | 'active' | 'illegal';
export type RecordState = 'empty' | 'invalid' | 'valid' | 'illegal';

export interface Setup {
  pages: Span[];
  /** The note's checkbase, which is also the size of each status field. */
  eccSize: number;
  blockStatus: Marks<Exclude<BlockState, 'illegal'>, 'illegal'>;
  recordStatus: Marks<Exclude<RecordState, 'illegal'>, 'illegal'>;
  idAt: number;
  idSize: number;
  lengthAt: number;
  /** 0 when every value has `dataSize` bytes. */
  lengthSize: number;
  dataAt: number;
  dataSize?: number;
}

export interface Entry extends Span {
  state: RecordState;
  id: number;
  size: number;
}

export interface List {
  entries: Entry[];
  /** Where the next record goes. */
  free: number;
  /** A record whose size leads out of the block, which ends the list. */
  overrun?: Entry;
}

export function recordLength({ dataAt, eccSize }: Setup, size: number): number {
  return roundUp(dataAt + size, eccSize);
}

export function readList(image: Image, setup: Setup, page: Span): List {
  const { eccSize, recordStatus, idAt, idSize, lengthAt, lengthSize, dataSize } = setup;
  const end = page.offset + page.length;
  const entries: Entry[] = [];
  let offset = page.offset + eccSize;
  while (offset + recordLength(setup, dataSize ?? 0) <= end) {
    const state = recordStatus.read(image, offset);
    if (state === 'empty') break;
    const blank = image.isErased(offset + lengthAt, lengthSize);
    const size = dataSize ?? (blank ? 0 : image.uint(offset + lengthAt, lengthSize, 'big'));
    const entry = {
      offset,
      length: recordLength(setup, size),
      state,
      id: image.uint(offset + idAt, idSize, 'big'),
      size,
    };
    if (offset + entry.length > end) return { entries, free: end, overrun: entry };
    entries.push(entry);
    offset += entry.length;
  }
  return { entries, free: offset };
}

/**
 * Of two active blocks, the one that the note's recovery keeps: the one without illegal record statuses, which are
 * the sign of a torn erase, and otherwise the emptier. Undefined if that does not tell them apart.
 */
export function survivor(image: Image, setup: Setup, active: readonly number[]): number | undefined {
  if (active.length !== 2) return undefined;
  const [first, second] = active.map((index) => {
    const page = setup.pages[index];
    const { entries, overrun, free } = readList(image, setup, page);
    const torn = [...entries, overrun].some((entry) => entry?.state === 'illegal');
    return { torn: Number(torn), unused: page.offset + page.length - free };
  });
  const order = first.torn - second.torn || second.unused - first.unused;
  return order ? active[order < 0 ? 0 : 1] : undefined;
}
