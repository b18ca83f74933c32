import type { Flash } from '../../../flash/flash';

export const WORD = 2;
export const ERASED_WORD = 0xffff;

/** The flash takes one word at a time, so power can fail between any two. */
export function programWords(flash: Flash, offset: number, bytes: Uint8Array, why: string): void {
  for (let at = 0; at < bytes.length; at += WORD) flash.program(offset + at, bytes.subarray(at, at + WORD), why);
}
