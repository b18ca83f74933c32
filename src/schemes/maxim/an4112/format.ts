/** The flash takes one word at a time. */
export const WORD = 2;
export const ERASED_WORD = 0xffff;
