import { roundUp, padBytes, type Endian } from '../../dump/bytes';
import { Image } from '../../flash/image';
import { makeCrc } from '../mechanisms/crc';
import type { Algorithm } from './language/description';
import type { Placed } from './placed';

export type Checksum = (bytes: Uint8Array) => number;

/** Gives the number that the field should hold. A last word that is not whole is filled up with zeros. */
export function makeChecksum({ algorithm = 'sum', wordSize = 1, length }: Placed, endian: Endian): Checksum {
  const compute = overWords(algorithm, wordSize);
  const range = 256 ** length;
  if (wordSize === 1) return (bytes) => compute(bytes) % range;
  return (bytes) => {
    const words = padBytes(bytes, roundUp(bytes.length, wordSize), 0);
    for (let at = 0; endian === 'little' && at < words.length; at += wordSize)
      words.subarray(at, at + wordSize).reverse();
    return compute(words) % range;
  };
}

/** The words come with their top byte first. */
function overWords(algorithm: Algorithm, wordSize: number): Checksum {
  const fold = (bytes: Uint8Array, join: (total: number, word: number) => number): number => {
    const words = new Image(bytes, 0);
    let total = 0;
    for (let at = 0; at < bytes.length; at += wordSize) total = join(total, words.uint(at, wordSize, 'big')) >>> 0;
    return total;
  };
  switch (algorithm) {
    case 'sum':
      return (bytes) => fold(bytes, (total, word) => total + word);
    case 'negated-sum':
      return (bytes) => fold(bytes, (total, word) => total - word);
    case 'inverted-sum':
      return (bytes) => ~fold(bytes, (total, word) => total + word) >>> 0;
    case 'xor':
      return (bytes) => fold(bytes, (total, word) => total ^ word);
    default:
      return makeCrc(algorithm);
  }
}
