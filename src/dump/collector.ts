import { assemble, notHeld, type Conflict, type Run } from './assemble';
import { equalBytes, viewOf, type Endian } from './bytes';
import { byteAt, pairStarts, type Word } from './digits';
import type { Dump, ReadOptions } from './dump';
import { checkCount, checkSize, MOST_FLASH, MOST_PIECES } from './limits';
import { columnsOf, type Line } from './lines';
import type { Range } from './memory';
import { Origins } from './origins';
import { InputError, type Problem, type Severity } from './problem';
import { count, formatRange, hex } from './words';

/** The bytes of one line of text. Lines and columns count from 1. */
export interface ByteRow {
  line: number;
  address: number;
  /** The column of the two digits of the byte at `address + index`. Rows of one shape share the array. */
  columns: readonly number[];
}

const MOST_PROBLEMS = 50;
const ADDRESS_SPACE = 2 ** 32;

/** What every reader fills: bytes, the lines they came from, what was lost, and problems. */
export class Collector {
  private pool = new Uint8Array(0);
  private view = viewOf(this.pool);
  private used = 0;
  private readonly runs: Run[] = [];
  private readonly origins = new Origins();
  private readonly lost: Range[] = [];
  private readonly problems: Problem[] = [];
  private unlisted?: { amount: number; severity: Severity };
  private assumedByteOrder?: Endian;

  /** `rows` is filled with the place of every byte, for an editor. */
  constructor(
    readonly options: ReadOptions,
    readonly rows?: ByteRow[],
  ) {}

  /** How many more bytes may be put. */
  get room(): number {
    return MOST_FLASH - this.used;
  }

  /** Pages that are never written cost nothing, so a generous guess is cheaper than growing. */
  expect(length: number): void {
    const pool = new Uint8Array(Math.min(Math.ceil(length), MOST_FLASH));
    pool.set(this.pool.subarray(0, this.used));
    this.pool = pool;
    this.view = viewOf(pool);
  }

  /** `line` is 0 in a binary format. */
  put(address: number, line: number, bytes: ArrayLike<number>): void {
    if (!bytes.length) return;
    const offset = this.claim(address, bytes.length, line);
    this.pool.set(bytes, offset);
  }

  /** For the million short records of a large file, where a subarray for each would cost more than the copying. */
  putPart(address: number, line: number, from: DataView, start: number, end: number): void {
    if (end <= start) return;
    const shift = this.claim(address, end - start, line) - start;
    const { view } = this;
    let at = start;
    for (; at + 4 <= end; at += 4) view.setInt32(shift + at, from.getInt32(at, true), true);
    for (; at < end; at++) view.setUint8(shift + at, from.getUint8(at));
  }

  /** Takes the first `most` bytes of a line's words. */
  putWords(address: number, line: Line, words: readonly Word[], order: Endian, most = Infinity): void {
    const starts = pairStarts(words, order).slice(0, most);
    const bytes = starts.map((start) => byteAt(line.text, start));
    this.put(address, line.number, bytes);
    if (this.rows) this.locate(address, line, starts);
  }

  /** Goes on from the last byte put with `length` bytes that repeat the last `period`. */
  repeat(address: number, line: number, period: number, length: number): void {
    const from = this.claim(address, length, line) - period;
    for (let done = period; done < period + length; done *= 2) {
      this.pool.copyWithin(from + done, from, from + Math.min(done, period + length - done));
    }
  }

  locate(address: number, line: Line, starts: readonly number[]): void {
    const columns = columnsOf(line, starts);
    const last = this.rows?.at(-1)?.columns;
    this.rows?.push({ line: line.number, address, columns: last && equalBytes(last, columns) ? last : columns });
  }

  lose(address: number, length: number): void {
    const last = this.lost.at(-1);
    if (last && last.address + last.length === address) last.length += Math.max(length, 0);
    else if (length > 0) this.lost.push({ address, length });
  }

  /** For a file that lacks its closing mark: what would have followed is unknown, not erased. */
  endsEarly(line: number, mark: string): void {
    const last = this.runs.at(-1);
    const end = last ? last.address + last.length : 0;
    this.lose(end, ADDRESS_SPACE - end);
    const message = `The file ends without ${mark}, so it may be cut short. Bytes after its last one are unknown.`;
    this.report('warning', 'dump.no-end', line, message);
  }

  report(severity: Severity, code: string, line: number, message: string, range?: Range): void {
    if (this.problems.length < MOST_PROBLEMS) {
      this.problems.push({ code, severity, message, ...(line > 0 && { line }), ...range });
      return;
    }
    this.unlisted ??= { amount: 0, severity: 'warning' };
    this.unlisted.amount++;
    if (severity === 'error') this.unlisted.severity = severity;
  }

  /** The order to use for words whose order the file does not show: the user's, or else the likely one. */
  assumeOrder(likely: Endian): Endian {
    return (this.assumedByteOrder ??= this.options.byteOrder ?? likely);
  }

  finish(kind: Pick<Dump, 'format' | 'addresses' | 'gapsAreErased'>): Dump {
    // A worker is sent the whole buffer behind an array, so little of it may be spare.
    const pool = this.used < this.pool.length * 0.6 ? this.pool.slice(0, this.used) : this.pool;
    const { memory, conflicts } = assemble(pool, this.runs);
    for (const conflict of conflicts) this.reportConflict(conflict);
    const problems = this.problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
    const { assumedByteOrder, unlisted } = this;
    if (unlisted) {
      const message = `The file has ${count(unlisted.amount, 'more problem')}.`;
      problems.push({ code: 'dump.more-problems', severity: unlisted.severity, message });
    }
    if (assumedByteOrder && !this.options.byteOrder) {
      const taken = assumedByteOrder === 'big' ? 'in memory order (big-endian)' : 'little-endian';
      const message = `The file does not show the byte order of its words; they are taken to be ${taken}.`;
      problems.push({ code: 'dump.byte-order-assumed', severity: 'info', message });
    }
    const lost = notHeld(memory, [...this.lost, ...conflicts]);
    return { ...kind, memory, lost, problems, ...(assumedByteOrder && { assumedByteOrder }) };
  }

  /** Makes room for bytes and returns their offset in the pool. */
  private claim(address: number, length: number, line: number): number {
    const offset = this.used;
    if (offset + length > this.pool.length) {
      checkSize('The flash in this file', offset + length, MOST_FLASH);
      this.expect(Math.max(offset + length, 2 * offset));
    }
    const last = this.runs[this.runs.length - 1];
    if (last && last.address + last.length === address) last.length += length;
    else this.startRun({ address, length, offset });
    this.origins.add(offset, length, line);
    this.used += length;
    return offset;
  }

  private startRun(run: Run): void {
    if (!Number.isSafeInteger(run.address + MOST_FLASH)) {
      throw new InputError(`The file has bytes near ${hex(run.address)}, and Flashlens reads addresses of 53 bits.`);
    }
    checkCount('separate piece', this.runs.push(run), MOST_PIECES);
  }

  private reportConflict({ address, length, offsets }: Conflict): void {
    const [earlier, later] = offsets.map((offset) => ({
      value: hex(this.pool[offset], 2),
      line: this.origins.lineOf(offset),
    }));
    const [one, other] = later.line ? ['This line', `line ${earlier.line}`] : ['One part of the file', 'another'];
    const message =
      `${one} gives ${later.value} for ${formatRange(address, 1)}, where ${other} gives ${earlier.value}. ` +
      `That leaves ${count(length, 'byte')} unknown.`;
    this.report('error', 'dump.conflict', later.line, message, { address, length });
  }
}
