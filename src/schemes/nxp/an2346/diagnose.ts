import { count, formatBytes } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import type { StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { type Setup } from './format';

/** `free` is the offset of the first free slot. */
export function diagnose(
  image: Image,
  { pageSize, blockSize, slots }: Setup,
  records: StoreRecord[],
  free: number,
): Finding[] {
  const end = slots * blockSize;
  const findings = [...unreadFindings(image, records, free), ...partialFindings(image, records, free)];
  if (!image.isErased(end, pageSize - end)) {
    const tail = { offset: end, length: pageSize - end };
    const message = `The bytes at ${image.at(end)}, past the last slot, are ${formatBytes(image.view(end, tail.length))}.`;
    findings.push(FINDINGS.report('tail-not-blank', message, tail));
  }
  return findings;
}

function unreadFindings(image: Image, records: StoreRecord[], free: number): Finding[] {
  const unread = records.filter(({ offset }) => offset >= free);
  const hidden = unread.filter(({ offset }) => image.u8(offset) !== 0xff);
  if (hidden.length) {
    const message = `The byte at ${image.at(free)} reads 0xFF, with ${count(hidden.length, 'block')} behind it.`;
    return [FINDINGS.report('blocks-hidden', message, { offset: free, length: 1 })];
  }
  return reportFirst(
    FINDINGS,
    'free-slot-not-blank',
    unread,
    ({ offset, length }) =>
      `The slot at ${image.at(offset)} counts as free, but holds ${formatBytes(image.view(offset, length))}.`,
  );
}

/** A cut write leaves 0xFF at the end of the block, but so may the firmware: the older blocks tell which is likelier. */
function partialFindings(image: Image, records: StoreRecord[], free: number): Finding[] {
  const older = records.filter(({ offset }) => offset < free);
  const newest = older.pop();
  if (!newest) return [];
  const { offset, length } = newest;
  const written = image.usedLength(offset, length);
  if (written === length || older.some((one) => image.usedLength(one.offset, length) <= written)) return [];
  const before = older.at(-1);
  const message =
    `The block at ${image.at(offset)} has 0xFF in ${length - written} of its ${length} bytes, at the end. ` +
    (before ? `The one before it holds ${formatBytes(image.view(before.offset, length))}.` : 'There is no older one.');
  // One byte in 256 is 0xFF anyway.
  return [FINDINGS.report(length - written > 1 ? 'block-partial' : 'block-ends-erased', message, newest)];
}
