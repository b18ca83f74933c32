// The records of a page. Unlike the driver's walk, this one picks the thread up again after damage.
import { roundUp } from '../../../dump/bytes';
import { hex } from '../../../dump/words';
import type { Image, Span } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import type { Field, RecordStatus, StoreRecord } from '../../store';
import { BLANK, COMPLETE, DELETED, LAST_ID, statusOf, type Format } from './format';

export function readRecords(image: Image, format: Format, page: Span): StoreRecord[] {
  const { eccSize, headSize } = format;
  const end = page.offset + page.length;
  const used = page.offset + roundUp(image.usedLength(page.offset, page.length), eccSize);
  const fixed = format.dataSize !== undefined;
  const lengthAt = (at: number): number => format.recordLength(format.size(image, at));
  const isSettled = (at: number): boolean => statusOf(image, at) === COMPLETE || statusOf(image, at) === DELETED;
  const isAnchor = (at: number): boolean => startsRecord(image, format, at, end);
  // The size of an unfinished record is believed if it leads to the end, or to a status that was never or fully written.
  const leadsOn = (next: number): boolean =>
    next >= used || isSettled(next) || (statusOf(image, next) & COMPLETE) >>> 0 === COMPLETE;

  const records: StoreRecord[] = [];
  for (let at = page.offset + format.headerSize; at < used;) {
    let length = lengthAt(at);
    if (image.isErased(at, fixed ? length : headSize)) {
      at += fixed ? length : eccSize;
      if (!fixed) while (at < used && !isAnchor(at) && image.isErased(at, eccSize)) at += eccSize;
      continue;
    }
    const inStep = at === (records.length ? endOf(records[records.length - 1]) : page.offset + format.headerSize);
    if (at + length <= end && (fixed || isAnchor(at) || (inStep && (isSettled(at) || leadsOn(at + length))))) {
      records.push(readRecord(image, format, at, length));
    } else {
      length = eccSize;
      while (at + length < used && (fixed || !isAnchor(at + length))) length += eccSize;
      records.push(unreadable(image, at, Math.min(length, end - at)));
    }
    at += length;
  }
  return records;
}

/** Whether a complete record starts here, beyond reasonable doubt, and ends by `end`. */
export function startsRecord(image: Image, format: Format, at: number, end: number): boolean {
  return (
    statusOf(image, at) === COMPLETE &&
    image.isErased(at + 4, format.statusSize - 4) &&
    format.id(image, at) <= LAST_ID &&
    at + format.recordLength(format.size(image, at)) <= end
  );
}

export function endOf({ offset, length }: Span): number {
  return offset + length;
}

function readRecord(image: Image, format: Format, offset: number, length: number): StoreRecord {
  const id = format.id(image, offset);
  const word = statusOf(image, offset);
  const status = classify(word);
  const keyed = id <= LAST_ID;
  return {
    offset,
    length,
    status: keyed || status === 'incomplete' ? status : 'corrupt',
    key: keyed ? String(id) : undefined,
    label: keyed ? undefined : `id ${hex(id, 4)}`,
    value: format.value(image, offset),
    fields: () =>
      [
        statusField(word, offset, format.statusSize),
        { ...field('id', 'key', offset + format.idAt, 2, String(id)), expected: keyed ? undefined : `0 to ${LAST_ID}` },
        ...(format.dataSize
          ? []
          : [field('size', 'other', offset + format.idAt + 2, 2, `${format.size(image, offset)}`)]),
        ...format
          .valueSpans(image, offset)
          .map((span, i) => bytesField(image, i ? 'data, continued' : 'data', 'value', span.offset, span.length)),
      ].sort((a, b) => a.offset - b.offset),
  };
}

function unreadable(image: Image, offset: number, length: number): StoreRecord {
  const fields = (): Field[] => [bytesField(image, 'bytes', 'other', offset, length)];
  return { offset, length, status: 'corrupt', label: 'not a record', fields };
}

function classify(word: number): RecordStatus {
  if (word === COMPLETE) return 'current';
  if (word === DELETED) return 'deleted';
  return (word & COMPLETE) >>> 0 === COMPLETE ? 'incomplete' : 'corrupt';
}

const MEANINGS: Record<number, string> = { [COMPLETE]: 'complete', [DELETED]: 'deleted', [BLANK]: 'not written' };

function statusField(word: number, offset: number, length: number): Field {
  const shown = field('status', 'status', offset, length, `${hex(word, 8)} (${MEANINGS[word] ?? 'unfinished'})`);
  return word === COMPLETE || word === DELETED ? shown : { ...shown, expected: `${hex(COMPLETE, 8)} (complete)` };
}
