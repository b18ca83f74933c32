// The two ways to ask an adapter for memory.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Range, Segment } from '../../../dump/memory';
import { parseNumber } from '../../../dump/words';
import type { Command, Connection } from './connection';

/** What a reply claims. */
export interface Claim extends Segment {
  /** How many bytes after these the adapter calls unreadable. */
  unreadable: number;
}

interface Dialect {
  command: Command;
  /** The most to ask for at once. */
  chunk: number;
  args(range: Range): object;
  /** Undefined for a body that makes no sense. */
  claim(body: Record<string, unknown>, asked: Range): Claim | undefined;
}

const PLATFORMIO_TYPE = 'platformio-debug';

const STANDARD: Dialect = {
  command: 'readMemory',
  chunk: 4096,
  // Some adapters misread an expression or ignore `offset`, and succeed with bytes from elsewhere.
  args: ({ address, length }): DebugProtocol.ReadMemoryArguments => ({
    memoryReference: `0x${address.toString(16)}`,
    count: length,
  }),
  claim({ address: start, data, unreadableBytes }, asked) {
    const address = start === undefined ? asked.address : parseNumber(String(start));
    const base64 = data ?? '';
    if (address === undefined || typeof base64 !== 'string' || !/^[\w+/\s]*=*\s*$/.test(base64)) return undefined;
    const unreadable = Number.isInteger(unreadableBytes) ? Math.max(Number(unreadableBytes), 0) : 0;
    return { address, bytes: new Uint8Array(Buffer.from(base64, 'base64')), unreadable };
  },
};

const PLATFORMIO: Dialect = {
  command: 'read-memory',
  // It joins pieces of this size unchecked, so a short piece would shift the rest.
  chunk: 1024,
  args: ({ address, length }) => ({ address, length }),
  claim({ startAddress, bytes }) {
    const address = parseNumber(String(startAddress));
    if (address === undefined || !Array.isArray(bytes) || bytes.some((byte) => byte !== (byte & 0xff)))
      return undefined;
    return { address, bytes: Uint8Array.from(bytes), unreadable: 0 };
  },
};

/** PlatformIO declares no memory capability, and answers `readMemory` with an empty success. */
export function dialectOf(type: string): Dialect {
  return type === PLATFORMIO_TYPE ? PLATFORMIO : STANDARD;
}

/** An adapter that has not yet said what it can do gets the benefit of the doubt. */
export function canReadMemory({ type, capabilities }: Connection): boolean {
  return type === PLATFORMIO_TYPE || !capabilities || capabilities.supportsReadMemoryRequest === true;
}
