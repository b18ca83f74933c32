import { count, formatBytes, hex, listOf } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import type { Finding } from '../../../findings';
import { reportFirst } from '../../../mechanisms/repeats';
import { FINDINGS } from '../findings';
import { WORD } from '../format';
import { latestElements, walk, type LogPage, type LogSetup } from './format';
import type { Survey } from './stage';

/** The numbers that a copy holds and the marked pages lack: proof that some of the old log has been erased. */
export function idsOnlyInCopy({ marked, copies }: Survey): number[] {
  const kept = latestElements(marked);
  return [...latestElements(copies).values()].filter(({ id, sound }) => sound && !kept.has(id)).map(({ id }) => id);
}

/** `live` are the pages whose elements count, oldest first. */
export function diagnose(image: Image, setup: LogSetup, found: Survey, live: LogPage[]): Finding[] {
  return [
    ...stageFindings(image, setup, found, live),
    ...live.flatMap((page) => badElements(image, page)),
    ...endFindings(image, setup, walk(found.marked), found.marked),
  ];
}

function stageFindings(image: Image, setup: LogSetup, found: Survey, live: LogPage[]): Finding[] {
  const { stage, copies, torn } = found;
  if (stage === 'rest') return [];
  const report = (name: keyof typeof FINDINGS.kinds, page: LogPage, rest = ''): Finding[] => {
    const where = { offset: page.offset, length: setup.pageHeader.size };
    const marker = formatBytes(image.view(where.offset, where.length));
    const holds = `holds ${count(page.elements.length, 'element')} behind the marker bytes ${marker}`;
    return [FINDINGS.report(name, `Page ${page.index} at ${image.at(page.offset)} ${holds}${rest}.`, where)];
  };
  const disowned = live.find((page) => page.marker === 'invalid');
  if (disowned || stage === 'bad-marker') return report('bad-marker', disowned ?? live[0]);
  if (stage === 'erasing') return report('erase-interrupted', torn[0]);
  if (stage === 'marking') return report('marking-interrupted', copies[0]);
  const missing = idsOnlyInCopy(found).map(String);
  if (missing.length) return report('old-pages-partly-erased', copies[0], `; the marked pages lack ${listOf(missing)}`);
  return report('copy-interrupted', copies[0] ?? torn[0]);
}

function badElements(image: Image, page: LogPage): Finding[] {
  const bad = page.elements.filter(({ sound }) => !sound).map((element) => ({ ...element, length: WORD }));
  return reportFirst(
    FINDINGS,
    'bad-element',
    bad,
    ({ offset, header }) => `The element at ${image.at(offset)} has the header ${hex(header, 4)}.`,
  );
}

function endFindings(image: Image, { pageSize }: LogSetup, log: LogPage[], marked: LogPage[]): Finding[] {
  const last = log.at(-1);
  if (!last) return [];
  const dirt = last.closed ? 0 : image.usedLength(last.end, last.offset + pageSize - last.end);
  const unreached = marked.at(log.length);
  if (dirt || unreached) {
    const beyond = unreached
      ? `page ${unreached.index} is marked too`
      : `${image.at(last.end + dirt - 1)} is not erased`;
    const message = `The log ends at ${image.at(last.end)}, but ${beyond}.`;
    return [FINDINGS.report('dirty-free-space', message, { offset: last.end, length: dirt || WORD })];
  }
  const element = last.elements.at(-1);
  if (!element?.sound || !image.isErased(last.end - WORD, WORD)) return [];
  const data = formatBytes(image.view(element.offset + WORD, element.size));
  const message = `Element ${element.id} at ${image.at(element.offset)} has the data ${data}.`;
  const name = image.isErased(element.offset + WORD, element.size) ? 'data-erased' : 'erased-tail';
  return [FINDINGS.report(name, message, { offset: element.offset, length: WORD + element.size })];
}
