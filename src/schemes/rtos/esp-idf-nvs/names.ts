// Names are bytes in flash and text here. What text cannot carry is spelt `\xNN`, so that a rescue writes it back.
import { concatBytes } from '../../../dump/bytes';

const MAX_NAME = 15;
const SPELT = /\\x(2f|[89a-f][\da-f])/;

/** One array for each length, because building a string from a whole array is what keeps 10,000 keys fast. */
const codesByLength: number[][] = [];

export function readName(bytes: Uint8Array, offset: number): string {
  let length = 0;
  let bits = 0;
  while (length < MAX_NAME && bytes[offset + length]) bits |= bytes[offset + length++];
  if (bits >= 0x80) return decodeBeyondAscii(bytes.slice(offset, offset + length));
  const codes = (codesByLength[length] ??= []);
  for (let i = 0; i < length; i++) codes[i] = bytes[offset + i];
  return String.fromCharCode(...codes);
}

function decodeBeyondAscii(bytes: Uint8Array): string {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  if (!text.includes('\ufffd')) return text;
  return Array.from(bytes, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : `\\x${byte.toString(16)}`)).join('');
}

export function encodeName(name: string): Uint8Array {
  const encoder = new TextEncoder();
  return concatBytes(name.split(SPELT).map((part, i) => (i % 2 ? [parseInt(part, 16)] : encoder.encode(part))));
}

/** What goes before each key of a namespace. A key's first slash always ends the namespace. */
export function prefixOf(namespace: string): string {
  return `${namespace.replaceAll('/', '\\x2f')}/`;
}

/** The namespace and the key within it, each as `readName` will give it back. */
export function splitKey(key: string): [namespace: string, key: string] {
  const slash = key.indexOf('/');
  const stored = (name: string): string => (SPELT.test(name) ? readName(encodeName(name), 0) : name);
  return [stored(key.slice(0, slash)), stored(key.slice(slash + 1))];
}

export function whyIllegal(key: string): string | undefined {
  const slash = key.indexOf('/');
  if (slash < 1 || slash === key.length - 1) return `The key ${key} is not of the form namespace/key.`;
  if (key.includes('\0')) return `The key ${key} holds a NUL character, which would end it.`;
  const long = [key.slice(0, slash), key.slice(slash + 1)].find((name) => encodeName(name).length > MAX_NAME);
  return long && `The name ${long} has ${encodeName(long).length} bytes; a namespace or key has at most ${MAX_NAME}.`;
}
