// Geometry for drawing addresses to scale.
import { overlap, type Range } from '../../dump/memory';

/** Where a range starts and how long it is, as shares of the whole; undefined if it lies outside. */
export function shareOf(range: Range, whole: Range): { start: number; size: number } | undefined {
  const part = overlap(range, whole);
  return part && { start: (part.address - whole.address) / whole.length, size: part.length / whole.length };
}

/** Moves ascending positions as little as it takes to keep them `gap` apart and between 0 and `most`. */
export function spread(wanted: readonly number[], gap: number, most: number): number[] {
  const groups: { sum: number; count: number }[] = [];
  const startOf = ({ sum, count }: (typeof groups)[number]): number =>
    Math.max(Math.min(sum / count - ((count - 1) * gap) / 2, most - (count - 1) * gap), 0);
  for (const position of wanted) {
    let group = { sum: position, count: 1 };
    for (let last = groups.at(-1); last && startOf(last) + last.count * gap > startOf(group); last = groups.at(-1)) {
      group = { sum: group.sum + last.sum, count: group.count + last.count };
      groups.pop();
    }
    groups.push(group);
  }
  return groups.flatMap((group) => Array.from({ length: group.count }, (_, i) => startOf(group) + i * gap));
}
