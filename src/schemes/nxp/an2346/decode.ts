import { count, formatBytes } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { bytesField } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import { reportFirst } from '../../mechanisms/repeats';
import { usedSlots } from '../../mechanisms/slots';
import type { Page, Store, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { freeSlot, type Setup } from './format';

export function decode(image: Image, setup: Setup): Store {
  const { pageSize, blockSize, slots } = setup;
  const free = freeSlot(image, setup) * blockSize;
  const end = slots * blockSize;
  const records = usedSlots(image, 0, end, blockSize).map((offset): StoreRecord => ({
    offset,
    length: blockSize,
    // Nothing tells a hidden block from the leftovers of a torn erase, so neither counts as the value.
    status: offset < free ? 'current' : 'corrupt',
    label: offset < free ? undefined : 'never read',
    key: ONLY_KEY,
    value: image.view(offset, blockSize),
    fields: () => [bytesField(image, 'block', 'value', offset, blockSize)],
  }));
  const page: Page = {
    name: 'Page 0',
    offset: 0,
    length: pageSize,
    status: free === end ? 'full' : records.length ? 'in use' : 'erased',
    role: records.length ? 'live' : 'spare',
    used: free === end ? pageSize : free,
    fields: [],
    records,
  };
  const findings = [...unreadFindings(image, records, free), ...partialFindings(image, records, free)];
  if (!image.isErased(end, pageSize - end)) {
    const tail = { offset: end, length: pageSize - end };
    const message = `The bytes at ${image.at(end)}, past the last slot, are ${formatBytes(image.view(end, tail.length))}.`;
    findings.push(FINDINGS.report('tail-not-blank', message, tail));
  }
  return { pages: [page], history: newestWins(records), findings };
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
