// The current values of a dump, for spreadsheets and for programs.
import Papa from 'papaparse';
import { toHex } from '../../dump/bytes';
import { overlap, type Range } from '../../dump/memory';
import type { Problem } from '../../dump/problem';
import { formatAddress, formatBytes, printable } from '../../dump/words';
import type { Note } from '../../layout/notes';
import { formatValue, typeName, valueData, variableOf } from '../../layout/values/describe';
import { escapeControls } from '../../layout/render';
import { currentRecords } from '../../schemes/mechanisms/history';
import type { Inspection } from '../inspect';

const COLUMNS = 'key,name,type,value,unit,hex,address,checked,nextBoot,flashType,region,notes,file'.split(',');

/** What a spreadsheet would take for a formula. A plain negative number is not one. */
const FORMULA = /^(?!-\d+(\.\d+)?(e[+-]\d+)?$)\s*[=+\-@＝＋－＠]/;

/** Some spreadsheets also split at a semicolon, which would let a formula start in the middle of a cell. */
const INNER_FORMULA = /;(?=[\s"]*[=+\-@])/g;

export interface ValueRow extends Range {
  key: string;
  name?: string;
  type?: string;
  flashType?: string;
  value: Uint8Array;
  /** Whether a checksum vouches for it. */
  checked: boolean;
  nextBoot: 'kept' | 'lost';
  notes: string[];
}

export function valueRows({ region, history, lost }: Inspection, notes: readonly Note[]): ValueRow[] {
  const lostKeys = new Set(lost);
  const order = new Intl.Collator('en', { numeric: true });
  const records = [...currentRecords(history)].sort(([a], [b]) => order.compare(a, b));
  return records.map(([key, record]) => {
    const range = { address: region.base + record.offset, length: record.length };
    return {
      key,
      name: variableOf(region, key)?.name ?? record.label,
      type: typeName(region, key, record.type),
      flashType: record.type,
      value: record.value,
      ...range,
      checked: record.checked ?? false,
      nextBoot: lostKeys.has(key) ? 'lost' : 'kept',
      notes: notes.filter((note) => overlap(note, range)).map(({ text }) => text),
    };
  });
}

/** With a byte-order mark, which Excel needs to read UTF-8. */
export function valuesCsv(fileName: string, inspections: readonly Inspection[], notes: readonly Note[]): string {
  const rows = inspections.flatMap((inspection) =>
    valueRows(inspection, notes).map((row) => {
      const { region } = inspection;
      const data = valueData(region, row.key, row.value, row.flashType);
      const cells: Record<string, unknown> = {
        ...row,
        value: typeof data === 'object' ? formatValue(region, row.key, row.value, row.flashType, Infinity) : data,
        unit: typeof data === 'number' ? variableOf(region, row.key)?.unit : undefined,
        // Without the spaces, a spreadsheet would save 0012 as 12.
        hex: formatBytes(row.value, Infinity).toLowerCase(),
        address: formatAddress(row.address),
        region: region.name,
        notes: row.notes.join(' / ').replace(/\s+/g, ' ').trim(),
        file: fileName,
      };
      return COLUMNS.map((column) => printable(String(cells[column] ?? '')).replace(INNER_FORMULA, ";'"));
    }),
  );
  return `\ufeff${Papa.unparse([COLUMNS, ...rows], { escapeFormulae: FORMULA })}\r\n`;
}

export function valuesJsonText(
  fileName: string,
  inspections: readonly Inspection[],
  notes: readonly Note[],
  problems: readonly Problem[] = [],
): string {
  const regions = inspections.map((inspection) => {
    const { region, verdict } = inspection;
    const values = valueRows(inspection, notes).map((row) => ({
      ...row,
      value: valueData(region, row.key, row.value, row.flashType),
      text: formatValue(region, row.key, row.value, row.flashType, Infinity),
      hex: toHex(row.value),
    }));
    return { name: region.name, scheme: region.scheme, base: region.base, size: region.size, verdict, values };
  });
  return `${escapeControls(JSON.stringify({ file: fileName, findings: problems, regions, notes }, null, 2))}\n`;
}
