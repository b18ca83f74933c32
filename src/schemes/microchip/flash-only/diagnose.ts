import { equalBytes } from '../../../dump/bytes';
import { hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { FINDINGS } from './findings';
import { computedCrc, storedCrc, valueOf, type Copy, type Setup } from './format';

export function diagnose(image: Image, setup: Setup, copies: Copy[], newest: Copy[]): Finding[] {
  const { slotsPerPage, slotSize, pageCount, structures } = setup;
  const named = (copy: Copy): string => `Slot ${copy.slot} at ${image.at(copy.offset)}`;
  const report = (name: keyof typeof FINDINGS.kinds, some: Copy[], fault: (copy: Copy) => string): Finding[] =>
    reportFirst(
      FINDINGS,
      name,
      some.map((copy) => ({ ...copy, length: slotSize })),
      (copy) => `${named(copy)} ${fault(copy)}.`,
    );
  const wrongCrc = ({ offset, structure }: Copy): string => {
    const crcs = structure.checks.map((one) => [storedCrc, computedCrc].map((crc) => crc(image, setup, offset, one)));
    const [stored, computed] = crcs.findLast(([a, b]) => a !== b) ?? crcs[0];
    return `has the CRC ${hex(stored, 8)}, where ${hex(computed, 8)} is computed`;
  };
  const winner = newest.at(-1);
  if (!winner) return report('no-sound-copy', copies, wrongCrc);

  const blockOf = ({ slot }: Copy): number => Math.floor(slot / slotsPerPage);
  const isAhead = (copy: Copy): boolean => blockOf(copy) === blockOf(winner) && copy.slot > winner.slot;
  const fillsBlock = (winner.slot + 1) % slotsPerPage === 0;
  const isInNextBlock = (copy: Copy): boolean => fillsBlock && blockOf(copy) === (blockOf(winner) + 1) % pageCount;
  const broken = copies.filter((copy) => !copy.sound && !isAhead(copy));
  const rivals = newest.filter((copy) => !equalBytes(valueOf(image, copy), valueOf(image, winner)));
  const own = structures[structures.length - 1].version;
  const versionFinding = winner.structure.version === winner.version ? 'older-version' : 'unknown-version';
  return [
    ...report('counter-tie', rivals, () => `has counter ${winner.counter}, and so has slot ${winner.slot}`),
    ...report(
      'next-slot-dirty',
      copies.filter(isAhead),
      () => `is not blank; the newest copy is in slot ${winner.slot}`,
    ),
    ...report('next-block-torn', broken.filter(isInNextBlock), wrongCrc),
    ...report(
      'bad-copy',
      broken.filter((copy) => !isInNextBlock(copy)),
      wrongCrc,
    ),
    ...report(
      versionFinding,
      winner.version === own ? [] : [winner],
      () => `has version ${winner.version}, not ${own}`,
    ),
  ];
}
