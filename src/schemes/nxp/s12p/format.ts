import type { Image } from '../../../flash/image';
import type { Ring } from '../../mechanisms/ring';

export const VALID = 0xaa;

export interface Setup {
  pageSize: number;
  ring: Ring;
  programSize: number;
  /** A whole sector's worth; the first byte is not used. */
  defaults?: Uint8Array;
}

export function validSectors(image: Image, { ring, pageSize }: Setup): number[] {
  return ring.all.filter((page) => image.u8(page * pageSize) === VALID);
}

/** The only valid sector, or the later of two neighbours. The note covers nothing else. */
export function storeAmong(valid: readonly number[], ring: Ring): number | undefined {
  if (valid.length === 1) return valid[0];
  return valid.length === 2 ? valid.find((page) => valid.includes(ring.previous(page))) : undefined;
}
