// The flash as it was at each stop. Snapshots hold bytes and no regions, so a changed layout applies to all of them.
import { captureRegion, type Capture } from '../../analysis/capture';
import { equalBytes } from '../../dump/bytes';
import type { Dump } from '../../dump/dump';
import { clip, type Memory, type Range } from '../../dump/memory';
import type { Region } from '../../layout/region';

export interface Snapshot {
  /** The stop's number. */
  id: number;
  /** The source line. */
  place?: string;
  /** The very same object as the snapshot before it has, if no byte differs. */
  memory: Memory;
}

const MOST_SNAPSHOTS = 50;
const MOST_BYTES = 64 * 2 ** 20;
/** The newest snapshot is always compared with the one before. */
const ALWAYS_KEPT = 2;

export class Timeline {
  /** Oldest first. */
  private snapshots: Snapshot[] = [];

  constructor(private readonly mostBytes = MOST_BYTES) {}

  /** A second read at one stop replaces the first. */
  add(snapshot: Snapshot): void {
    const earlier = this.snapshots.filter(({ id }) => id !== snapshot.id);
    const before = earlier.at(-1)?.memory;
    const memory = before && isSameMemory(before, snapshot.memory) ? before : snapshot.memory;
    this.snapshots = [...earlier, { ...snapshot, memory }];
    while (this.snapshots.length > MOST_SNAPSHOTS) this.dropOne();
    while (this.snapshots.length > ALWAYS_KEPT && this.bytes > this.mostBytes) this.snapshots.shift();
  }

  /** Those that hold any byte of the ranges. */
  within(ranges: readonly Range[]): Snapshot[] {
    return this.snapshots.filter(({ memory }) => ranges.some((range) => clip(memory, range).length));
  }

  private get bytes(): number {
    const distinct = new Set(this.snapshots.flatMap(({ memory }) => memory));
    return [...distinct].reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  /** Stops that changed nothing go first, so stepping through other code never pushes out a write. */
  private dropOne(): void {
    const older = this.snapshots.slice(0, -ALWAYS_KEPT);
    const repeat = older.findIndex(({ memory }, i) => memory === older[i - 1]?.memory);
    this.snapshots.splice(Math.max(repeat, 0), 1);
  }
}

function isSameMemory(a: Memory, b: Memory): boolean {
  return (
    a.length === b.length && a.every((one, i) => one.address === b[i].address && equalBytes(one.bytes, b[i].bytes))
  );
}

/** A byte that was not read is unknown. */
export function dumpOf(memory: Memory): Dump {
  return { format: 'Target', addresses: 'flash', gapsAreErased: false, memory, lost: [], problems: [] };
}

export function capturesOf({ memory }: Snapshot, regions: readonly Region[]): Capture[] {
  return regions.map((region) => captureRegion(dumpOf(memory), region));
}

/** As in "stop 3 (store.c:43)". */
export function stopName({ id, place }: Snapshot): string {
  return place ? `stop ${id} (${place})` : `stop ${id}`;
}
