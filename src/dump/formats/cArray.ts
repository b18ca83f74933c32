// The longest array of integers in C source, as `xxd -i` and hex editors export it.
import type { Collector } from '../collector';
import type { Dump } from '../dump';
import { blankComments } from '../lines';
import { count, formatRange, printable } from '../words';

/** The declared length, and the items up to the closing brace or the end of a file that is cut short. */
const ARRAY = /\[([^[\]\n]{0,40})\][^=;{}[\]]{0,120}=\s*\{(?=\s*-?\d)([^{}]*)(\}?)/dg;
const ITEMS = /(?:,\s{0,40}-?\d\w{0,20}){3}/;
const INTEGER = /^(-?)(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ul]{0,3}$/i;
const TYPE_SIZES = [
  [/\b(u?int8_t|[us]8|char|byte)\b/i, 1],
  [/\b(u?int16_t|[us]16|short)\b/i, 2],
  [/\b(u?int64_t|[us]64|long long)\b/i, 8],
  [/\b(u?int32_t|[us]32|int|long)\b/i, 4],
] as const;

export function readCArray(source: string, out: Collector): Dump | undefined {
  if (!ITEMS.test(source)) return undefined;
  const text = blankComments(source);
  const arrays = Array.from(text.matchAll(ARRAY));
  const array = arrays.toSorted((a, b) => b[2].length - a[2].length).at(0);
  // A small array in a long log is part of the talk around a listing.
  if (!array || array[2].length < text.replace(/\s/g, '').length / 50) return undefined;
  const [, declared, body, brace] = array;
  // The text column of a listing may show C source.
  if (body.split(',').length < body.trim().split(/\s+/).length / 3) return undefined;
  const size = itemSize(text.slice(Math.max(array.index - 200, 0), array.index), body);
  const order = size > 1 ? out.assumeOrder('little') : 'little';
  const firstLine = text.slice(0, array.indices?.[2]?.[0]).split('\n').length;

  let [line, lastLine, items] = [firstLine, firstLine, 0];
  for (const { 0: item, index } of body.matchAll(/\n|[^\s,]+/g)) {
    if (item === '\n') {
      line++;
      continue;
    }
    const isCut = !brace && index + item.length === body.length;
    const bytes = isCut ? undefined : bytesOf(item, size);
    const range = { address: size * items++, length: size };
    lastLine = line;
    if (bytes) out.put(range.address, line, order === 'big' ? bytes.reverse() : bytes);
    else if (!isCut) {
      const cause = `“${printable(item.slice(0, 20))}” is not an integer of ${count(size, 'byte')}`;
      out.report('error', 'dump.bad-line', line, `${cause}, so ${formatRange(range.address, size)} is unknown.`, range);
      out.lose(range.address, size);
    }
  }

  if (!brace) out.report('warning', 'dump.no-end', lastLine, 'The array is not closed, so it may be cut short.');
  const promised = Number(
    declared.trim() || /^\W*unsigned int \w+_len = (\d+);/i.exec(text.slice(array.index + array[0].length))?.[1],
  );
  if (promised && promised !== items) {
    const message = `The array is declared with ${count(promised, 'item')} but has ${items}, so bytes may be out of place.`;
    out.report('error', 'dump.wrong-count', lastLine, message);
  }
  if (arrays.length > 1) {
    out.report(
      'info',
      'dump.several-arrays',
      firstLine,
      `Of the file’s ${arrays.length} arrays, this longest one is read.`,
    );
  }
  return out.finish({ format: 'C array', addresses: 'none', gapsAreErased: false });
}

/** By the declared type, or else by the digits of the first item. */
function itemSize(before: string, body: string): number {
  const declaration = before.split(/[;}]|#.*/).at(-1) ?? '';
  const digits = /^\s*0x([\da-f]{16}|[\da-f]{8}|[\da-f]{4})\b/i.exec(body)?.[1].length ?? 2;
  return TYPE_SIZES.find(([type]) => type.test(declaration))?.[1] ?? digits / 2;
}

/** Little-endian, or undefined if the item is no integer or does not fit. */
function bytesOf(item: string, size: number): Uint8Array | undefined {
  const [, minus, digits] = (item.length <= 80 && INTEGER.exec(item)) || [];
  if (!digits) return undefined;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o')) * (minus ? -1n : 1n);
  const stored = BigInt.asUintN(8 * size, value);
  if (stored !== value && BigInt.asIntN(8 * size, value) !== value) return undefined;
  return Uint8Array.from({ length: size }, (_, i) => Number((stored >> BigInt(8 * i)) & 0xffn));
}
