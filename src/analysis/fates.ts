import { equalBytes } from '../dump/bytes';
import { currentRecords } from '../schemes/mechanisms/history';
import type { Store, StoreRecord } from '../schemes/store';
import type { Boot } from './boot';

/** Worst first. `stale`: an earlier value of the key comes back. `altered`: one that flash never soundly held. */
const OUTCOMES = ['lost', 'altered', 'stale', 'appears', 'kept'] as const;

/** What the next boot does to one key. */
export interface Fate {
  key: string;
  outcome: (typeof OUTCOMES)[number];
  before?: StoreRecord;
  after?: Uint8Array;
}

/** The fate of every key that is in the dump or readable after the boot, worst first. */
export function fatesOf({ history, boot }: Pick<Store, 'history'> & { boot: Boot }): Fate[] {
  const current = currentRecords(history);
  const outcomeOf = (key: string, before?: StoreRecord, after?: Uint8Array): Fate['outcome'] => {
    if (!before || !after) return before ? 'lost' : 'appears';
    if (equalBytes(before.value, after)) return 'kept';
    return history.get(key)?.some(({ status, value }) => status === 'superseded' && equalBytes(value, after))
      ? 'stale'
      : 'altered';
  };
  return Array.from(new Set([...current.keys(), ...boot.values.keys()]), (key) => {
    const [before, after] = [current.get(key), boot.values.get(key)];
    return { key, before, after, outcome: outcomeOf(key, before, after) };
  }).sort((a, b) => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome));
}
