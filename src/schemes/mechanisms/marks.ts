import { formatBytes } from '../../dump/words';
import type { Image } from '../../flash/image';
import type { Field } from '../store';
import { field } from './fields';

/** A status field whose states are exact byte patterns of one length; anything else is the state `other`. */
export class Marks<State extends string, Other extends string> {
  readonly length: number;
  private readonly states: State[];

  constructor(
    readonly bytes: Record<State, ArrayLike<number>>,
    readonly other: Other,
  ) {
    this.states = Object.keys(bytes) as State[];
    this.length = bytes[this.states[0]].length;
  }

  read(image: Image, offset: number): State | Other {
    for (const state of this.states) if (image.holds(offset, this.bytes[state])) return state;
    return this.other;
  }

  field(image: Image, name: string, offset: number): Field {
    const state = this.read(image, offset);
    const shown = field(name, 'status', offset, this.length, describe(image.view(offset, this.length), state));
    if (state !== this.other) return shown;
    return { ...shown, expected: this.states.map((one) => describe(this.bytes[one], one)).join(' or ') };
  }
}

function describe(bytes: ArrayLike<number>, state: string): string {
  return `${formatBytes(Uint8Array.from(bytes))} (${state})`;
}
