import { signal, useSignalEffect } from '@preact/signals';
import { recordTitle } from '../analysis/explain';
import { toHex } from '../dump/bytes';
import type { Region } from '../layout/region';
import type { StoreRecord } from '../schemes/store';
import { scene } from './scene';
import { filterStatus, filterText } from './state';

const SLICE_MS = 10;

/** The records that pass the filter; undefined while there is no filter. */
export const matches = signal<Set<StoreRecord>>();

function passes(region: Region, record: StoreRecord, terms: string[], status: string): boolean {
  if (status && record.status !== status) return false;
  if (!terms.length) return true;
  const { key = '', value } = record;
  const text = `${recordTitle(region, record)} ${key} ${record.status} ${value ? toHex(value) : ''}`.toLowerCase();
  return terms.every((term) => text.includes(term));
}

/** Keeps `matches` up to date. It works in slices, so that typing stays smooth over 100,000 records. */
export function useFilter(): void {
  useSignalEffect(() => {
    const terms = filterText.value.toLowerCase().split(/\s+/).filter(Boolean);
    const status = filterStatus.value;
    if (!terms.length && !status) return void (matches.value = undefined);
    const { region, pages } = scene.value;
    const found = new Set<StoreRecord>();
    function* search(): Generator<void> {
      let until = performance.now() + SLICE_MS;
      for (const { records } of pages) {
        for (let i = 0; i < records.length; i++) {
          if (passes(region, records[i], terms, status)) found.add(records[i]);
          if (i % 64 || performance.now() < until) continue;
          yield;
          until = performance.now() + SLICE_MS;
        }
      }
      matches.value = found;
    }
    const slices = search();
    const run = (): void => void (slices.next().done || (timer = setTimeout(run)));
    let timer = setTimeout(run);
    return () => clearTimeout(timer);
  });
}
