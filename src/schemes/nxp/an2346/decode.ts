import type { Image } from '../../../flash/image';
import { bytesField } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import { usedSlots } from '../../mechanisms/slots';
import type { Page, Store, StoreRecord } from '../../store';
import { diagnose } from './diagnose';
import { freeSlot, type Setup } from './format';

export function decode(image: Image, setup: Setup): Store {
  const { pageSize, blockSize, slots } = setup;
  const free = freeSlot(image, setup) * blockSize;
  const end = slots * blockSize;
  const records = usedSlots(image, 0, end, blockSize).map((offset): StoreRecord => ({
    offset,
    length: blockSize,
    // Nothing tells a hidden block from the leftovers of a torn erase, so neither counts as the value.
    status: offset < free ? 'current' : 'corrupt',
    label: offset < free ? undefined : 'never read',
    key: ONLY_KEY,
    value: image.view(offset, blockSize),
    fields: () => [bytesField(image, 'block', 'value', offset, blockSize)],
  }));
  const page: Page = {
    name: 'Page 0',
    offset: 0,
    length: pageSize,
    status: free === end ? 'full' : records.length ? 'in use' : 'erased',
    role: records.length ? 'live' : 'spare',
    used: free === end ? pageSize : free,
    fields: [],
    records,
  };
  return { pages: [page], history: newestWins(records), findings: diagnose(image, setup, records, free) };
}
