// Keys and values as people read them.
import { formatBytes, hex, printable } from '../../dump/words';
import { Image } from '../../flash/image';
import type { StoreRecord } from '../../schemes/store';
import { modelOf, type Region } from '../region';
import type { Variable } from './variable';

export function variableOf(region: Region, key: string): Variable | undefined {
  return Object.hasOwn(region.variables, key) ? region.variables[key] : undefined;
}

/** The key as the firmware's source would have it: `0x5555`, `17` or `wifi/ssid`. */
export function formatKey(region: Region, key: string): string {
  return modelOf(region).keys.style === 'hex' ? hex(Number(key), 4) : printable(key);
}

/** The key's name in the layout or in flash, else the key itself. */
export function keyName(region: Region, key: string, record?: Pick<StoreRecord, 'label'>): string {
  return printable(variableOf(region, key)?.name ?? record?.label ?? formatKey(region, key));
}

/** `type` is the one that flash holds, if any; the layout's comes first. */
export function formatValue(region: Region, key: string | undefined, value: Uint8Array, type?: string): string {
  if (!value.length) return '(empty)';
  if (value.length > 4 || type === 'blob' || type === 'string') return formatBytes(value);
  const number = String(new Image(value, 0).uint(0, value.length, modelOf(region).endian));
  return printable((key !== undefined && variableOf(region, key)?.enum?.[number]) || number);
}
