import type { Flash } from '../../flash/flash';

/** Bytes to program, and where. */
export interface Piece {
  offset: number;
  bytes: Uint8Array;
}

/** The program units that the pieces touch, lowest first. What no piece fills is erased bytes. */
export function unitsOf(pieces: readonly Piece[], { programSize, erased }: Flash['physics']): Piece[] {
  const units = new Map<number, Uint8Array>();
  for (const { offset, bytes } of pieces) {
    const end = offset + bytes.length;
    for (let start = offset - (offset % programSize); bytes.length && start < end; start += programSize) {
      const unit = units.get(start) ?? new Uint8Array(programSize).fill(erased[0]);
      for (let at = Math.max(start, offset); at < Math.min(start + programSize, end); at++) {
        unit[at - start] = bytes[at - offset];
      }
      units.set(start, unit);
    }
  }
  return Array.from(units, ([offset, bytes]) => ({ offset, bytes })).sort((a, b) => a.offset - b.offset);
}
