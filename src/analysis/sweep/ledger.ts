// What the firmware has a right to read at each moment of a workload.
import type { Region } from '../../layout/region';
import type { Values } from '../../schemes/scheme';
import { anotherValue, readsAs, type Call } from '../calls';
import type { Entry } from '../rescue';

export class Ledger {
  /** Undefined for a key that is deleted, or not written yet. */
  readonly acknowledged = new Map<string, Uint8Array | undefined>();
  /** What the call under way makes of the keys that it changes. */
  private readonly inFlight = new Map<string, Uint8Array | undefined>();
  private lastWrite?: Entry;

  constructor(
    private readonly region: Region,
    calls: readonly Call[],
    atStart: Values,
  ) {
    for (const { key } of calls) if (key !== undefined) this.acknowledged.set(key, undefined);
    atStart.forEach((value, key) => this.acknowledged.set(key, value.slice()));
  }

  /** For a call other than a write or a delete, `outcome` gives the values that it leaves when nothing is cut. */
  begin(call: Call, outcome: () => Values): void {
    if (call.call !== undefined) {
      const values = outcome();
      for (const key of new Set([...this.acknowledged.keys(), ...values.keys()]))
        this.inFlight.set(key, values.get(key));
      return;
    }
    const { key, value, type } = call;
    this.inFlight.set(key, value ?? undefined);
    // A string's last byte is its NUL, so an empty one has no byte to change.
    if (value && value.length > Number(type === 'string')) this.lastWrite = { key, value, type };
  }

  acknowledge(): void {
    this.inFlight.forEach((value, key) => this.acknowledged.set(key, value));
    this.inFlight.clear();
  }

  /** The first key, `except` aside, that reads as neither its acknowledged value nor the one in flight. */
  wrongKey(values: Values, except?: string): string | undefined {
    for (const [key, value] of this.acknowledged) {
      const read = values.get(key);
      if (key === except || readsAs(this.region, key, read, value)) continue;
      if (!this.inFlight.has(key) || !readsAs(this.region, key, read, this.inFlight.get(key))) return key;
    }
    return undefined;
  }

  /** Copies of how the keys in flight read; every other key has only one right value. */
  unsettled(values: Values): [string, Uint8Array | undefined][] {
    return Array.from(this.inFlight.keys(), (key) => [key, values.get(key)?.slice()]);
  }

  /** A write to the key written last, with a value that it cannot have already. */
  furtherWrite(): Entry | undefined {
    const last = this.lastWrite;
    return last && { ...last, value: anotherValue(last.value, this.acknowledged.get(last.key)) };
  }
}
