import { InputError } from '../dump/problem';
import { keepsAddresses, writeDump } from '../dump/write';
import { modelOf } from '../layout/region';
import { joinSpans, type Capture } from './capture';

/**
 * Regions as a file to flash, in the format of the name's extension. A `.bin` holds one region's bytes. The other
 * formats hold only the pages, because what lies between two pages of a store may be the firmware.
 */
export function imageFile(images: readonly Pick<Capture, 'region' | 'bytes'>[], fileName: string): Uint8Array {
  if (!keepsAddresses(fileName)) {
    if (images.length === 1) return images[0].bytes;
    throw new InputError('A .bin holds one region. Choose the region, or a format with addresses such as .hex.');
  }
  const memory = images.flatMap(({ region, bytes }) =>
    joinSpans(modelOf(region).pages).map(({ offset, length }) => {
      return { address: region.base + offset, bytes: bytes.subarray(offset, offset + length) };
    }),
  );
  return writeDump(
    memory.sort((a, b) => a.address - b.address),
    fileName,
  );
}
