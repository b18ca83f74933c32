// What Intel HEX and S-record share: lines of digit pairs that hold their own length and a checksum.
import { viewOf } from '../bytes';
import type { Collector } from '../collector';
import { DIGIT_VALUES, pairValues } from '../digits';
import { checkSize, LONGEST_LINE } from '../limits';
import { cleanLine, type Line } from '../lines';
import type { Range } from '../memory';
import type { Source } from '../source';
import { count, formatRange, hex, printable } from '../words';
import { isMeantAsRecord, isNearlyRecord, type Dialect, type RecordSink } from './dialect';

const [LF, CR] = [10, 13];
const LONGEST = 260;

const WINDOW = 2 ** 18;

const isLineEnd = (code: number): boolean => code === CR || code === LF;

/** A CR at the very end may yet be followed by its LF. */
function endOfWholeLines(text: Uint8Array): number {
  return text.lastIndexOf(LF) + 1 || text.lastIndexOf(CR, -2) + 1;
}

/** Reads bytes, not strings: a line becomes a string only if it is more or less than one sound record. */
export class RecordReader implements RecordSink {
  /** The line being read; after the last, that of the last record. */
  line = 1;
  gapsAreErased = true;
  private readonly record = new Uint8Array(LONGEST + 1);
  private readonly recordView = viewOf(this.record);
  private readonly pairValues = pairValues();
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  private readonly encoder = new TextEncoder();
  private lastRecord = 1;
  private pairs = 0;
  private sum = 0;
  /** The line as a string and the record's place in it, where the record does not stand alone. */
  private context?: { line: Line; start: number };
  private lastEnd = 0;
  /** The claims of the damaged records since the last sound data. */
  private claims: (Range | undefined)[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly out: Collector,
  ) {}

  read(source: Source): void {
    this.out.expect(source.length / 2);
    for (let at = 0, size = WINDOW; at < source.length;) {
      const text = source.window(at, size);
      const end = text.length < size ? text.length : endOfWholeLines(text);
      this.readLines(text.subarray(0, end));
      if (text.length < size) break;
      at += end;
      size = end ? WINDOW : 2 * size;
      checkSize(`Line ${this.line}`, size, LONGEST_LINE);
    }
    this.line = this.lastRecord;
    this.settleClaims(Infinity);
  }

  put(address: number, start: number, end: number): void {
    if (this.claims.length) this.settleClaims(address);
    this.out.putPart(address, this.line, this.recordView, start, end);
    this.lastEnd = address + end - start;
    if (this.out.rows) this.locate(address, start, end);
  }

  fail(code: string, message: string, range?: Range): void {
    this.out.report('error', code, this.line, message, range);
  }

  private locate(address: number, start: number, end: number): void {
    const first = (this.context?.start ?? 0) + this.dialect.lead + 2 * start;
    const starts = Array.from({ length: end - start }, (_, i) => first + 2 * i);
    this.out.locate(address, this.context?.line ?? cleanLine(this.line, ''), starts);
  }

  private readLines(text: Uint8Array): void {
    const { dialect, record } = this;
    const mark = dialect.mark.charCodeAt(0);
    const view = viewOf(text);
    for (let start = 0; start < text.length; this.line++) {
      let end = text[start] === mark ? this.decode(view, start + dialect.lead, text.length) : start;
      if (end > start && end < text.length && isLineEnd(text[end]) && this.isSound()) {
        dialect.take(record, DIGIT_VALUES[text[start + 1]], this);
        this.lastRecord = this.line;
      } else {
        while (end < text.length && !isLineEnd(text[end])) end++;
        if (end > start && this.readLoosely(text.subarray(start, end))) this.lastRecord = this.line;
      }
      start = end + (end + 1 < text.length && text[end] === CR && text[end + 1] === LF ? 2 : 1);
    }
  }

  /** Reads pairs into the record, and returns where they end. */
  private decode(text: DataView, start: number, end: number): number {
    const { record, recordView, pairValues } = this;
    const most = Math.min((end - start) >> 1, record.length);
    let pairs = 0;
    let sum = 0;
    // Most of a large file's time is spent here, so four pairs are taken at once while they last.
    for (; pairs + 4 <= most; pairs += 4) {
      const low = text.getInt32(start + 2 * pairs, true);
      const high = text.getInt32(start + 2 * pairs + 4, true);
      const a = pairValues[low & 0xffff];
      const b = pairValues[low >>> 16];
      const c = pairValues[high & 0xffff];
      const d = pairValues[high >>> 16];
      if ((a | b | c | d) < 0) break;
      recordView.setInt32(pairs, a | (b << 8) | (c << 16) | (d << 24), true);
      sum = (sum + a + b + c + d) | 0;
    }
    for (; pairs < most; pairs++) {
      const byte = pairValues[text.getUint16(start + 2 * pairs, true)];
      if (byte < 0) break;
      record[pairs] = byte;
      sum = (sum + byte) | 0;
    }
    this.pairs = pairs;
    this.sum = sum;
    return start + 2 * pairs;
  }

  private isSound(): boolean {
    return this.pairs === this.record[0] + this.dialect.overhead && (this.sum & 0xff) === this.dialect.sum;
  }

  /** Returns whether the line held a record, sound or not. */
  private readLoosely(raw: Uint8Array): boolean {
    const { dialect, record } = this;
    const line = cleanLine(this.line, this.decoder.decode(raw));
    const width = line.text.trim().length;
    let found = false;
    for (const { 0: text, index: start } of line.text.matchAll(dialect.pattern)) {
      const kind = parseInt(text[1], 16);
      const digits = this.encoder.encode(text);
      this.decode(viewOf(digits), dialect.lead, digits.length);
      this.context = { line, start };
      const isSound = this.isSound() && !/^\w/.test(text.slice(dialect.lead + 2 * this.pairs));
      if (isSound) dialect.take(record, kind, this);
      else if (!isMeantAsRecord(text, width, found ? '' : line.text[start - 1])) continue;
      else this.reject(this.causeIn(text), dialect.damaged(record, this.pairs, kind, text.length));
      found = true;
    }
    this.context = undefined;
    if (found || !isNearlyRecord(line.text, dialect)) return found;
    const cause = `The record has a space in it, or does not start with “${dialect.mark}”.`;
    this.reject(cause, dialect.damaged(record, 0, NaN, width));
    return true;
  }

  private causeIn(text: string): string {
    const digits = text.slice(this.dialect.lead);
    const stranger = /[^\da-f]/iu.exec(digits)?.[0];
    if (stranger) return `The record holds “${printable(stranger)}”, which is not a hex digit.`;
    if (!this.pairs) return 'The record stops before its length byte.';
    const wanted = 2 * (this.record[0] + this.dialect.overhead);
    if (digits.length !== wanted) {
      return `The record has ${count(digits.length, 'digit')}, but its length byte calls for ${wanted}.`;
    }
    const stored = this.record[this.pairs - 1];
    const computed = (this.dialect.sum - this.sum + stored) & 0xff;
    return `The record’s checksum is ${hex(stored, 2)}, but its bytes give ${hex(computed, 2)}.`;
  }

  private reject(cause: string, claim: Range | undefined): void {
    const range = claim?.length ? claim : undefined;
    const effect = range ? ` Its bytes, ${formatRange(range.address, range.length)}, are unknown.` : '';
    this.fail('dump.bad-record', cause + effect, range);
    this.claims.push(claim);
  }

  /** The damage may be in a record's address or length, so a claim counts only where its neighbours bear it out. */
  private settleClaims(next: number): void {
    const hole = next - this.lastEnd;
    if (hole > 0 && hole <= 255 * this.claims.length) this.out.lose(this.lastEnd, hole);
    else if (this.claims.length) this.gapsAreErased = false;
    for (const claim of this.claims) if (claim) this.out.lose(claim.address, claim.length);
    this.claims = [];
  }
}
