// Findings about entries that do not agree with each other: namespaces, copies of a key, and the parts of a blob.
import { equalBytes } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import type { Blobs } from './blobs';
import { describeEntry } from './diagnoseEntries';
import { FINDINGS } from './findings';
import { isNamespace, TYPE } from './item';
import { pageOf } from './page';
import type { Entry, ScannedPage } from './scan';

/** `log` is oldest first. While `collecting`, the chunks of a blob may be on their way. */
export function diagnoseKeys(
  image: Image,
  pages: ScannedPage[],
  log: Entry[],
  blobs: Blobs,
  collecting: boolean,
): Finding[] {
  const used = new Map(pages.filter((page) => page.used).map((page) => [pageOf(page.offset), page]));
  const live = log.filter(({ condition, offset }) => condition === 'live' && used.has(pageOf(offset)));
  // A sound entry of a healthy store is a current value, a namespace or a listed chunk.
  const odd = live.filter(({ status }) => status !== 'current' && status !== 'internal');
  const findings = repeatedNamespaces(image, live);
  if (!odd.length) return findings;

  const current = new Map(live.filter(({ status }) => status === 'current').map((entry) => [entry.key, entry]));
  for (const entry of odd) {
    const page = used.get(pageOf(entry.offset));
    const newer = entry.status === 'superseded' ? current.get(entry.key) : undefined;
    if (newer) findings.push(liveCopy(image, entry, newer, page?.state === 'ACTIVE', newer === live.at(-1)));
    else if (entry.item.type === TYPE.chunk) {
      if (entry.data && !collecting) findings.push(unlistedChunk(image, entry, page));
    } else if (entry.key === undefined) {
      const message = `Entry ${entry.item.key} at ${image.at(entry.offset)} is in namespace ${entry.item.namespace}, which no entry names.`;
      findings.push(FINDINGS.report('namespace-missing', message, entry));
    } else if (entry.item.type === TYPE.index) findings.push(...brokenBlob(image, entry, blobs.get(entry) ?? []));
  }
  return findings;
}

function repeatedNamespaces(image: Image, live: Entry[]): Finding[] {
  const firsts = new Map<string, Entry>();
  return live
    .filter(({ item }) => isNamespace(item))
    .flatMap((entry) => {
      const first = firsts.get(entry.item.key) ?? entry;
      firsts.set(entry.item.key, first);
      if (equalBytes(first.data, entry.data)) return [];
      const [older, newer] = [first, entry].map(({ data, offset }) => `index ${data?.[0]} at ${image.at(offset)}`);
      return FINDINGS.report('namespace-repeated', `Namespace ${entry.item.key} is ${older} and ${newer}.`, entry);
    });
}

/** The boot drops an older copy only within an ACTIVE page, or if the newer one is the last entry and of its type. */
function liveCopy(image: Image, older: Entry, newer: Entry, inActive: boolean, isLast: boolean): Finding {
  const samePage = pageOf(older.offset) === pageOf(newer.offset);
  const dropped = samePage ? inActive : isLast && older.type === newer.type;
  const message = `The bitmap still says written for ${describeEntry(image, older)}, which has a newer copy at ${image.at(newer.offset)}.`;
  return FINDINGS.report(dropped ? 'overwrite-interrupted' : 'stale-copy', message, older);
}

function unlistedChunk(image: Image, chunk: Entry, page?: ScannedPage): Finding {
  const endsActivePage = page?.state === 'ACTIVE' && page.entries.at(-1) === chunk;
  const { namespace, key } = chunk.item;
  const first = page?.entries.find(
    ({ item, condition }) =>
      condition === 'live' && item.type === TYPE.chunk && item.namespace === namespace && item.key === key,
  );
  const unlisted = `No index lists ${describeEntry(image, chunk)}`;
  if (!endsActivePage || first?.status !== 'internal') return FINDINGS.report('chunk-unlisted', `${unlisted}.`, chunk);
  const message = `${unlisted}, and the boot takes the old value’s chunk at ${image.at(first.offset)} for a stale copy of it.`;
  return FINDINGS.report('blob-overwrite-interrupted', message, chunk);
}

/** A chunk that fails its CRC has a finding already. */
function brokenBlob(image: Image, index: Entry, chunks: (Entry | undefined)[]): Finding[] {
  const found = chunks.filter((chunk) => chunk !== undefined);
  if (found.some(({ data }) => !data)) return [];
  const size = found.reduce((sum, { item }) => sum + item.size, 0);
  const listed = `${count(index.item.size, 'byte')} in ${count(chunks.length, 'chunk')}`;
  const message = `The index of blob ${index.key} at ${image.at(index.offset)} lists ${listed}; there are ${count(size, 'byte')} in ${count(found.length, 'live chunk')}.`;
  return [FINDINGS.report(found.length < chunks.length ? 'chunk-missing' : 'blob-size-wrong', message, index)];
}
