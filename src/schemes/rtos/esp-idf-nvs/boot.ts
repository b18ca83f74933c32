// nvs_flash_init.
import { count, hex } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf } from '../../mechanisms/driving';
import { dropper, type Drop } from './bitmap';
import { isEncrypted } from './encryption';
import { chunkNumbers, ITEM, NO_CHUNK, TYPE, UPPER_CHUNKS, type Item } from './item';
import { loadActivePage, loadFullPage } from './load';
import { Log, type UsedPage } from './log';
import { findItem } from './lookup';
import { HEADER, PAGE_SIZE, pageOf, readHeader } from './page';

export function boot(flash: Flash, zeroes: boolean): { log: Log; account: string } {
  let dropped = 0;
  const dropSlots = dropper(flash, zeroes);
  const drop: Drop = (first, slots, what, why) => {
    dropped += slots;
    dropSlots(first, slots, what, why);
  };
  const log = loadPages(flash, drop);
  if (!log.used.length) {
    const blank = flash.isErased(0, PAGE_SIZE);
    log.take();
    return { log, account: blank ? 'changes nothing' : 'erases page 0 and starts an empty store' };
  }
  dropCopyOfNewest(log, drop);
  const collected = redoCollection(log);
  if (!log.free.length) throw new DriverError('ESP_ERR_NVS_NO_FREE_PAGES', 'The driver needs one page that is free.');
  dropBrokenBlobs(flash, log, drop);
  const account = accountOf(
    collected && 'redoes the collection',
    dropped > 0 && `marks ${count(dropped, 'slot')} erased`,
  );
  return { log, account };
}

function loadPages(flash: Flash, drop: Drop): Log {
  if (isEncrypted(flash)) {
    throw new DriverError(
      'unspecified',
      'The entries are encrypted, and what the driver does depends on what they hold.',
    );
  }
  const used: UsedPage[] = [];
  const free: number[] = [];
  for (let offset = 0; offset < flash.bytes.length; offset += PAGE_SIZE) {
    const header = readHeader(flash, offset);
    const { state, sequence } = header;
    if (header.tooNew) {
      const reason = `Page ${pageOf(offset)} has the version byte ${hex(flash.u8(offset + HEADER.version), 2)}.`;
      throw new DriverError('ESP_ERR_NVS_NEW_VERSION_FOUND', reason);
    }
    const load = state === 'ACTIVE' ? loadActivePage : loadFullPage;
    if (header.used) used.push({ offset, state, sequence, ...load(flash, offset, drop) });
    else free.push(offset);
  }
  used.sort((a, b) => a.sequence - b.sequence);
  return new Log(flash, used, free);
}

/** Only the very last item can have been cut off before its old copy was dropped, so only that one is checked. */
function dropCopyOfNewest(log: Log, drop: Drop): void {
  const newest = log.last.items.at(-1);
  if (!newest) return;
  const earlier = log.live.siblings(newest).filter((item) => {
    const page = log.pageHolding(item);
    return page !== log.last && page.state !== 'FREEING';
  });
  const copy =
    findItem(earlier, newest.chunk, newest.type) ??
    (newest.type === TYPE.index ? findItem(earlier, NO_CHUNK, TYPE.oldBlob) : undefined);
  if (copy) log.drop(copy, drop, 'the newest entry replaces it');
}

function redoCollection(log: Log): boolean {
  const victim = log.used.find(({ state }) => state === 'FREEING');
  if (!victim) return false;
  if (log.last.state === 'ACTIVE') {
    log.release(log.last, `the driver takes it for an unfinished copy of page ${pageOf(victim.offset)}`);
  }
  log.take();
  log.move(victim);
  return true;
}

function dropBrokenBlobs(flash: Flash, log: Log, drop: Drop): void {
  const { live } = log;
  const firstChunk = (index: Item): number => flash.u8(index.offset + ITEM.firstChunk);
  const all = (type: number): Item[] => log.used.flatMap(({ items }) => items.filter((item) => item.type === type));
  const indexesOf = (item: Item): Item[] => live.siblings(item).filter(({ type }) => type === TYPE.index);
  const mayList = (index: Item, { chunk }: Item): boolean =>
    chunk >= firstChunk(index) && chunk < (firstChunk(index) ? NO_CHUNK : UPPER_CHUNKS);

  const broken = all(TYPE.index).filter((index) => {
    const rivals = indexesOf(index);
    const chunks = live
      .siblings(index)
      .filter((item) => item.type === TYPE.chunk && rivals.find((rival) => mayList(rival, item)) === index);
    const size = chunks.reduce((sum, chunk) => sum + chunk.size, 0);
    return chunks.length !== flash.u8(index.offset + ITEM.chunkCount) || size !== index.size;
  });
  for (const index of broken) {
    const first = indexesOf(index).find((rival) => firstChunk(rival) === firstChunk(index));
    if (first) log.drop(first, drop, 'its chunks do not add up to what it lists');
  }
  for (const item of all(TYPE.chunk)) {
    const listed = indexesOf(item).some((index) => chunkNumbers(flash, index).includes(item.chunk));
    if (!listed) log.drop(item, drop, 'no index lists it');
  }
}
