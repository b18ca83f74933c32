import { count, formatBytes } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { FINDINGS } from './findings';
import { currentSlot, isFormatError, WORD, type Setup, type Slot } from './format';

export function diagnose(image: Image, sectors: Slot[][], setup: Setup): Finding[] {
  const slots = sectors.flat();
  const current = currentSlot(slots);
  const findings = [
    ...activeFindings(image, slots, current),
    ...sectors.flatMap((sector) => formatFindings(image, sector, setup.variant === 'sdk-1.10' ? current : undefined)),
  ];
  if (!current) return findings;

  const moves = setup.variant !== 'sdk-1.10' && slots.some(isFormatError);
  const ahead = sectors[current.sector].filter((slot) => !moves && isDirty(image, slot));
  const dirty = ({ offset }: Slot): string => `The free slot at ${image.at(offset)} has programmed bits in its data.`;
  return [
    ...findings,
    ...reportFirst(FINDINGS, 'free-slot-dirty', ahead, dirty),
    ...sectors.flatMap((sector) => (sector[0].sector === current.sector ? [] : leftoverFindings(image, sector))),
    FINDINGS.report('boot-erases', `Each boot erases ${count(sectors.length - 1, 'sector')}, blank or not.`),
  ];
}

function isDirty(image: Image, { state, offset, length }: Slot): boolean {
  return state === 'Erased' && !image.isErased(offset, length);
}

function activeFindings(image: Image, slots: Slot[], current: Slot | undefined): Finding[] {
  const active = slots.filter(({ state }) => state === 'Active');
  const newest = active.at(-1);
  if (!newest) return orphanFindings(image, slots);
  const where = `The Active record at ${image.at(newest.offset)}`;
  if (newest !== current) {
    return [FINDINGS.report('active-after-gap', `${where} follows an erased slot of its sector.`, newest)];
  }
  const later = slots.find(({ sector, offset, state }) => {
    return sector === newest.sector && offset > newest.offset && state === 'Used';
  });
  if (later) {
    const message = `${where} wins by its address, though the record at ${image.at(later.offset)} was written after it.`;
    return [FINDINGS.report('stale-active-wins', message, newest)];
  }
  const also = ({ offset }: Slot): string => `${where} wins by its address over the one at ${image.at(offset)}.`;
  return reportFirst(FINDINGS, 'two-active', active.slice(0, -1), also);
}

/** Records that hold data when none is Active. A lone Recording slot is only a first write that was cut. */
function orphanFindings(image: Image, slots: Slot[]): Finding[] {
  const damaged = slots.findLast(({ state, offset, length }) => {
    return state === 'invalid' && !image.isErased(offset + WORD, length - WORD);
  });
  const used = slots.filter(({ state }) => state === 'Used');
  const last = damaged ?? used.at(-1);
  if (!last) return [];
  const hint = damaged ? `; the newest data may be under the damaged header at ${image.at(damaged.offset)}` : '';
  const message = `No record is Active, and ${count(used.length, 'record is', 'records are')} Used${hint}.`;
  return [FINDINGS.report('no-active-record', message, last)];
}

/** `unrepaired` is the current record of a driver that never moves it. */
function formatFindings(image: Image, sector: Slot[], unrepaired: Slot | undefined): Finding[] {
  const stuck = sector[0].sector === unrepaired?.sector;
  const recording = sector.filter(({ state }) => state === 'Recording');
  const invalid = sector.filter(({ state }) => state === 'invalid');
  const outOfOrder = sector.filter((slot) => slot.outOfOrder && slot.state !== 'invalid');
  const slotAt = ({ offset }: Slot): string => `The slot at ${image.at(offset)}`;
  return [
    ...reportFirst(FINDINGS, stuck ? 'write-never-repaired' : 'write-interrupted', recording, (slot) => {
      const reached = Math.ceil(image.usedLength(slot.offset + WORD, slot.length - WORD) / WORD);
      return `${slotAt(slot)} is still Recording, with data in the first ${reached} of its ${slot.length / WORD - 1} words.`;
    }),
    ...reportFirst(FINDINGS, stuck ? 'slot-never-repaired' : 'bad-header', invalid, (slot) => {
      return `${slotAt(slot)} has the header ${formatBytes(image.view(slot.offset, WORD))}.`;
    }),
    ...reportFirst(FINDINGS, stuck ? 'slot-never-repaired' : 'slot-after-gap', outOfOrder, (slot) => {
      return `${slotAt(slot)} is ${slot.state}, but an earlier slot of its sector is erased.`;
    }),
  ];
}

function leftoverFindings(image: Image, sector: Slot[]): Finding[] {
  if (sector.some((slot) => isFormatError(slot) || slot.state === 'Active')) return [];
  const left = sector.filter(({ offset, length }) => !image.isErased(offset, length));
  if (!left.length) return [];
  const message = `Sector ${left[0].sector} is not blank: ${count(left.length, 'slot')}, from ${image.at(left[0].offset)}.`;
  return [FINDINGS.report(left[0].state === 'Used' ? 'erase-pending' : 'spare-not-blank', message, left[0])];
}
