import { knownLoss, tooFewPages } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { ParamError } from '../../params';
import type { Caution, Model } from '../../scheme';
import { decode } from './decode';
import { An4868Driver } from './driver';
import { Format, LAST_ID, type Setup } from './format';
import { geometry, NOTE_ONLY, refuse, type Given } from './params';

/** The driver keeps a record's length in 16 bits. */
const LONGEST_RECORD = 0xffff;

/** Driver 1.2.0. */
export function driverModel(given: Given): Model {
  const { variant, eccSize, dataSize } = given;
  refuse(given, variant === 'fixed' ? NOTE_ONLY : [...NOTE_ONLY, 'dataSize']);
  if (variant === 'fixed' && !dataSize) throw new ParamError('dataSize', 'The variant fixed needs a dataSize.');
  const { size, pages, params } = geometry(given);
  const {
    activePages = Math.min(2, pages.length - 1),
    programSize = eccSize === 4 ? 4 : 128,
    cacheEntries = 32,
  } = given;
  if (activePages >= pages.length) throw new ParamError('activePages', 'At least one block must be spare.');

  const format = new Format(eccSize, dataSize);
  const room = Math.min(...params.pageSizes) - format.headerSize;
  if (format.recordLength(dataSize ?? 1) > room) {
    throw new ParamError(dataSize ? 'dataSize' : 'eccSize', 'The smallest block has no room for a record.');
  }
  const setup = { format, pages, activePages, programSize, cacheEntries };
  const largest = format.largestValue(Math.min(room, LONGEST_RECORD));
  return {
    params: { ...given, ...params, activePages, programSize, cacheEntries },
    size,
    pages,
    physics: { erased: [0xff], programSize: Math.min(eccSize, programSize), rewrite: 'clear-bits' },
    endian: 'big',
    keys: numberedKeys(0, LAST_ID, dataSize ?? { min: 1, max: largest }),
    cautions: cautions(setup),
    decode: (image) => decode(image, setup),
    driver: (flash) => new An4868Driver(flash, setup),
  };
}

function cautions({ format, pages, activePages, cacheEntries }: Setup): Caution[] {
  const found: Caution[] = [];
  if (pages.length === 2) {
    const message = 'With two blocks, one power cut after the erase of block 1 makes every later init fail. Use three.';
    found.push(tooFewPages('warning', 'pageCount', message));
  }
  if (cacheEntries > LAST_ID) return found;
  const uncached = `an id of ${cacheEntries} or more`;
  if (activePages > 1)
    found.push(knownLoss('info', 'cacheEntries', `A transfer can bring back a deleted key with ${uncached}.`));
  if (!format.dataSize) return found;
  found.push(knownLoss('warning', 'variant', `A power cut while ${uncached} is rewritten hides its earlier value.`));
  const length = format.recordLength(format.dataSize);
  const spare = pages.map((page) => (page.length - format.headerSize) % length);
  if (spare.some((bytes) => bytes > 0 && bytes < format.headSize)) {
    found.push(
      knownLoss(
        'warning',
        'dataSize',
        `These records do not end with the block, so ${uncached} cannot be read from a full one.`,
      ),
    );
  }
  return found;
}
