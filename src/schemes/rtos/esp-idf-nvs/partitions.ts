// The ESP32's partition table: 32-byte entries, each with a type, a flash address, a size and a name.
import type { Image } from '../../../flash/image';
import { readName } from './names';
import { PAGE_SIZE } from './page';

export const USUAL_TABLE_ADDRESS = 0x8000;
const ENTRY_SIZE = 32;
const ENTRY_MAGIC = 0x50aa;
/** What follows the last entry: the table's MD5, or erased flash. */
const END_MAGICS = [0xebeb, 0xffff];
/** Type `data` and subtype `nvs`. */
const NVS = 0x0201;

export interface Partition {
  name: string;
  address: number;
  size: number;
  isNvs: boolean;
}

/** The partitions of the table at `offset`; none if that is no table. */
export function readPartitionTable(image: Image, offset: number): Partition[] {
  const partitions: Partition[] = [];
  let entry = offset;
  for (; image.u16(entry) === ENTRY_MAGIC; entry += ENTRY_SIZE) {
    const [address, size] = [image.u32(entry + 4), image.u32(entry + 8)];
    if (address % PAGE_SIZE || !size || entry >= offset + PAGE_SIZE) return [];
    partitions.push({ name: readName(image.bytes, entry + 12), address, size, isNvs: image.u16(entry + 2) === NVS });
  }
  return END_MAGICS.includes(image.u16(entry)) ? partitions : [];
}
