// Text as people's tools save it.
import { viewOf } from './bytes';

const MARKS = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

type WideEncoding = (typeof MARKS)[number][0];

export function markedEncoding(bytes: Uint8Array): WideEncoding | undefined {
  return MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte))?.[0];
}

/** Without a byte-order mark, UTF-16 shows by the zero in every other byte of Latin text. */
export function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const head = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  const isHighHalf = (side: number): boolean => zeros[side] > head.length / 4 && zeros[1 - side] < head.length / 16;
  return markedEncoding(bytes) ?? (isHighHalf(1) ? 'utf-16le' : isHighHalf(0) ? 'utf-16be' : undefined);
}

function decodeUtf32(bytes: Uint8Array, isLittle: boolean): string {
  const view = viewOf(bytes);
  let text = '';
  for (let at = 4; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, isLittle);
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}

function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide?.startsWith('utf-32')) return decodeUtf32(bytes, wide === 'utf-32le');
  try {
    return new TextDecoder(wide ?? 'utf-8', { fatal: !wide }).decode(bytes);
  } catch {
    // Streaming avoids a short cut in Node that reads this code page as Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true }).replace(/^ï»¿/, '');
  }
}

/** Whether `decodeText` has to guess at the code page. */
export function isLegacyText(bytes: Uint8Array): boolean {
  return !wideEncoding(bytes) && decode(bytes) !== new TextDecoder().decode(bytes);
}

/** UTF-8, UTF-16, UTF-32 or else Windows-1252. Every line ends in `\n`, and keeps the number that an editor gives it. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes).replace(/\r\n?/g, '\n');
  let end = text.length;
  // DOS tools and XMODEM end a file with Ctrl-Z.
  while (text[end - 1] === '\x1a') end--;
  return text.slice(0, end);
}
