import { isStar, type Row } from './row';
import type { Listing } from './select';

/** A row, and how the listing goes on from it. */
export interface Step {
  row: Row;
  /** Of the row's line in the listing. */
  index: number;
  address: string;
  /** The next address printed. After a `*` only the very next line counts, or it would cover a damaged row. */
  next?: string;
  /** The line of the `*` that repeats the row. */
  star?: number;
  /** The line that holds only the address at which the listing ends. */
  closing?: number;
}

export function stepsOf({ lines, rowAt, rows, model }: Listing): Step[] {
  const steps: Step[] = [];
  rowAt.forEach((row, index) => {
    if (row?.address === undefined) return;
    const repeats = isStar(lines.at(index + 1));
    const after = index + (repeats ? 2 : 1);
    const alone = model.mark ? undefined : /^[\s>]*([\da-f]+)\s*$/i.exec(lines[after]?.text ?? '')?.[1];
    const isClosing = alone !== undefined && alone.length >= row.address.length;
    steps.push({
      row,
      index,
      address: row.address,
      next: isClosing ? alone : (repeats ? rowAt[after] : rows[steps.length + 1])?.address,
      star: repeats ? lines[index + 1].number : undefined,
      closing: isClosing ? lines[after].number : undefined,
    });
  });
  return steps;
}
