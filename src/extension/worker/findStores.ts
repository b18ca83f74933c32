// Reads a dump once, and tries each of the workspace's layouts on it.
import { chooseLayout, type Choice, type Offer } from '../../analysis/choose';
import type { Dump, ReadOptions } from '../../dump/dump';
import { extent, type Range } from '../../dump/memory';
import { readDump } from '../../dump/read';

export interface StoreRequest extends ReadOptions, Offer {
  bytes: Uint8Array;
}

export interface DumpFacts extends Pick<Dump, 'format' | 'addresses' | 'assumedByteOrder'> {
  extent: Range;
  /** Whether the user gave the address. */
  isMoved: boolean;
}

export function findStores({ bytes, name, byteOrder, ...offer }: StoreRequest): DumpFacts & Choice {
  const dump = readDump(bytes, { name, byteOrder });
  const { format, addresses, assumedByteOrder } = dump;
  return {
    format,
    addresses,
    assumedByteOrder,
    extent: extent(dump.memory),
    isMoved: offer.at !== undefined,
    ...chooseLayout(dump, offer),
  };
}
