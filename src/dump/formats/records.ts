// What Intel HEX and S-record share: lines of digit pairs that hold their own length and a checksum.
import type { Collector } from '../collector';
import { DIGIT_VALUES } from '../digits';
import { cleanLine, isMostlyHex, type Line } from '../lines';
import type { Range } from '../memory';
import { count, formatRange, hex, printable } from '../words';

export interface Dialect {
  /** The character that starts a record. */
  mark: string;
  /** Characters before the first pair: the mark, and the type of an S-record. */
  lead: number;
  /** Pairs that the length byte does not count. */
  overhead: number;
  /** The low byte of the sum of all pairs. */
  sum: number;
  /** Finds the records of a line that has more on it, or is damaged. */
  pattern: RegExp;
  /** Takes a sound record; `kind` is the digit before its pairs, if there is one. */
  take(record: Uint8Array, kind: number, reader: RecordReader): void;
  /** What a damaged record claims to hold, judged by the `pairs` that could be read. */
  damaged(record: Uint8Array, pairs: number, kind: number): Range | undefined;
}

const [LF, CR] = [10, 13];
const LONGEST = 260;

/** Reads bytes, not strings: a line becomes a string only if it is more or less than one sound record. */
export class RecordReader {
  /** The line being read; after the last, that of the last record. */
  line = 1;
  /** False once a record is missing whose place is not known, since any gap could be its. */
  gapsAreErased = true;
  private readonly record = new Uint8Array(LONGEST + 1);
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

  read(text: Uint8Array): void {
    const { dialect, record } = this;
    const mark = dialect.mark.charCodeAt(0);
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    let lastRecord = 1;
    this.out.expect(text.length / 2);
    for (let start = 0; start < text.length; this.line++) {
      let end = text[start] === mark ? this.decode(text, start + dialect.lead) : start;
      if (end > start && (text[end] === CR || text[end] === LF) && this.isSound()) {
        dialect.take(record, DIGIT_VALUES[text[start + 1]], this);
        lastRecord = this.line;
      } else {
        for (end = start; end < text.length && text[end] !== CR && text[end] !== LF;) end++;
        if (end > start && this.readLoosely(decoder.decode(text.subarray(start, Math.min(end, start + 2 ** 28))))) {
          lastRecord = this.line;
        }
      }
      start = end + (text[end] === CR && text[end + 1] === LF ? 2 : 1);
    }
    this.line = lastRecord;
    this.settleClaims(Infinity);
  }

  /** Takes pairs `start` to `end` of the record as data. */
  put(address: number, start: number, end: number): void {
    if (this.claims.length) this.settleClaims(address);
    this.out.put(address, this.line, this.record, start, end);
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

  /** Reads pairs into the record, and returns where they end. */
  private decode(text: Uint8Array, start: number): number {
    const { record } = this;
    const last = Math.min(text.length - 1, start + 2 * record.length);
    let at = start;
    let pairs = 0;
    let sum = 0;
    for (; at < last; at += 2) {
      const byte = (DIGIT_VALUES[text[at]] << 4) | DIGIT_VALUES[text[at + 1]];
      if (byte < 0) break;
      record[pairs++] = byte;
      sum += byte;
    }
    this.pairs = pairs;
    this.sum = sum;
    return at;
  }

  private isSound(): boolean {
    return this.pairs === this.record[0] + this.dialect.overhead && (this.sum & 0xff) === this.dialect.sum;
  }

  /** Returns whether the line held a record, sound or not. */
  private readLoosely(raw: string): boolean {
    const { dialect, record } = this;
    const line = cleanLine(this.line, raw);
    let found = false;
    for (const { 0: text, index: start } of line.text.matchAll(dialect.pattern)) {
      const kind = parseInt(text[1], 16);
      this.decode(new TextEncoder().encode(text), dialect.lead);
      this.context = { line, start };
      if (this.isSound() && !/^\w/.test(text.slice(dialect.lead + 2 * this.pairs))) dialect.take(record, kind, this);
      else if (!this.isMeantAsRecord(text, line.text)) continue;
      else this.reject(this.causeIn(text), dialect.damaged(record, this.pairs, kind));
      found = true;
    }
    this.context = undefined;
    if (found || !/^\s*\S{11,}\s*$/.test(line.text) || !isMostlyHex(line.text)) return found;
    this.reject(`The record does not start with “${dialect.mark}”.`, dialect.damaged(record, 0, NaN));
    return true;
  }

  private isMeantAsRecord(text: string, line: string): boolean {
    const standsAlone = line.trim().length === text.length;
    return (standsAlone || text.length >= 11) && isMostlyHex(text.slice(1));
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
