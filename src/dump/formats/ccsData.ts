// The data files of TI's Code Composer Studio: a header, then one item a line.
import type { Collector } from '../collector';
import { commonest } from '../commonest';
import type { Dump } from '../dump';
import { linesOf } from '../lines';
import { InputError } from '../problem';
import { count, formatRange } from '../words';

/** A magic number, then the format, address, page and number of items. */
const HEADER = /^[ \t>]*1651[ \t]+(\d)[ \t]+([\da-f]+)[ \t]+[\da-f]+[ \t]+([\da-f]+)(?:[ \t]+[\da-f]+)?[ \t]*$/im;
const ITEM = /^([\s>]*(0x)?)([\da-f]+)\s*$/i;
/** Format 9 has types of its own, some of them decimal. */
const [HEX_FORMAT, TYPED_FORMAT] = ['1', '9'];

export function isCcsData(text: string): boolean {
  return HEADER.test(text);
}

export function readCcsData(text: string, out: Collector): Dump {
  const lines = Array.from(linesOf(text));
  const start = lines.findIndex((line) => HEADER.test(line.text));
  const [, format, first, total] = HEADER.exec(lines[start]?.text ?? '') ?? [];
  const promised = parseInt(total, 16);
  const rest = lines.slice(start + 1);
  const items = rest.slice(0, rest.findLastIndex((line) => ITEM.test(line.text)) + 1);
  const widths = items.map((line) => ITEM.exec(line.text)?.[3].length ?? 0);
  const width = commonest(widths, (one) => one) ?? 2;
  const isEven = widths.filter((one) => one === width).length >= 0.9 * items.length;
  if (![2, 4, 8, 16].includes(width) || !(format === HEX_FORMAT || (format === TYPED_FORMAT && isEven))) {
    throw new InputError('The items of this Code Composer Studio file are not hex. Save the memory again as hex.');
  }

  const size = width / 2;
  items.forEach((line, i) => {
    const address = parseInt(first, 16) + i * size;
    if (widths[i] === width) {
      const at = ITEM.exec(line.text)?.[1].length ?? 0;
      out.putWords(address, line, [{ start: at, end: at + width }], size > 1 ? out.assumeOrder('little') : 'big');
      return;
    }
    const message = `The item is not ${width} hex digits, so ${formatRange(address, size)} is unknown.`;
    out.report('error', 'dump.bad-line', line.number, message, { address, length: size });
    out.lose(address, size);
  });
  if (items.length !== promised) {
    const message = `The header promises ${count(promised, 'item')}, but the file has ${items.length}.`;
    const isShort = items.length < promised;
    const line = (items.at(-1) ?? lines[start]).number;
    out.report(
      isShort ? 'warning' : 'error',
      'dump.wrong-count',
      line,
      isShort ? `${message} The rest is unknown.` : message,
    );
  }
  // On C2000 an address counts 16-bit words, and the file does not name its target.
  return out.finish({ format: 'TI CCS data', addresses: size === 2 ? 'printed' : 'flash', gapsAreErased: false });
}
