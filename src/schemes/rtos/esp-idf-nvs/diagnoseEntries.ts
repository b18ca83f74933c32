// Findings about single entries of a used page.
import { count, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { FINDINGS } from './findings';
import { describeItem, ITEM, itemChecksum, TYPE } from './item';
import { checksum, PAGE_SIZE, SLOT_SIZE, SLOTS_AT } from './page';
import type { Entry, ScannedPage } from './scan';

/** As in "entry wifi/ssid at 0x9060". */
export function describeEntry(image: Image, { item, key, label, offset, flaw }: Entry): string {
  const name = item.type === TYPE.chunk ? label : describeItem(item, key);
  return `${flaw ? 'the slot' : name} at ${image.at(offset)}`;
}

/** `receiving` says that a collection was copying into the page, which explains an unfinished entry. */
export function diagnoseEntries(image: Image, page: ScannedPage, receiving: boolean): Finding[] {
  const findings: Finding[] = [];
  const lastMarked = page.entries.findLast(({ condition }) => condition !== 'unmarked')?.offset ?? 0;
  let expected = page.offset + SLOTS_AT;
  for (const entry of page.entries) {
    const { offset, condition } = entry;
    const skips = offset > expected;
    if (offset <= lastMarked && (skips || condition === 'unmarked')) {
      findings.push(bitmapHole(image, expected, lastMarked));
    }
    expected = offset + entry.length;
    const finding =
      condition === 'live'
        ? damage(image, entry)
        : condition === 'erased' || receiving || (condition === 'unmarked' && offset < lastMarked)
          ? undefined
          : unfinished(image, entry, page.state === 'ACTIVE' && (skips || image.isErased(offset, 4)));
    if (finding) findings.push(finding);
  }
  return findings;
}

function bitmapHole(image: Image, offset: number, lastMarked: number): Finding {
  const message = `The bitmap says that the slot at ${image.at(offset)} is empty, though slots are in use up to ${image.at(lastMarked)}.`;
  return FINDINGS.report('bitmap-hole', message, { offset, length: SLOT_SIZE });
}

function unfinished(image: Image, entry: Entry, passesForFree: boolean): Finding {
  const what = describeEntry(image, entry);
  if (entry.condition === 'illegal')
    return FINDINGS.report('bitmap-illegal', `The bitmap holds 01 for ${what}.`, entry);
  if (entry.condition === 'half-erased') {
    return FINDINGS.report('drop-interrupted', `Only some slots of ${what} are marked erased.`, entry);
  }
  if (entry.condition === 'half-written') {
    return FINDINGS.report('write-interrupted', `Only some slots of ${what} are marked written.`, entry);
  }
  const message = `The bitmap says empty for ${what}, but it is not blank.`;
  return FINDINGS.report(passesForFree ? 'dirty-free-slot' : 'write-interrupted', message, entry);
}

function damage(image: Image, entry: Entry): Finding | undefined {
  const { offset, item, flaw, data } = entry;
  if (!flaw && (data || item.type === TYPE.index)) return undefined;
  const what = describeEntry(image, entry);
  const differs = (at: number, computed: number): string =>
    `is ${hex(image.u32(offset + at), 8)}, but its bytes give ${hex(computed, 8)}`;
  if (!flaw) {
    const computed = checksum(image.view(offset + SLOT_SIZE, item.size));
    return FINDINGS.report('data-corrupt', `The data CRC of ${what} ${differs(ITEM.dataCrc, computed)}.`, entry);
  }
  if (flaw === 'crc') {
    const key = /^[ -~]+$/.test(item.key) ? ` Its key reads as ${item.key}.` : '';
    const message = `The CRC of ${what} ${differs(ITEM.crc, itemChecksum(image.bytes, offset))}.${key}`;
    return FINDINGS.report('entry-corrupt', message, entry);
  }
  const holds = `Entry ${item.key} at ${image.at(offset)} has a good CRC, but`;
  if (flaw === 'type') return FINDINGS.report('unknown-type', `${holds} the type ${hex(item.type, 2)}.`, entry);
  const left = count((PAGE_SIZE - (offset % PAGE_SIZE)) / SLOT_SIZE, 'slot');
  const shape = `span ${item.span}, size ${item.size} and chunk ${hex(item.chunk, 2)} do not suit type ${hex(item.type, 2)}`;
  return FINDINGS.report('entry-illegal', `${holds} ${shape} with ${left} left in the page.`, entry);
}
