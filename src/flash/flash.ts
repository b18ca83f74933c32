import { fillErased, Image, type Span } from './image';

/** What programming does to a unit that is not erased. */
export type Rewrite =
  | 'clear-bits' // more bits leave their erased state
  | 'zeros-only' // refused, unless the data is all zeros
  | 'never' // refused
  | 'free'; // the bytes are replaced, as in a true EEPROM

export interface Physics {
  /** What erased flash reads as, repeated. */
  erased: readonly number[];
  /** The smallest unit that the driver programs. */
  programSize: number;
  rewrite: Rewrite;
  /** Set when the driver erases a page as several smaller units, in rising order. */
  eraseSize?: number;
  /** The driver's name for the error of a refused program. */
  refusal?: string;
}

export type Operation = Span & { why: string } & ({ op: 'erase' } | { op: 'program'; data: Uint8Array });

/** Ends a driver call. `result` is the vendor's name for the error, or `hang` or `crash`. */
export class DriverError extends Error {
  constructor(
    readonly result: string,
    reason: string,
  ) {
    super(reason);
  }
}

/** Simulated flash. It works on `bytes` in place, and tells `observe` of each operation just before it takes effect. */
export class Flash extends Image {
  constructor(
    bytes: Uint8Array,
    base: number,
    readonly physics: Physics,
    private readonly observe?: (operation: Operation) => void,
  ) {
    super(bytes, base, physics.erased);
  }

  /** One program operation. A refused one changes nothing and is not observed. */
  program(offset: number, bytes: ArrayLike<number>, why: string): void {
    const data = new Uint8Array(bytes);
    this.checkInside(offset, data.length);
    if (this.refuses(offset, data)) {
      const reason = `The flash refuses to program ${this.at(offset)}, which is not erased.`;
      throw new DriverError(this.physics.refusal ?? 'program-refused', reason);
    }
    this.perform({ op: 'program', offset, length: data.length, data, why });
  }

  erase(offset: number, length: number, why: string): void {
    this.checkInside(offset, length);
    const unit = this.physics.eraseSize ?? length;
    for (let at = offset; at < offset + length; at += unit)
      this.perform({ op: 'erase', offset: at, length: unit, why });
  }

  /** Applies an operation with no checks; this is also how a log is replayed. */
  perform(operation: Operation): void {
    this.observe?.(operation);
    const { bytes } = this;
    const { erased, rewrite } = this.physics;
    const { offset, length } = operation;
    if (operation.op === 'erase') fillErased(bytes.subarray(offset, offset + length), erased);
    else if (rewrite === 'free') bytes.set(operation.data, offset);
    else if (erased[0] === 0) for (let i = 0; i < length; i++) bytes[offset + i] |= operation.data[i];
    else for (let i = 0; i < length; i++) bytes[offset + i] &= operation.data[i];
  }

  private checkInside(offset: number, length: number): void {
    if (offset >= 0 && offset + length <= this.bytes.length) return;
    const where = offset < 0 ? 'below' : `at ${this.at(offset)}, beyond`;
    throw new DriverError('crash', `The driver writes ${where} its own region.`);
  }

  private refuses(offset: number, data: Uint8Array): boolean {
    const { rewrite, programSize } = this.physics;
    if (rewrite === 'clear-bits' || rewrite === 'free') return false;
    for (let at = 0; at < data.length; at += programSize) {
      if (this.isErased(offset + at, programSize)) continue;
      if (rewrite === 'never' || data.subarray(at, at + programSize).some(Boolean)) return true;
    }
    return false;
  }
}
