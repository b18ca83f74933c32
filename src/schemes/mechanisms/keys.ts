import type { KeyRules, ValueSize } from '../scheme';

/** Keys that are the numbers `first` to `last`. */
export function numberedKeys(first: number, last: number, size: number | ValueSize): KeyRules {
  const valueSize = typeof size === 'number' ? { min: size, max: size } : size;
  const legal = first === last ? `its only key is ${first}` : `its keys are the numbers ${first} to ${last}`;
  return {
    style: 'decimal',
    examples: Array.from({ length: Math.min(last - first + 1, 3) }, (_, i) => String(first + i)),
    whyIllegal: (key) =>
      /^(0|[1-9]\d*)$/.test(key) && Number(key) >= first && Number(key) <= last
        ? undefined
        : `The driver cannot store key ${key}: ${legal}.`,
    valueSize: () => valueSize,
  };
}

/** The key of a scheme that stores one block. */
export const ONLY_KEY = '0';

export function singleKey(size: number | ValueSize): KeyRules {
  return numberedKeys(0, 0, size);
}
