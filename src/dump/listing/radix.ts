// Addresses may be hex, octal (od) or decimal, and only their step from row to row tells which.
import type { Collector } from '../collector';
import { InputError } from '../problem';
import { count } from '../words';
import type { Row } from './row';
import type { Step } from './steps';

const OD_DIGITS = 7;

export function radixOf(steps: readonly Step[], model: Row, out: Collector): number {
  const allows = (pattern: RegExp): boolean =>
    !model.mark.startsWith('0x') &&
    steps.filter(({ address, next = '' }) => pattern.test(address) && pattern.test(next)).length > 0.9 * steps.length;
  const radixes = [16, ...(allows(/^[0-7]*$/) ? [8] : []), ...(allows(/^\d*$/) ? [10] : [])];
  const pairs = steps.filter(({ next, star }) => next !== undefined && !star);
  const distance = ({ address, next = '' }: Step, radix: number): number =>
    parseInt(next, radix) - parseInt(address, radix);
  const fits = (step: Step, radix: number): boolean => {
    const padding = step.row.length - distance(step, radix);
    return padding === 0 || (step.closing !== undefined && padding > 0 && padding < step.row.wordSize);
  };
  const scores = radixes.map((radix) => pairs.filter((step) => fits(step, radix)).length);
  const best = Math.max(...scores);
  if (best > pairs.length / 4) return radixes[scores.indexOf(best)];

  const overlapping = pairs.filter((step) =>
    radixes.some((radix) => distance(step, radix) > 0 && distance(step, radix) < step.row.length),
  );
  if (overlapping.length > Math.max(pairs.length / 2, 1)) {
    throw new InputError(
      `The rows seem to hold ${count(model.length, 'byte')} each, but their addresses step by less. ` +
        'Print the memory as hex, with addresses that count bytes.',
    );
  }
  if (
    !radixes.includes(8) ||
    model.mark ||
    model.address?.length !== OD_DIGITS ||
    steps.every(({ address, next = address }) => +next < 8)
  )
    return 16;
  // Halfwords are the one form that both od and hexdump print.
  if (model.wordSize !== 2) return 8;
  const message = 'No two rows show whether the offsets are hex (hexdump) or octal (od); they are taken to be hex.';
  out.report('warning', 'dump.radix-assumed', model.line.number, message);
  return 16;
}
