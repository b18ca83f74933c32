// The flash that a layout's `device` stands for.
import type { Range } from '../../dump/memory';
import type { Severity } from '../../dump/problem';
import { formatSize } from '../../dump/words';
import type { Figure, Part } from './part';
import { findPart } from './parts';
import type { DeviceEntry } from './schema';

export interface Device extends Part {
  /** Every erase unit, in address order. */
  units: Range[];
  /** The flash as runs without a gap: one, or one for each bank. */
  spans: Range[];
  size: number;
  /** Just past the last byte. */
  end: number;
}

/** Undefined for a part that is not in the table. */
export function deviceOf(entry: DeviceEntry): Device | undefined {
  const part = partOf(typeof entry === 'string' ? { part: entry } : entry);
  if (!part) return undefined;
  const units: Range[] = [];
  const spans = [{ address: part.base, length: 0 }];
  let end = part.base;
  for (const { size, count, base = end } of part.sectors) {
    for (let i = 0; i < count; i++) units.push({ address: base + i * size, length: size });
    if (base > end) spans.push({ address: base, length: 0 });
    spans[spans.length - 1].length += count * size;
    end = base + count * size;
  }
  return { ...part, units, spans, size: spans.reduce((sum, { length }) => sum + length, 0), end };
}

/** A figure that the layout gives counts as confirmed. */
function partOf({ erased, ...entry }: Exclude<DeviceEntry, string>): Part | undefined {
  const pattern = erased === undefined ? {} : { erased: [erased] };
  if (!('part' in entry)) return { name: 'device', ...entry, ...pattern };
  const { part: code, bankMode, ...figures } = entry;
  const part = findPart(code);
  if (!part) return undefined;
  const given = { ...figures, ...pattern };
  const banks = bankMode === 'single' ? { sectors: part.singleBank ?? part.sectors, bank2: undefined } : {};
  const unconfirmed = part.unconfirmed?.filter((figure) => !((figure === 'size' ? 'sectors' : figure) in given));
  return { ...part, ...banks, hardWearing: given.cycles ? undefined : part.hardWearing, ...given, unconfirmed };
}

/** The index of the first erase unit that ends after the address. */
export function unitIndex({ units }: Device, address: number): number {
  let [low, high] = [0, units.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (units[middle].address + units[middle].length > address) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The erase units that the range touches. */
export function unitsUnder(device: Device, { address, length }: Range): Range[] {
  const last = unitIndex(device, address + length - 1);
  const units = device.units.slice(unitIndex(device, address), last + 1);
  return units.filter((unit) => unit.address < address + length);
}

/** The same byte's address in the flash proper, if this one is in its alias. */
export function unalias(device: Device | undefined, address: number): number {
  if (device?.alias === undefined) return address;
  const offset = address - device.alias;
  return offset >= 0 && offset < device.end - device.base ? device.base + offset : address;
}

/** The severity of a finding that rests on this figure, and its message with the doubt, if any. */
export function restingOn(device: Device, figure: Figure, message: string): { severity: Severity; message: string } {
  if (!device.unconfirmed?.includes(figure)) return { severity: 'error', message };
  return { severity: 'warning', message: `${message} This figure for the ${device.name} is not confirmed.` };
}

/** As in `4 × 16 KiB, 64 KiB, 7 × 128 KiB`. */
export function describeSectors({ sectors }: Part): string {
  return sectors.map(({ size, count }) => `${count > 1 ? `${count} × ` : ''}${formatSize(size)}`).join(', ');
}
