import { formatBytes, hex } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import { bytesField, field } from '../../../mechanisms/fields';
import { newestWins } from '../../../mechanisms/history';
import type { Field, Page, PageRole, RecordStatus, Store, StoreRecord } from '../../../store';
import { WORD } from '../format';
import { diagnose, idsOnlyInCopy } from './diagnose';
import { inLogOrder, markerBytes, readPages, spareMask, type Element, type LogPage, type LogSetup } from './format';
import { survey, type Survey } from './stage';

const STATUSES = { marked: 'marked', erased: 'no marker', invalid: 'invalid marker' };

export function decodeElementLog(image: Image, setup: LogSetup): Store {
  const read = readPages(image, setup);
  const found = survey(read, setup);
  const live = livePages(found, setup);
  const counted = new Set(live);
  const pages = read.map((page) => {
    const unfinished = found.stage === 'copying' && page.marker === 'erased';
    const status = counted.has(page) ? 'current' : unfinished ? 'incomplete' : 'superseded';
    return decodePage(image, setup, page, status);
  });
  const oldestFirst = [...read.filter((page) => !counted.has(page)), ...live];
  const history = newestWins(oldestFirst.flatMap(({ index }) => pages[index].records));
  return { pages, history, findings: diagnose(image, setup, found, live) };
}

/** The pages whose elements count, oldest first, whether or not the boot will keep them. */
function livePages(found: Survey, { pageCount }: LogSetup): LogPage[] {
  const { stage, marked, copies, torn } = found;
  if (stage === 'erasing') return copies;
  if (stage === 'copying' && copies.length) return idsOnlyInCopy(found).length ? [...marked, ...copies] : marked;
  return inLogOrder([...marked, ...copies, ...torn.filter((page) => page.elements.length)], pageCount);
}

/** `status` is that of its sound elements. */
function decodePage(image: Image, setup: LogSetup, page: LogPage, status: RecordStatus): Page {
  const { index, offset, marker, blank, end, closed } = page;
  const { pageSize, pageHeader } = setup;
  const records = page.elements.map((element) => decodeElement(image, setup, element, status, offset + pageSize));
  if (closed && end < offset + pageSize) {
    const fields = (): Field[] => [field('end marker', 'status', end, WORD, hex(setup.endMarker, 4))];
    records.push({ offset: end, length: WORD, status: 'internal', label: 'end of page', fields });
  }
  const marking = bytesField(image, 'page marker', 'status', offset, pageHeader.size);
  const role: PageRole =
    marker === 'marked'
      ? status === 'current'
        ? 'live'
        : 'retired'
      : marker === 'erased' && records.length
        ? 'receiving'
        : 'damaged';
  return {
    name: `Page ${index}`,
    offset,
    length: pageSize,
    status: blank ? 'blank' : STATUSES[marker],
    role: blank ? 'spare' : role,
    used: blank ? 0 : closed ? pageSize : end - offset,
    fields: [marker === 'invalid' ? { ...marking, expected: formatBytes(markerBytes(setup)) } : marking],
    records,
  };
}

function decodeElement(
  image: Image,
  setup: LogSetup,
  element: Element,
  status: RecordStatus,
  limit: number,
): StoreRecord {
  const { offset, header, id, sound } = element;
  const size = Math.min(element.size, limit - offset - WORD);
  const spare = header & spareMask(setup);
  const usual = { zeros: 0, ones: spareMask(setup), any: spare }[setup.spareBits];
  const fields = (): Field[] => [
    { ...field('number', 'key', offset, WORD, String(id)), expected: id ? undefined : '1 to 255' },
    {
      ...field('length', 'other', offset, WORD, `${element.size} bytes`),
      expected: element.fits ? undefined : `at most ${size} bytes`,
    },
    {
      ...field('spare bits', 'other', offset, WORD, hex(spare, 4)),
      expected: spare === usual ? undefined : hex(usual, 4),
    },
    bytesField(image, 'data', 'value', offset + WORD, size),
  ];
  return {
    offset,
    length: WORD + size,
    status: sound ? status : 'corrupt',
    key: id ? String(id) : undefined,
    label: id ? undefined : 'reserved number 0',
    value: image.view(offset + WORD, size),
    fields,
  };
}
