// Writers for the formats that programmers take.
import { uintBytes } from './bytes';
import { MOST_FLASH } from './limits';
import { copyInto, extent, type Memory, type Range } from './memory';
import { InputError } from './problem';
import { formatRange, formatSize, hex, listOf, printable } from './words';

const LINE = 16;
const DIGITS = '0123456789ABCDEF';

const TEXT_FORMATS = [
  { extensions: ['.hex', '.ihex', '.ihx'], write: writeIntelHex },
  { extensions: ['.srec', '.s19', '.s28', '.s37', '.mot'], write: writeSRecord },
  { extensions: ['.txt'], write: writeTiTxt },
];

/** Whether the file's format keeps addresses and leaves gaps out, as a `.bin` does not. */
export function keepsAddresses(fileName: string): boolean {
  return extensionOf(fileName) !== '.bin';
}

/**
 * The memory in the format of the name's extension. A `.bin` holds the range, by default from the first byte to the
 * last, with the erased pattern `fill` in its gaps; the other formats leave gaps out.
 */
export function writeDump(
  memory: Memory,
  fileName: string,
  fill: readonly number[] = [0xff],
  range = extent(memory),
): Uint8Array {
  if (!keepsAddresses(fileName)) return writeBinary(memory, range, fill);
  const extension = extensionOf(fileName);
  const format = TEXT_FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (!format) {
    const known = listOf(['.bin', ...TEXT_FORMATS.flatMap(({ extensions }) => extensions)], Infinity);
    throw new InputError(
      `The name ${printable(fileName)} does not tell the format. The known extensions are ${known}.`,
    );
  }
  const { address, length } = extent(memory);
  if (address + length > 2 ** 32) {
    throw new InputError(`${formatRange(address, length)} does not fit the 32-bit addresses of a ${extension} file.`);
  }
  const text = new TextBytes(memory);
  format.write(memory, text, extension);
  return text.written;
}

function extensionOf(fileName: string): string {
  return /\.\w+$/.exec(fileName)?.[0].toLowerCase() ?? '';
}

function writeBinary(memory: Memory, { address, length }: Range, fill: readonly number[]): Uint8Array {
  if (memory[0]?.address === address && memory[0].bytes.length === length) return memory[0].bytes;
  if (length > MOST_FLASH) {
    throw new InputError(
      `A .bin of ${formatRange(address, length)} would be larger than ${formatSize(MOST_FLASH)}. ` +
        'Choose a smaller range, or a format with addresses such as .hex.',
    );
  }
  const bytes = new Uint8Array(length);
  for (let i = 0; i < Math.min(length, fill.length); i++) bytes[i] = fill[(address + i) % fill.length];
  for (let done = fill.length; done < length; done *= 2) bytes.copyWithin(done, 0, done);
  return copyInto(bytes, memory, address);
}

/** ASCII written straight to bytes, since the text can be longer than a string may be. */
class TextBytes {
  private readonly bytes: Uint8Array;
  private length = 0;

  constructor(memory: Memory) {
    this.bytes = new Uint8Array(memory.reduce((sum, { bytes }) => sum + 3.25 * bytes.length + 80, 80));
  }

  get written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  add(text: string): void {
    for (let i = 0; i < text.length; i++) this.bytes[this.length++] = text.charCodeAt(i);
  }

  /** Returns the sum of the bytes. */
  addPairs(bytes: ArrayLike<number>, between = ''): number {
    let sum = 0;
    for (let i = 0; i < bytes.length; i++) {
      if (i && between) this.add(between);
      this.bytes[this.length++] = DIGITS.charCodeAt(bytes[i] >> 4);
      this.bytes[this.length++] = DIGITS.charCodeAt(bytes[i] & 15);
      sum += bytes[i];
    }
    return sum;
  }

  /** Ends in the checksum that brings the low byte of the record's sum to `total`. */
  addRecord(mark: string, head: ArrayLike<number>, data: ArrayLike<number>, total: number): void {
    this.add(mark);
    const sum = this.addPairs(head) + this.addPairs(data);
    this.addPairs([(total - sum) & 0xff]);
    this.add('\n');
  }
}

/** Aligned, so that no line crosses a 64 KiB boundary. */
function forEachLine(memory: Memory, visit: (address: number, data: Uint8Array) => void): void {
  for (const { address, bytes } of memory) {
    for (let at = 0, end; at < bytes.length; at = end) {
      end = at + LINE - ((address + at) % LINE);
      visit(address + at, bytes.subarray(at, end));
    }
  }
}

function writeIntelHex(memory: Memory, text: TextBytes): void {
  let upper = 0;
  forEachLine(memory, (address, data) => {
    if (address >>> 16 !== upper) text.addRecord(':', [2, 0, 0, 4], uintBytes((upper = address >>> 16), 2, 'big'), 0);
    text.addRecord(':', [data.length, (address >>> 8) & 0xff, address & 0xff, 0], data, 0);
  });
  text.addRecord(':', [0, 0, 0, 1], [], 0);
}

function writeSRecord(memory: Memory, text: TextBytes, extension: string): void {
  const { address, length } = extent(memory);
  const needed = address + length > 2 ** 24 ? 4 : address + length > 2 ** 16 ? 3 : 2;
  const size = Math.max(needed, ['.s19', '.s28', '.s37'].indexOf(extension) + 2);
  const add = (kind: number, field: number, fieldSize: number, data: ArrayLike<number> = []): void =>
    text.addRecord(`S${kind}`, [fieldSize + data.length + 1, ...uintBytes(field, fieldSize, 'big')], data, 0xff);
  let records = 0;
  add(0, 0, 2);
  forEachLine(memory, (at, data) => {
    add(size - 1, at, size, data);
    records++;
  });
  if (records < 2 ** 16) add(5, records, 2);
  else if (records < 2 ** 24) add(6, records, 3);
  add(11 - size, 0, size);
}

function writeTiTxt(memory: Memory, text: TextBytes): void {
  for (const { address, bytes } of memory) {
    text.add(`@${hex(address, 4).slice(2)}\n`);
    for (let at = 0; at < bytes.length; at += LINE) {
      text.addPairs(bytes.subarray(at, at + LINE), ' ');
      text.add('\n');
    }
  }
  text.add('q\n');
}
