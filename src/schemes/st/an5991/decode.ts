import { roundUp } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { Ring } from '../../mechanisms/ring';
import type { Field, Page, PageRole, RecordStatus, StoreRecord } from '../../store';
import { type Store } from '../../store';
import { diagnose } from './diagnose';
import { BLOCK_HEADER, DOUBLEWORD, type BlockTag, type Format, type RecordTag, type Setup } from './format';

export interface TaggedRecord extends StoreRecord {
  tag: RecordTag | 'OTHER';
  /** Set when its size is plainly wrong: it runs past the block, or over the records after it. */
  badSize?: boolean;
}

export interface Block extends Page {
  status: BlockTag | 'OTHER';
  records: TaggedRecord[];
}

export interface Blocks {
  pages: Block[];
  /** The block that the values come from. */
  live?: Block;
}

const NOT_WRITTEN = 0xffff;

const ROLES: Record<Block['status'], PageRole> = {
  ERASED: 'spare',
  SWAP: 'receiving',
  ACTIVE: 'live',
  INVALID: 'retired',
  OTHER: 'damaged',
};

const STATUSES: Record<TaggedRecord['tag'], RecordStatus> = {
  COMPLETE: 'current',
  INVALID: 'superseded',
  START: 'incomplete',
  BAD: 'incomplete',
  ERASED: 'corrupt',
  OTHER: 'corrupt',
};

export function decode(image: Image, setup: Setup): Store {
  const pages = setup.blocks.map((_, index) => decodeBlock(image, setup, index));
  const live = liveBlock(pages);
  const ring = new Ring(pages.length);
  const oldestFirst = ring.from(ring.next(live ? pages.indexOf(live) : -1)).map((index) => pages[index]);
  for (const block of pages.filter((one) => one !== live)) {
    for (const record of block.records.filter(({ status }) => status === 'current')) {
      if (block.status === 'SWAP') Object.assign(record, { status: 'internal', label: 'copy for a swap' });
      else record.status = 'superseded';
    }
  }
  const history = newestWins(oldestFirst.flatMap((block) => block.records));
  // A delete leaves no record of its own: it shows as a cancelled record that nothing follows.
  for (const records of history.values()) {
    const last = records.findLast(({ status }) => status !== 'incomplete' && status !== 'internal');
    if (last?.status === 'superseded' && !records.some(({ status }) => status === 'current')) last.status = 'deleted';
  }
  return { pages, history, findings: diagnose(image, setup, { pages, live }) };
}

/** The ACTIVE block; failing that, the one that was being swapped to, or whose tag is lost. */
function liveBlock(blocks: Block[]): Block | undefined {
  const filled = blocks.filter((block) => block.records.some(({ status }) => status === 'current'));
  const fallbacks = (['SWAP', 'OTHER', 'ERASED', 'INVALID'] as const).map((tag) =>
    filled.findLast(({ status }) => status === tag),
  );
  return blocks.findLast(({ status }) => status === 'ACTIVE') ?? fallbacks.find(Boolean);
}

function decodeBlock(image: Image, { format, blocks, pageSize: length }: Setup, index: number): Block {
  const offset = blocks[index];
  const status = format.blockTags.read(image, offset);
  const filled = offset + image.usedLength(offset, length);
  const records: TaggedRecord[] = [];
  for (let at = offset + BLOCK_HEADER; at < filled;) {
    const record = image.isErased(at, format.unit)
      ? undefined
      : decodeRecord(image, format, at, filled, offset + length);
    at += record?.length ?? format.unit;
    if (record) records.push(record);
  }
  const fields = [
    format.blockTags.field(image, 'tag', offset),
    bytesField(image, 'reserved', 'other', offset + DOUBLEWORD, DOUBLEWORD),
  ];
  const last = records.at(-1) ?? { offset, length: filled > offset ? BLOCK_HEADER : 0 };
  const used = last.offset + last.length - offset;
  return { name: `Block ${index}`, offset, length, status, role: ROLES[status], used, fields, records };
}

function decodeRecord(image: Image, format: Format, offset: number, filled: number, end: number): TaggedRecord {
  const tag = format.recordTags.read(image, offset);
  const size = format.size(image, offset);
  const claimed = format.lengthFor(size);
  const finished = tag === 'COMPLETE' || tag === 'INVALID';
  const next = nextRecord(image, format, offset, finished ? Math.min(offset + claimed, filled) : filled);
  const fits = offset + claimed <= (next ?? end);
  // What has no trustworthy size reaches to the next record, or to the erased flash.
  const room = next ? next - offset : roundUp(filled - offset, format.unit);
  const length = fits && (finished || claimed > room) ? claimed : room;
  const isJunk = (tag === 'OTHER' || tag === 'ERASED') && length !== claimed;
  const named = !isJunk && size !== NOT_WRITTEN && length >= format.valueAt;
  const badSize = finished && !fits;
  return {
    offset,
    length,
    tag,
    badSize,
    status: badSize ? (named ? 'corrupt' : 'incomplete') : STATUSES[tag],
    key: named ? String(format.id(image, offset)) : undefined,
    label: named ? undefined : isJunk ? 'not a record' : 'id not written',
    value: named && fits ? format.value(image, offset) : undefined,
    fields: () => [format.recordTags.field(image, 'tag', offset), ...bodyFields(image, format, offset, length)],
  };
}

function bodyFields(image: Image, format: Format, offset: number, length: number): Field[] {
  const size = format.size(image, offset);
  const room = length - format.valueAt;
  if (room < 0) return [];
  const expected = size > room ? `at most ${count(room, 'byte')}` : undefined;
  return [
    { ...field('size', 'other', offset + format.sizeAt, 2, count(size, 'byte')), expected },
    field('id', 'key', offset + format.idAt, 2, String(format.id(image, offset))),
    bytesField(image, 'value', 'value', offset + format.valueAt, Math.min(size, room)),
  ].sort((a, b) => a.offset - b.offset);
}

/** The first record after the one at `offset` that starts before `limit`. A value that only holds a tag is not one. */
function nextRecord(image: Image, format: Format, offset: number, limit: number): number | undefined {
  for (let at = offset + format.unit; at < limit; at += format.unit) {
    const tag = format.recordTags.read(image, at);
    if (tag === 'ERASED' || tag === 'OTHER') continue;
    const outer = format.recordTags.read(image, offset);
    if (outer !== 'COMPLETE' && outer !== 'INVALID') return at;
    const after = at + format.lengthFor(format.size(image, at));
    const isSized = (tag === 'COMPLETE' || tag === 'INVALID') && after <= image.bytes.length;
    if (isSized && format.recordTags.read(image, after) !== 'OTHER') return at;
  }
  return undefined;
}
