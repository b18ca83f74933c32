// Collects changes to YAML text by position, and makes them all at once.
import { CST, Lexer } from 'yaml';

/** Where each comment starts and ends. */
function* commentsIn(text: string): Generator<[number, number]> {
  let [at, isScalar] = [0, false];
  for (const token of new Lexer().lex(text)) {
    if (token[0] === '#' && !isScalar) yield [at, at + token.length];
    isScalar = token === CST.SCALAR;
    if (![CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(token)) at += token.length;
  }
}

export class Splicer {
  private readonly splices: { start: number; end: number; insert: string }[] = [];
  private readonly newline: string;
  private comments?: [number, number][];

  constructor(protected readonly text: string) {
    this.newline = newlineOf(text);
  }

  /** Comments in the text that goes are kept, on lines of their own above it. */
  splice(start: number, end: number, insert: string): void {
    const lineStart = this.lineStart(start);
    const indent = /^ */.exec(this.text.slice(lineStart, this.lineEnd(start)))?.[0];
    const hasComment = this.text.slice(start, end).includes('#');
    for (const [from, to] of hasComment ? (this.comments ??= [...commentsIn(this.text)]) : []) {
      if (from < start || from >= end) continue;
      const line = indent + this.text.slice(from, to).trimEnd() + this.newline;
      this.splices.push({ start: lineStart, end: lineStart, insert: line });
    }
    this.splices.push({ start, end, insert });
  }

  /** After the line that holds `at`. */
  addLines(at: number, lines: readonly string[]): void {
    const end = this.lineEnd(at);
    this.splice(end, end, lines.map((line) => this.newline + line).join(''));
  }

  removeLines(start: number, end: number): void {
    const next = this.text.indexOf('\n', this.contentEnd(end));
    this.splice(this.lineStart(start), next < 0 ? this.text.length : next + 1, '');
  }

  result(): string {
    let [edited, at] = ['', 0];
    for (const { start, end, insert } of this.splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      edited += this.text.slice(at, start) + insert;
      at = Math.max(at, end);
    }
    return edited + this.text.slice(at);
  }

  protected lineStart(at: number): number {
    return at && this.text.lastIndexOf('\n', at - 1) + 1;
  }

  protected lineEnd(at: number): number {
    const end = this.text.indexOf('\n', at);
    return end < 0 ? this.text.length : this.text[end - 1] === '\r' ? end - 1 : end;
  }

  /** A block scalar ends after its line break; this steps back to before it. */
  protected contentEnd(end: number): number {
    return this.text[end - 1] === '\n' ? this.lineEnd(end - 1) : end;
  }

  protected column(at: number): number {
    return at - this.lineStart(at);
  }

  protected startsLine(at: number): boolean {
    return !this.text.slice(this.lineStart(at), at).trim();
  }
}

export function newlineOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}
