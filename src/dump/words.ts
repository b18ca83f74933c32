// How numbers, bytes and foreign text are written for people, the same in every message.
import type { Range } from './memory';

export function hex(value: number, digits = 0): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

export function formatAddress(address: number): string {
  return hex(address, address > 0xffff ? 8 : 4);
}

/** First and last byte, as in `0x0800F800–0x0800FFFF`. */
export function formatRange(address: number, length: number): string {
  return length > 1 ? `${formatAddress(address)}–${formatAddress(address + length - 1)}` : formatAddress(address);
}

export function formatSize(bytes: number): string {
  if (bytes >= 2 ** 30 && bytes % 2 ** 30 === 0) return `${bytes / 2 ** 30} GiB`;
  if (bytes >= 2 ** 20 && bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MiB`;
  return bytes >= 1024 && bytes % 1024 === 0 ? `${bytes / 1024} KiB` : count(bytes, 'byte');
}

/** Spaced pairs in memory order, cut after `most` bytes. */
export function formatBytes(bytes: Uint8Array, most = 16): string {
  const pairs = Array.from(bytes.subarray(0, most), (byte) => byte.toString(16).toUpperCase().padStart(2, '0'));
  return pairs.join(' ') + (bytes.length > most ? ' …' : '');
}

/** `1 value`, `13,330 values`. */
export function count(amount: number, one: string, many = `${one}s`): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${amount === 1 ? one : many}`;
}

/** `a, b and c`, or `a, b and 7 more`. */
export function listOf(items: readonly string[], most = 5): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}

/** Spells out control and direction characters, so that text from a file cannot act on a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return code.length > 2 ? `\\u{${code}}` : `\\x${code.padStart(2, '0')}`;
  });
}

const UNITS: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20 };

/** A whole number as people type it: `2048`, `0x800`, `2K` or `2 KiB`. */
export function parseNumber(text: string): number | undefined {
  const match = /^(?:(0x[\da-f]+)|(\d+) *(?:([km])(?:i?b)?)?)$/.exec(text.trim().replaceAll('_', '').toLowerCase());
  return match ? Number(match[1] ?? match[2]) * UNITS[match[3] ?? ''] : undefined;
}

/** A start and a length, as in `0x0800F800+2K`. */
export function parseRange(text: string): Range | undefined {
  const [address, length, ...more] = text.split('+').map(parseNumber);
  const isRange = address !== undefined && length && !more.length && Number.isSafeInteger(address + length);
  return isRange ? { address, length } : undefined;
}
