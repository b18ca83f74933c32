// Zephyr's settings subsystem stores a name under one id, and its value under another.
import type { History, StoreRecord } from '../../store';

/** It holds the highest name id in use; the names follow it. */
const LAST_NAME_ID = 0x8000;
const VALUE_ID_STEP = 0x4000;
/** Well above any name that the subsystem accepts. */
const LONGEST_NAME = 1024;

/** Labels values with their names, and types names as strings. */
export function nameSettings(history: History): void {
  history.forEach((records, key) => {
    const id = Number(key);
    if (id <= LAST_NAME_ID || id >= LAST_NAME_ID + VALUE_ID_STEP) return;
    for (const record of records) if (nameIn(record)) record.type = 'string';
    // A deleted setting's ids are used again. Collection forgets the oldest uses, so they pair up from the newest.
    const names = uses(records).map((use) => use.map(nameIn).findLast(Boolean));
    uses(history.get(String(id + VALUE_ID_STEP)) ?? []).forEach((use, age) => {
      for (const record of use) record.label = names[age];
    });
  });
}

/** An id's records, cut after each delete; the newest run first. */
function uses(records: readonly StoreRecord[]): StoreRecord[][] {
  const runs: StoreRecord[][] = [];
  records.forEach((record, i) => {
    if (!i || !records[i - 1].value) runs.push([]);
    runs[runs.length - 1].push(record);
  });
  return runs.reverse();
}

function nameIn({ value, status }: StoreRecord): string | undefined {
  if (!value?.length || value.length > LONGEST_NAME || status === 'corrupt') return undefined;
  return value.every((byte) => byte >= 0x20 && byte < 0x7f) ? String.fromCharCode(...value) : undefined;
}
