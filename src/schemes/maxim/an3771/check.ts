// The note's `check`: everything that is wrong, from which the driver and the findings each take what they need.
import { isRight, type Eeprom, type WriteBuffer } from './format';

export interface Health {
  buffers: WriteBuffer[];
  uninitialized: boolean;
  /** Those that are not available. */
  busy: WriteBuffer[];
  /** Those with an undefined state, or occupied with a wrong CRC. */
  spoilt: WriteBuffer[];
  pending?: WriteBuffer;
  badGroups: number[];
  /** Blocks that differ from their CRC in a sound check page. */
  badBlocks: number[];
  /** What about the buffers no single power cut explains, as a clause. */
  confusion?: string;
}

export function check(eeprom: Eeprom): Health {
  const buffers = eeprom.buffers();
  const busy = buffers.filter(({ state }) => state !== 'available');
  const spoilt = busy.filter((buffer) => buffer.state !== 'expired' && !eeprom.isPending(buffer));
  const sound = eeprom.groups.map((group) => isRight(eeprom.checkPageCrc(group)));
  return {
    buffers,
    uninitialized: buffers.every(({ state }) => state === 'undefined'),
    busy,
    spoilt,
    pending: busy.find((buffer) => eeprom.isPending(buffer)),
    badGroups: eeprom.groups.filter((group) => !sound[group]),
    badBlocks: eeprom.blocks.filter((block) => sound[eeprom.groupOf(block)] && !isRight(eeprom.blockCrc(block))),
    confusion: confusionOf(busy),
  };
}

function confusionOf(busy: WriteBuffer[]): string | undefined {
  for (const state of ['undefined', 'occupied']) {
    const found = busy.filter((buffer) => buffer.state === state).length;
    if (found > 1) return `${found} buffers are in the state “${state}”`;
  }
  if (busy.length === 0) return 'every buffer is available';
  return busy.length > 2 ? `${busy.length} buffers are not available` : undefined;
}
