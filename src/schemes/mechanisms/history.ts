import type { History, RecordStatus, StoreRecord } from '../store';

/**
 * Groups records by key and settles which value counts. Sound records come in as `current`; each becomes
 * `superseded` when a later one of its key is `current` or `deleted`. Other statuses stay, and displace nothing.
 */
export function newestWins(oldestFirst: Iterable<StoreRecord>): History {
  const history: History = new Map();
  for (const record of oldestFirst) {
    if (record.key === undefined) continue;
    const records = history.get(record.key);
    if (records) records.push(record);
    else history.set(record.key, [record]);
  }
  history.forEach((records) => {
    let settled = false;
    for (let i = records.length - 1; i >= 0; i--) {
      const { status } = records[i];
      if (settled && status === 'current') records[i].status = 'superseded';
      settled ||= status === 'current' || status === 'deleted';
    }
  });
  return history;
}

export function currentRecords(history: History): Map<string, StoreRecord & { value: Uint8Array }> {
  const current = new Map<string, StoreRecord & { value: Uint8Array }>();
  history.forEach((records, key) => {
    const record = records.findLast(isCurrent);
    if (record) current.set(key, record);
  });
  return current;
}

export function isCurrent(record: StoreRecord): record is StoreRecord & { value: Uint8Array } {
  return record.status === 'current' && record.value !== undefined;
}

/** Takes sound records out of the running for their key's value. */
export function setAside(records: readonly StoreRecord[], status: RecordStatus): void {
  for (const record of records) if (record.status === 'current') record.status = status;
}
