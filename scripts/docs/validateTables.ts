// The tables of docs/validate.md and docs/parts.md, from the definitions.
import { CODES } from '../../src/analysis/validate/codes';
import { count, formatAddress, formatBytes } from '../../src/dump/words';
import { describeSectors } from '../../src/layout/devices/device';
import type { Figure } from '../../src/layout/devices/part';
import { PARTS } from '../../src/layout/devices/parts';
import { table } from './markdown';

export const codesTable = () =>
  table(
    ['Code', 'Meaning'],
    Object.entries(CODES).map(([code, meaning]) => [`\`${code}\``, meaning]),
  );

export function partsTable() {
  const rows = PARTS.map((part) => {
    const cell = (text: unknown, ...figures: Figure[]) =>
      text ? `${text}${figures.some((figure) => part.unconfirmed?.includes(figure)) ? ' ?' : ''}` : '';
    const { writeLimit: limit, bank2 } = part;
    return [
      part.name,
      formatAddress(part.base),
      cell(describeSectors(part), 'size', 'sectors') + (bank2 ? `; bank 2 at ${formatAddress(bank2)}` : ''),
      cell(part.programSize, 'programSize'),
      cell(formatBytes(new Uint8Array(part.erased ?? [])), 'erased'),
      [cell(part.rewrite, 'rewrite'), cell(limit && `${limit.writes} writes to ${limit.bytes} bytes`, 'writeLimit')]
        .filter(Boolean)
        .join('; '),
      cell(part.cycles && count(part.cycles, '', '').trim(), 'cycles'),
    ];
  });
  return table(['Part', 'Base', 'Erase units', 'Program unit', 'Erased', 'Rewrite', 'Cycles'], rows);
}
