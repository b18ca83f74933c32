import type { Image } from '../../../flash/image';
import { placeRing } from '../../mechanisms/placement';
import { findAligned, pageRuns } from '../../mechanisms/probing';
import type { Guess } from '../../scheme';
import { VALID } from './format';

const SECTOR = 256;
const SECTORS = 16;

/** One byte is all that marks a store, so this never gives more than a hint: a valid sector or two amid blank ones. */
export function probe(image: Image): Guess[] {
  const marked = findAligned(image, SECTOR, (offset) => image.u8(offset) === VALID);
  return pageRuns(image, marked, SECTOR).flatMap((run) => {
    const ring =
      run.marked.length <= 2 ? placeRing(image, run, { least: SECTORS, usual: SECTORS, most: SECTORS }) : undefined;
    if (!ring) return [];
    const why = `The sector at ${image.at(run.offset)} starts with 0xAA, and those around it are blank.`;
    return [{ offset: ring.offset, params: {}, assumed: ['base', 'size'], confidence: 'low', score: 8, why }];
  });
}
