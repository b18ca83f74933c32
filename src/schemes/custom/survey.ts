// Everything that a page holds, also beyond the place where the driver's scan ends.
import type { Image, Span } from '../../flash/image';
import type { Slot } from './record';
import type { Setup } from './setup';

/** Checksum and marks must have this many bytes between them before a record that is found by search is believed. */
const LEAST_PROOF = 2;
/** A search may read each byte of the page about this often, which keeps it linear in any bytes. */
const SEARCH_EFFORT = 64;

export interface Survey {
  slots: Slot[];
  /** Programmed bytes that are no record. */
  debris: Span[];
}

export function surveyPage(image: Image, setup: Setup, page: number): Survey {
  const { record, description, pages, firstRecord } = setup;
  const limit = pages[page] + description.pageSize;
  const used = pages[page] + image.usedLength(pages[page], description.pageSize);
  const end = Math.min(used, limit - record.lengthFor(0) + 1);
  const nextSound = searcher(image, setup, end, limit);
  const found: Survey = { slots: [], debris: [] };
  const addDebris = (offset: number, stop: number): void => {
    const length = image.usedLength(offset, stop - offset);
    if (length) found.debris.push({ offset, length });
  };

  let at = pages[page] + firstRecord;
  if (setup.header.isZeroed(image, pages[page])) {
    // An unfinished erase can leave zeros, which would pass for records of key 0.
    while (at < end && image.isFilled(at, record.lengthFor(0), 0)) at += record.lengthFor(0);
    addDebris(pages[page] + firstRecord, at);
  }
  while (at < end) {
    const slot = record.read(image, at, limit);
    const isBlank = image.isErased(at, slot.length);
    let next = at + slot.length;
    if (record.isVariable && (slot.fault || isBlank)) {
      // A damaged length would lead the walk astray, so a sound record that starts sooner is trusted over it.
      const isLost = record.isEndless(slot) || record.isFree(image, at);
      const sound = isLost || slot.fault === record.checksum || slot.fault?.field === 'commit' ? nextSound(at) : limit;
      if (isLost || sound < next) {
        next = sound;
        if (record.isFree(image, at)) addDebris(at, next);
        else {
          const length = Math.max(image.usedLength(at, next - at), Math.min(record.lengthFor(0), next - at));
          found.slots.push({ ...slot, length, valueLength: 0, fault: record.lengthField });
        }
        at = next;
        continue;
      }
    }
    if (!isBlank) found.slots.push(slot);
    at = next;
  }
  if (at < used) addDebris(at, limit);
  return found;
}

/** Gives a function for the first sound record after an offset, or `limit`. The offsets must rise from call to call. */
function searcher(image: Image, { record, description }: Setup, end: number, limit: number): (after: number) => number {
  const proof = record.checksum ? [record.checksum, ...record.marks].reduce((sum, { length }) => sum + length, 0) : 0;
  let effort = SEARCH_EFFORT * description.pageSize;
  let found = proof < LEAST_PROOF ? limit : -1;
  return (after) => {
    if (found > after) return found;
    for (let at = after + record.align; at < end && effort > 0; at += record.align) {
      effort -= record.value.offset;
      if (record.isFree(image, at)) continue;
      const slot = record.read(image, at, limit);
      if (!slot.fault) return (found = at);
      if (slot.fault === record.checksum) effort -= slot.length;
    }
    return (found = limit);
  };
}
