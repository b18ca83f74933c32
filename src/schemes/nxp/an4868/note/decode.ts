import type { Image } from '../../../../flash/image';
import { bytesField, field } from '../../../mechanisms/fields';
import { newestWins } from '../../../mechanisms/history';
import type { PageRole, RecordStatus, Store, StoreRecord } from '../../../store';
import { diagnose, type Block } from './diagnose';
import { readList, survivor, type BlockState, type Entry, type List, type RecordState, type Setup } from './format';

const ROLES: Record<BlockState, PageRole> = {
  erased: 'spare',
  verified: 'spare',
  copy: 'receiving',
  active: 'live',
  illegal: 'damaged',
};
/** A copy holds nothing that its original lacks. */
const OLDEST_FIRST: BlockState[] = ['erased', 'verified', 'illegal', 'copy', 'active'];
const STATUSES: Record<RecordState, RecordStatus> = {
  valid: 'current',
  invalid: 'incomplete',
  illegal: 'corrupt',
  empty: 'corrupt',
};

export function decode(image: Image, setup: Setup): Store {
  const lists = setup.pages.map((page) => readList(image, setup, page));
  const pages = lists.map((list, index) => decodePage(image, setup, index, list));
  const active = pages.flatMap(({ status }, index) => (status === 'active' ? [index] : []));
  const kept = pages[survivor(image, setup, active) ?? -1];
  const rank = (page: Block): number => OLDEST_FIRST.indexOf(page.status) + Number(page === kept);
  const history = newestWins(pages.toSorted((a, b) => rank(a) - rank(b)).flatMap((page) => page.records));
  return { pages, history, findings: diagnose(image, setup, pages, lists, kept) };
}

function decodePage(image: Image, setup: Setup, index: number, { entries, free }: List): Block {
  const page = setup.pages[index];
  const status = setup.blockStatus.read(image, page.offset);
  return {
    ...page,
    name: `Page ${index}`,
    status,
    role: ROLES[status],
    used: status === 'erased' && !entries.length ? 0 : free - page.offset,
    fields: [setup.blockStatus.field(image, 'block status', page.offset)],
    records: entries.map((entry) => decodeRecord(image, setup, entry)),
  };
}

function decodeRecord(image: Image, setup: Setup, { offset, length, state, id, size }: Entry): StoreRecord {
  const { recordStatus, idAt, idSize, lengthAt, lengthSize, dataAt } = setup;
  const keyed = state === 'valid' || !image.isErased(offset + idAt, idSize);
  return {
    offset,
    length,
    status: STATUSES[state],
    key: keyed ? String(id) : undefined,
    label: keyed ? undefined : 'id not written',
    value: image.view(offset + dataAt, size),
    fields: () =>
      [
        recordStatus.field(image, 'status', offset),
        field('id', 'key', offset + idAt, idSize, keyed ? String(id) : 'not written'),
        field('size', 'other', offset + lengthAt, lengthSize, String(size)),
        bytesField(image, 'data', 'value', offset + dataAt, size),
      ]
        .filter((one) => one.length)
        .sort((a, b) => a.offset - b.offset),
  };
}
