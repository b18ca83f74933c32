import { equalBytes } from '../../../../dump/bytes';
import type { Image } from '../../../../flash/image';
import { bytesField } from '../../../mechanisms/fields';
import { newestWins } from '../../../mechanisms/history';
import { ONLY_KEY } from '../../../mechanisms/keys';
import type { Page, Store, StoreRecord } from '../../../store';
import { diagnose } from './diagnose';
import { BLOCKS, blocksInUse, type TwoBlockSetup } from './format';

export function decodeTwoBlock(image: Image, setup: TwoBlockSetup): Store {
  const { pageSize, dataSize } = setup;
  const used = blocksInUse(image, setup);
  const rivals = used.length > 1 && !equalBytes(image.view(0, dataSize), image.view(pageSize, dataSize));
  const pages = BLOCKS.map((block): Page => {
    const offset = block * pageSize;
    const page = { name: `Block ${block}`, offset, length: pageSize, fields: [] };
    if (!used.includes(block)) return { ...page, status: 'blank', role: 'spare', used: 0, records: [] };
    const record: StoreRecord = {
      offset,
      length: dataSize,
      // Nothing says which of two is the value, so neither is claimed to be.
      status: rivals ? 'incomplete' : 'current',
      key: ONLY_KEY,
      value: image.view(offset, dataSize),
      fields: () => [bytesField(image, 'data', 'value', offset, dataSize)],
    };
    return { ...page, status: 'in use', role: used.length > 1 ? 'damaged' : 'live', used: dataSize, records: [record] };
  });
  return { pages, history: newestWins(pages.flatMap((page) => page.records)), findings: diagnose(image, pages) };
}
