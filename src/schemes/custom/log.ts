// The records of one page as the described driver sees them.
import type { Image } from '../../flash/image';
import { compareSequences } from './placed';
import type { Slot } from './record';
import type { Setup } from './setup';

/** Whether a sound record replaces the one of its key that has won so far in the same page. */
export function beats({ description, record }: Setup, challenger: Slot, holder: Slot | undefined): boolean {
  if (!holder) return true;
  const { wins } = description.read;
  const lead =
    wins === 'highest-sequence' && record.sequence
      ? compareSequences(record.sequence, challenger.sequence, holder.sequence)
      : 0;
  return (lead || (wins === 'first' ? -1 : 1) * (challenger.offset - holder.offset)) > 0;
}

export class PageLog {
  /** By key, in the order that the keys first appear. A value of no bytes is a delete mark. */
  readonly winners = new Map<number, Slot>();
  /** The first free slot, or the bad record that ends the scan. */
  end: number;
  /** Set when a bad record ends the scan; the page then counts as full. */
  isBlocked = false;
  /** The record that filled the driver's table of keys. */
  lastRead?: Slot;
  /** With an obsolete mark: each key's sound records that lack it, by offset. */
  private readonly standing = new Map<number, Map<number, Slot>>();
  private readonly limit: number;
  /** The last offset at which a record can start. */
  private readonly lastStart: number;

  constructor(
    private readonly image: Image,
    private readonly setup: Setup,
    page: number,
  ) {
    const { description, record, pages, firstRecord } = setup;
    const shortest = record.lengthFor(0);
    this.end = pages[page] + firstRecord;
    this.limit = pages[page] + description.pageSize;
    this.lastStart = this.limit - shortest;
    this.extend();
    if (description.read.stopsAt !== 'page-end') return;
    const used = this.end + image.usedLength(this.end, this.limit - this.end);
    for (let at = this.end; at < used && at <= this.lastStart; at += shortest) {
      if (!record.isFree(image, at)) this.note(record.read(image, at, this.limit));
    }
  }

  hasRoomFor(length: number): boolean {
    return !this.isBlocked && this.end + length <= this.limit;
  }

  /** Reads on from `end`, as after a record was put there. */
  extend(): void {
    const { record, description } = this.setup;
    while (!this.isBlocked && this.end <= this.lastStart && !record.isFree(this.image, this.end)) {
      const slot = record.read(this.image, this.end, this.limit);
      this.isBlocked = !!slot.fault && (description.read.stopsAt === 'bad-record' || record.isEndless(slot));
      if (this.isBlocked) return;
      this.note(slot);
      this.end += slot.length;
    }
  }

  /** Forgets the key's records but the one at `kept`, and gives them for marking: the winner last, so none resurfaces. */
  retire(key: number, kept?: number): Slot[] {
    const slots = [...(this.standing.get(key)?.values() ?? [])];
    const [winner, survivor] = [this.winners.get(key), slots.find(({ offset }) => offset === kept)];
    this.standing.set(key, new Map(survivor && [[survivor.offset, survivor]]));
    if (survivor) this.winners.set(key, survivor);
    else this.winners.delete(key);
    const isWinner = ({ offset }: Slot): number => Number(offset === winner?.offset);
    return slots.filter((slot) => slot !== survivor).sort((a, b) => isWinner(a) - isWinner(b));
  }

  private note(slot: Slot): void {
    if (slot.fault || slot.obsolete || this.lastRead) return;
    const { key, offset } = slot;
    if (beats(this.setup, slot, this.winners.get(key))) this.winners.set(key, slot);
    if (this.setup.record.obsolete) this.standing.set(key, (this.standing.get(key) ?? new Map()).set(offset, slot));
    if (this.winners.size === this.setup.description.read.stopsAfterKeys) this.lastRead = slot;
  }
}
