import type { Collector } from '../collector';
import type { Dump } from '../dump';
import type { Source } from '../source';
import { hex } from '../words';
import { RecordReader, type Dialect } from './records';

const [DATA, END, SEGMENT, SEGMENT_START, LINEAR, LINEAR_START] = [0, 1, 2, 3, 4, 5];

export function readIntelHex(source: Source, out: Collector): Dump {
  /** Undefined after a damaged address record: the data that follows has no place. */
  let base: number | undefined = 0;
  let wraps = false;
  let hasEnded = false;
  let lastOffset = 0;
  /** Set by a damaged line that may have been an address record. */
  let isBaseInDoubt = false;

  function takeData(record: Uint8Array, reader: RecordReader): void {
    const offset = (record[1] << 8) | record[2];
    if (isBaseInDoubt && offset <= lastOffset) base = undefined;
    if (base === undefined) {
      const message = 'The address record before this line is damaged, so the data up to the next one has no place.';
      if (isBaseInDoubt) reader.fail('dump.no-address', message);
      reader.gapsAreErased = false;
    } else {
      const fits = wraps ? Math.min(record[0], 0x10000 - offset) : record[0];
      reader.put(base + offset, 4, 4 + fits);
      if (fits < record[0]) reader.put(base, 4 + fits, 4 + record[0]);
    }
    isBaseInDoubt = false;
    lastOffset = offset;
  }

  const dialect: Dialect = {
    mark: ':',
    lead: 1,
    overhead: 5,
    sum: 0,
    pattern: /:[^\s:]+/g,
    take(record, _, reader) {
      const type = record[3];
      hasEnded = type === END;
      if (type === DATA) takeData(record, reader);
      else if (type === END) [base, wraps] = [0, false];
      else if (type === SEGMENT || type === LINEAR) {
        wraps = type === SEGMENT;
        isBaseInDoubt = record[0] !== 2;
        base = isBaseInDoubt ? undefined : ((record[4] << 8) | record[5]) * (wraps ? 16 : 0x10000);
      } else if (type !== SEGMENT_START && type !== LINEAR_START) {
        reader.fail('dump.bad-record', `Intel HEX has no record of type ${hex(type, 2)}.`);
        reader.gapsAreErased = false;
      }
    },
    damaged(record, pairs) {
      const offset = (record[1] << 8) | record[2];
      const isData = pairs > 3 && record[3] === DATA && !(record[0] === 2 && offset === 0);
      if (isData) return base === undefined ? undefined : { address: base + offset, length: record[0] };
      isBaseInDoubt = true;
      if (pairs > 3 && record[0] === 2 && (record[3] === SEGMENT || record[3] === LINEAR)) base = undefined;
      return undefined;
    },
  };

  const reader = new RecordReader(dialect, out);
  reader.read(source);
  if (!hasEnded) out.endsEarly(reader.line, 'an end record');
  return out.finish({ format: 'Intel HEX', addresses: 'flash', gapsAreErased: reader.gapsAreErased });
}
