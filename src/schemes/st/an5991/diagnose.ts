import { count, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { addressesOf } from '../../mechanisms/wording';
import type { Block, Blocks, TaggedRecord } from './decode';
import { FINDINGS } from './findings';
import { writePosition, type Setup } from './format';

/** What is wrong, starting with what tells the story. */
export function diagnose(image: Image, setup: Setup, store: Blocks): Finding[] {
  return [...blockFindings(image, setup, store), ...(store.live ? recordFindings(image, setup, store.live) : [])];
}

function* blockFindings(image: Image, { variant }: Setup, { pages, live }: Blocks): Generator<Finding> {
  const tags = `The blocks are ${pages.map(({ status }) => status).join(' / ')}`;
  const report = (name: keyof typeof FINDINGS.kinds, block: Block): Finding => {
    const [tag] = block.fields;
    return FINDINGS.report(name, `${tags}; the tag at ${image.at(block.offset)} is ${tag.found}.`, tag);
  };
  const before = live && pages.at(pages.indexOf(live) - 1)?.status;
  if (live?.status === 'SWAP' && before === 'INVALID' && variant === 'rev2') yield report('swap-interrupted', live);
  else if (live?.status === 'SWAP' && (before === 'INVALID' || before === 'OTHER'))
    yield report('swap-abandoned', live);
  else if (live?.status === 'OTHER') yield report('bad-block-tag', live);
  else if (live && live.status !== 'ACTIVE') yield report('no-active-block', live);

  for (const block of pages.filter((one) => one !== live)) {
    if (block.status === 'ACTIVE') yield report('several-active', block);
    else if (block.status === 'SWAP' && live?.status === 'ACTIVE') yield report('swap-interrupted', block);
    else if (block.status === 'OTHER' || (block.status === 'ERASED' && block.used))
      yield report('spare-damaged', block);
  }
}

function* recordFindings(image: Image, setup: Setup, block: Block): Generator<Finding> {
  const { records, name } = block;
  const report = function* (
    kind: keyof typeof FINDINGS.kinds,
    found: TaggedRecord[],
    what: string,
  ): Generator<Finding> {
    if (!found.length) return;
    const ids = [...new Set(found.flatMap(({ key }) => key ?? []))];
    const whose = ids.length ? ` (${ids.length > 1 ? 'ids' : 'id'} ${listOf(ids)})` : '';
    yield FINDINGS.report(
      kind,
      `${name} has ${count(found.length, 'record')} ${what}, at ${addressesOf(image, found)}${whose}.`,
      found[0],
    );
  };
  const tagged = (...tags: TaggedRecord['tag'][]): TaggedRecord[] => records.filter(({ tag }) => tags.includes(tag));

  const stale = tagged('COMPLETE').filter(({ status }) => status === 'superseded');
  const last = records.at(-1);
  const mended =
    setup.variant === 'rev2' && last?.tag === 'COMPLETE' ? stale.find(({ key }) => key === last.key) : undefined;
  const replaced = 'still COMPLETE though a later one replaces it';
  yield* report(
    'stale-duplicate',
    stale.filter((record) => record !== mended),
    replaced,
  );
  yield* report('update-interrupted', mended ? [mended] : [], replaced);
  const oversized = records.filter(({ badSize }) => badSize);
  yield* report('bad-size', oversized, 'whose size runs over later records or out of the block');
  yield* report('write-interrupted', tagged('START'), 'tagged START');
  yield* report('bad-record-tag', tagged('OTHER', 'ERASED'), 'with no known tag');
  yield* report('bad-records', tagged('BAD'), 'tagged BAD');

  if (block.status !== 'ACTIVE' || oversized.length) return;
  const position = writePosition(image, setup, block.offset);
  const filled = image.usedLength(block.offset, block.length);
  if (position < filled) {
    const message = `The next record will go to ${image.at(block.offset + position)}, but ${name.toLowerCase()} is programmed up to ${image.at(block.offset + filled - 1)}.`;
    yield FINDINGS.report('next-write-overlaps', message, {
      offset: block.offset + position,
      length: filled - position,
    });
  }
}
