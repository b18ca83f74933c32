// What an operation leaves when power fails inside it. The patterns are assumed: real cells may do anything between.
import { Flash, type Operation } from './flash';

export const TEARS = {
  prefix: 'only its first bytes done',
  suffix: 'only its last bytes done',
  bits: 'only some of its bits done',
};

export type Tear = keyof typeof TEARS;

/** A repeatable stream of 32-bit numbers. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  };
}

export function tearsOf({ length }: Operation): Tear[] {
  return length > 1 ? ['prefix', 'suffix', 'bits'] : ['bits'];
}

/** Applies part of the operation to the flash's bytes, unobserved. */
export function tear({ bytes, physics }: Flash, operation: Operation, kind: Tear, seed: number): void {
  const { offset, length } = operation;
  const whole = new Flash(bytes.slice(offset, offset + length), 0, physics);
  whole.perform({ ...operation, offset: 0 });
  const random = seededRandom(seed);
  const split = 1 + (random() % Math.max(length - 1, 1));
  if (kind === 'prefix') bytes.set(whole.view(0, split), offset);
  else if (kind === 'suffix') bytes.set(whole.view(split, length), offset + split);
  else for (let i = 0; i < length; i++) bytes[offset + i] ^= (bytes[offset + i] ^ whole.bytes[i]) & random();
}
