import type { Span } from './image';

/** Remembers what operations overwrite, so that a trial can be undone without ever copying the whole region. */
export class Journal {
  private saved = new Uint8Array(4096);
  private used = 0;
  private readonly spans: Span[] = [];

  constructor(private readonly bytes: Uint8Array) {}

  /** Call it just before the bytes change; it suits a `Flash` as its observer. */
  readonly save = (span: Span): void => {
    if (this.used + span.length > this.saved.length) {
      const larger = new Uint8Array(2 * (this.used + span.length));
      larger.set(this.saved);
      this.saved = larger;
    }
    transfer(this.bytes, span.offset, this.saved, this.used, span.length);
    this.used += span.length;
    this.spans.push(span);
  };

  /** Runs `work`, then puts back every byte that it saved. Trials may nest. */
  trial<T>(work: () => T): T {
    const depth = this.spans.length;
    try {
      return work();
    } finally {
      for (const { offset, length } of this.spans.splice(depth).reverse()) {
        transfer(this.saved, (this.used -= length), this.bytes, offset, length);
      }
    }
  }
}

/** Most operations are a few bytes, for which a loop beats making a view. */
function transfer(from: Uint8Array, start: number, to: Uint8Array, at: number, length: number): void {
  if (length > 32) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i];
}
