export type Endian = 'little' | 'big';

const DIGITS = Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));
const HEX_PIECE = 64;
const codesByLength: number[][] = [];

/** Lower-case hex in memory order: the form of values in JSON. Appending pair by pair leaves far more garbage. */
export function toHex(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += HEX_PIECE) {
    const length = Math.min(bytes.length - start, HEX_PIECE);
    const codes = (codesByLength[length] ??= []);
    for (let i = 0; i < length; i++) {
      codes[2 * i] = DIGITS[bytes[start + i] >> 4];
      codes[2 * i + 1] = DIGITS[bytes[start + i] & 0x0f];
    }
    text += String.fromCharCode(...codes);
  }
  return text;
}

/** Undefined unless the text is whole pairs of hex digits; white space is ignored. */
export function fromHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s/g, '');
  if (digits.length % 2 || /[^\da-f]/i.test(digits)) return undefined;
  return Uint8Array.from({ length: digits.length / 2 }, (_, i) => parseInt(digits.slice(2 * i, 2 * i + 2), 16));
}

export function equalBytes(a: ArrayLike<number> | undefined, b: ArrayLike<number> | undefined): boolean {
  if (!a || !b || a.length !== b.length) return a === b;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function concatBytes(parts: readonly ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** The bytes, then `fill` up to `length`. */
export function padBytes(bytes: ArrayLike<number>, length: number, fill = 0xff): Uint8Array {
  const padded = new Uint8Array(length).fill(fill);
  padded.set(bytes);
  return padded;
}

/** An unsigned integer of up to 53 bits as `size` bytes. */
export function uintBytes(value: number, size: number, endian: Endian = 'little'): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let i = 0, rest = value; i < size; i++, rest = Math.floor(rest / 256)) {
    bytes[endian === 'little' ? i : size - 1 - i] = rest % 256;
  }
  return bytes;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}
