// Places the rows of a listing that prints addresses. A gap in one is a lost line, never erased flash.
import type { Endian } from '../bytes';
import type { Collector } from '../collector';
import { MOST_FLASH } from '../limits';
import type { Range } from '../memory';
import { count, formatRange, formatSize } from '../words';
import { radixOf } from './radix';
import { parseRow, tailOf, type Row } from './row';
import { resemblesRow, RULER, type Listing } from './select';
import { stepsOf, type Step } from './steps';

type Placed = Range & { line: number };

const DAMAGED = 'The row is damaged or cut short, so its bytes are unknown.';

export function placeAddressed(listing: Listing, orderOf: (row: Row) => Endian, out: Collector): void {
  const steps = stepsOf(listing);
  const radix = radixOf(steps, listing.model, out);
  const placed: Placed[] = [];
  steps.forEach((step, i) => {
    const { row, star, closing } = step;
    const line = row.line.number;
    const address = parseInt(step.address, radix);
    const end = step.next === undefined ? NaN : parseInt(step.next, radix);
    const length = soundLength(step, end - address, listing.model, steps[i - 1]?.row);
    if (length < row.length && !closing && row.length <= listing.model.length) {
      out.report('warning', 'dump.bad-line', line, DAMAGED);
    } else if (row.tail === 'unread' && length < listing.model.length && end - address !== length) {
      out.report('warning', 'dump.bad-line', line, `The row cannot be read past its first ${count(length, 'byte')}.`);
    }
    out.putWords(address, row.line, row.words, orderOf(row), length);
    const last = placed.at(-1);
    if (last && last.address + last.length === address) last.length += length;
    else if (length) placed.push({ address, length, line });
    if (star) {
      const repeated = { address: address + length, length: end - address - length };
      if (repeat(repeated, length === listing.model.length ? length : 0, star, out))
        placed.push({ ...repeated, line: star });
    } else if (closing && end > address + length) placed.push({ address: end, length: 0, line: closing });
  });
  reportGaps(placed, out);
  reportEdges(listing, steps, out);
}

/** How many of a row's bytes can be trusted, given the distance to the next address. */
function soundLength({ row, closing, star }: Step, distance: number, model: Row, previous: Row | undefined): number {
  // od and hexdump pad the last word, then print the true length.
  if (closing && !star && distance > 0 && distance < row.length) return distance;
  if (distance === row.length || row.tail === 'text') return row.length;
  if (row.length >= model.length) return row.tail === 'unread' || distance === model.length ? model.length : row.length;
  const isStub =
    row.words.length === 1 && previous?.line.number === row.line.number - 1 && previous.wordSize > row.wordSize;
  // Under a text column that disagrees, a word may be missing anywhere in the row.
  const hasLostWord = model.tail === 'text' && !/^[\s,]*(0x)?[\da-f]*\s*$/i.test(tailOf(row));
  return isStub || hasLostWord ? 0 : row.length;
}

function repeat(range: Range, period: number, line: number, out: Collector): boolean {
  if (!period || !(range.length >= 0)) {
    const missing = period ? 'No address follows this “*”' : 'No whole row comes before this “*”';
    out.report('warning', 'dump.open-repeat', line, `${missing}, so the bytes that it stands for are unknown.`);
    return false;
  }
  if (range.length > out.room) {
    const claim = `This “*” stands for ${formatRange(range.address, range.length)}`;
    const message = `${claim}, beyond the limit of ${formatSize(MOST_FLASH)} of flash, so those bytes are unknown.`;
    out.report('error', 'dump.too-large', line, message, range);
    out.lose(range.address, range.length);
  } else if (range.length) out.repeat(range.address, line, period, range.length);
  return true;
}

function reportGaps(placed: Placed[], out: Collector): void {
  let end = NaN;
  for (const { address, length, line } of placed.sort((a, b) => a.address - b.address)) {
    if (address > end) {
      const gap = { address: end, length: address - end };
      const message = `The listing skips ${formatRange(gap.address, gap.length)} before this line, so those bytes are unknown.`;
      out.report('warning', 'dump.gap', line, message, gap);
      out.lose(gap.address, gap.length);
    }
    if (!(end > address + length)) end = address + length;
  }
}

/** A damaged first or last row leaves no gap to tell of it. */
function reportEdges({ lines, model }: Listing, steps: readonly Step[], out: Collector): void {
  const [first, last] = [steps[0], steps[steps.length - 1]];
  for (const line of [lines[first.index - 1], last.closing ? undefined : lines[last.index + 1]]) {
    if (!line || RULER.test(line.text)) continue;
    const words = parseRow(line, undefined, false);
    const hasWords = words?.wordSize === model.wordSize && words.words.length > Math.max(model.words.length / 2, 2);
    if (hasWords || resemblesRow(line, model)) out.report('warning', 'dump.bad-line', line.number, DAMAGED);
  }
}
