// The note's Scheme 1: bare data in whichever of two blocks is not blank.
import type { Image } from '../../../../flash/image';
import { WORD } from '../format';

export interface TwoBlockSetup {
  pageSize: number;
  dataSize: number;
  blankTest: 'block' | 'first-word';
}

export const BLOCKS = [0, 1];

export function blocksInUse(image: Image, { pageSize, blankTest }: TwoBlockSetup): number[] {
  return BLOCKS.filter((block) => !image.isErased(block * pageSize, blankTest === 'block' ? pageSize : WORD));
}
