// Reads the target's memory. A byte is either what the target holds at that address, or left out.
import { concatBytes } from '../../../dump/bytes';
import { clip, joinRanges, overlap, type Memory, type Range, type Segment } from '../../../dump/memory';
import type { Failure, Halt, Outcome } from './connection';
import { dialectOf, type Claim } from './dialects';

export interface Reading {
  memory: Memory;
  /** The silence that ended the read, or else the first refusal. */
  failure?: Failure;
}

export interface ReadOptions {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?(fraction: number): void;
}

/** VS Code shows each refusal as an error, so the rest of a range is given up after this many in a row. */
const MOST_REFUSALS = 8;

/** Rejects if the halt ends first: bytes from before and after a write must never be mixed. */
export async function readMemory(halt: Halt, ranges: readonly Range[], options: ReadOptions = {}): Promise<Reading> {
  const reader = new Reader(halt, options.signal);
  const joined = joinRanges(ranges);
  const total = joined.reduce((sum, { length }) => sum + length, 0);
  let done = 0;
  for (const range of joined) {
    await reader.readRange(range, (bytes) => options.onProgress?.((done + bytes) / total));
    done += range.length;
  }
  return { memory: joinSegments(reader.segments), failure: reader.failure };
}

class Reader {
  readonly segments: Segment[] = [];
  failure?: Failure;
  private refusals = 0;

  constructor(
    private readonly halt: Halt,
    private readonly signal?: AbortSignal,
  ) {}

  private get isSilent(): boolean {
    return this.failure?.kind === 'unanswered';
  }

  async readRange(range: Range, onProgress: (bytes: number) => void): Promise<void> {
    const { chunk } = dialectOf(this.halt.type);
    this.refusals = 0;
    for (let address = range.address; address < endOf(range) && this.refusals < MOST_REFUSALS && !this.isSilent;) {
      // Readable memory tends to end at a round address, so chunks end there too.
      const end = Math.min(address - (address % chunk) + chunk, endOf(range));
      address = await this.readSome({ address, length: end - address });
      onProgress(address - range.address);
    }
  }

  /** Returns the address to go on from. */
  private async readSome(asked: Range): Promise<number> {
    const claim = await this.request(asked);
    if (claim && this.keepIfWhole(claim, asked)) return endOf(overlap(extentOf(claim), asked) ?? asked);
    const held = claim && overlap(extentOf(claim), asked);
    const skip = (from: number): number => Math.min(from + (claim?.unreadable ?? 0), endOf(asked));
    if (!held) return claim?.unreadable ? skip(asked.address) : endOf(asked);

    // A short reply only tells what to ask for next. GDB may have made up its last byte,
    const head = { address: held.address, length: Math.max(held.length - 1, 1) };
    if (await this.readWhole(head)) return head.length === held.length ? skip(endOf(head)) : endOf(head);
    // and Cortex-Debug labels the readable end of a range with the address of its start.
    await this.readWhole({ address: endOf(asked) - held.length, length: held.length });
    return endOf(asked);
  }

  private async readWhole(asked: Range): Promise<boolean> {
    const claim = await this.request(asked);
    return claim?.address === asked.address && this.keepIfWhole(claim, asked);
  }

  /** A reply cannot be misplaced if it is as long as the request, or reaches its end. */
  private keepIfWhole(claim: Claim, asked: Range): boolean {
    if (claim.bytes.length < asked.length && endOf(extentOf(claim)) < endOf(asked)) return false;
    const kept = clip([{ address: claim.address, bytes: claim.bytes }], asked);
    this.segments.push(...kept);
    return kept.length > 0;
  }

  private async request(range: Range): Promise<Claim | undefined> {
    if (this.isSilent) return undefined;
    const { command, args, claim } = dialectOf(this.halt.type);
    const ask = (): Promise<Outcome<Record<string, unknown>>> => this.halt.ask(command, args(range), this.signal);
    let outcome = await ask();
    // Some adapters lose a reply now and then.
    if (outcome.kind === 'unanswered') outcome = await ask();
    this.refusals = outcome.kind === 'refused' ? this.refusals + 1 : 0;
    if (outcome.kind === 'answered') return outcome.body && claim(outcome.body, range);
    if (!this.failure || outcome.kind === 'unanswered') this.failure = outcome;
    return undefined;
  }
}

function endOf({ address, length }: Range): number {
  return address + length;
}

export function extentOf({ address, bytes }: Segment): Range {
  return { address, length: bytes.length };
}

/** Detection looks at one segment at a time, so chunks that touch must become one. */
function joinSegments(segments: Memory): Memory {
  return joinRanges(segments.map(extentOf)).map((range) => ({
    address: range.address,
    bytes: concatBytes(clip(segments, range).map(({ bytes }) => bytes)),
  }));
}
