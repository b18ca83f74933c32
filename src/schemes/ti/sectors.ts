import type * as z from 'zod';
import type { Physics } from '../../flash/flash';
import { pageSize, ParamError } from '../params';

/** The erase unit of every MSPM0 and Stellaris part. */
export const SECTOR_SIZE = 1024;

export function sectorSizeParam(): z.ZodDefault<z.ZodType<number>> {
  return pageSize(32, 8).default(SECTOR_SIZE).describe('The erase unit. Only a port to another chip changes it.');
}

/** Flash whose pages are erased sector by sector. */
export function sectoredFlash(geometry: { pageSize: number; sectorSize: number }, programSize: number): Physics {
  if (geometry.pageSize % geometry.sectorSize) {
    throw new ParamError('pageSize', `The page size must be a multiple of the ${geometry.sectorSize}-byte sector.`);
  }
  return { erased: [0xff], programSize, rewrite: 'clear-bits', eraseSize: geometry.sectorSize };
}
