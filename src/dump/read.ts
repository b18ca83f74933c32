import type { Dump } from './dump';

export function readDump(bytes: Uint8Array): Dump {
  const memory = bytes.length ? [{ address: 0, bytes }] : [];
  return { format: 'raw binary', memory, addresses: 'none', gapsAreErased: false, lost: [], problems: [] };
}
