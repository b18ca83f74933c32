import type { Collector } from '../collector';
import type { Dump } from '../dump';
import type { Source } from '../source';
import { hex } from '../words';
import type { Dialect, RecordSink } from './dialect';
import { RecordReader } from './records';

const [DATA, END, SEGMENT, SEGMENT_START, LINEAR, LINEAR_START] = [0, 1, 2, 3, 4, 5];
/** In characters. */
const ADDRESS_RECORD = 15;

export function readIntelHex(source: Source, out: Collector): Dump {
  /** Undefined after a damaged address record: the data that follows has no place. */
  let base: number | undefined = 0;
  let wraps = false;
  let hasEnded = false;
  /** The offset after the last data, if there was any. */
  let nextOffset = -1;
  let followsAddress = false;
  /** Set by a damaged line that may have been an address record; data that goes on in step shows it was not. */
  let isBaseInDoubt = false;

  function takeData(record: Uint8Array, reader: RecordSink): void {
    const offset = (record[1] << 8) | record[2];
    if (isBaseInDoubt && (nextOffset < 0 || offset < nextOffset || offset > nextOffset + 255)) base = undefined;
    if (base === undefined) {
      const message =
        'A damaged line above may have set the address, so the data up to the next address record has no place.';
      if (isBaseInDoubt) reader.fail('dump.no-address', message);
      reader.gapsAreErased = false;
    } else {
      const fits = wraps ? Math.min(record[0], 0x10000 - offset) : record[0];
      reader.put(base + offset, 4, 4 + fits);
      if (fits < record[0]) reader.put(base, 4 + fits, 4 + record[0]);
    }
    isBaseInDoubt = false;
    nextOffset = offset + record[0];
  }

  const dialect: Dialect = {
    mark: ':',
    lead: 1,
    overhead: 5,
    sum: 0,
    pattern: /:[^\s:]*/g,
    take(record, _, reader) {
      const type = record[3];
      hasEnded = type === END;
      followsAddress = type === SEGMENT || type === LINEAR;
      if (type === DATA) takeData(record, reader);
      else if (type === END) [base, wraps] = [0, false];
      else if (followsAddress) {
        wraps = type === SEGMENT;
        isBaseInDoubt = record[0] !== 2;
        base = isBaseInDoubt ? undefined : ((record[4] << 8) | record[5]) * (wraps ? 16 : 0x10000);
      } else if (type !== SEGMENT_START && type !== LINEAR_START) {
        reader.fail('dump.bad-record', `Intel HEX has no record of type ${hex(type, 2)}.`);
        reader.gapsAreErased = false;
      }
    },
    damaged(record, pairs, _, characters) {
      const offset = (record[1] << 8) | record[2];
      const isWhole = pairs === record[0] + 5 && record[0] !== 2;
      if (characters <= ADDRESS_RECORD + 2 && !isWhole && !followsAddress) isBaseInDoubt = true;
      if (pairs > 3 && record[0] === 2 && offset === 0 && (record[3] === SEGMENT || record[3] === LINEAR)) {
        [base, isBaseInDoubt] = [undefined, true];
      }
      const isData = pairs > 3 && record[3] === DATA && !isBaseInDoubt;
      return isData && base !== undefined ? { address: base + offset, length: record[0] } : undefined;
    },
  };

  const reader = new RecordReader(dialect, out);
  reader.read(source);
  if (!hasEnded) out.endsEarly(reader.line, 'an end record');
  return out.finish({ format: 'Intel HEX', addresses: 'flash', gapsAreErased: reader.gapsAreErased });
}
