import type { Collector } from '../collector';
import type { Dump } from '../dump';
import type { Source } from '../source';
import { count } from '../words';
import type { Dialect, RecordSink } from './dialect';
import { RecordReader } from './records';

/** The bytes in the address field of S0 to S9. There is no S4. */
const ADDRESS_SIZES = [2, 2, 3, 4, 0, 2, 3, 4, 3, 2];

const isData = (kind: number): boolean => kind >= 1 && kind <= 3;

function addressOf(record: Uint8Array, size: number): number {
  let address = 0;
  for (let i = 1; i <= size; i++) address = address * 256 + record[i];
  return address;
}

/** The checksum does not cover the type, so a damaged type shows only in this way. */
function fitsKind(record: Uint8Array, kind: number): boolean {
  const size = ADDRESS_SIZES[kind];
  if (!size || record[0] <= size) return false;
  return isData(kind) || (kind === 0 ? addressOf(record, size) === 0 : record[0] === size + 1);
}

export function readSRecord(source: Source, out: Collector): Dump {
  let records = 0;
  let hasEnded = false;

  function checkCount(promised: number, size: number, reader: RecordSink): void {
    if (promised === records % 256 ** size) return;
    const message = `This line counts ${count(promised, 'data record')}, but the file has ${records}.`;
    reader.fail('dump.wrong-count', `${message} Bytes that it leaves out are unknown.`);
    reader.gapsAreErased = false;
  }

  const dialect: Dialect = {
    mark: 'S',
    lead: 2,
    overhead: 1,
    sum: 0xff,
    pattern: /S\d(?:(?!S\d)\S)*/gi,
    take(record, kind, reader) {
      const size = ADDRESS_SIZES[kind];
      // A count proves the file whole just as a closing record does.
      hasEnded = kind >= 5;
      if (!fitsKind(record, kind)) {
        reader.fail(
          'dump.bad-record',
          `The record’s type, S${kind.toString(16)}, does not fit its address and length.`,
        );
        reader.gapsAreErased = false;
      } else if (isData(kind)) {
        records++;
        reader.put(addressOf(record, size), 1 + size, record[0]);
      } else if (kind === 5 || kind === 6) checkCount(addressOf(record, size), size, reader);
      else records = 0;
    },
    damaged(record, pairs, kind) {
      const size = ADDRESS_SIZES[kind];
      if (isData(kind) || Number.isNaN(kind)) records++;
      if (!isData(kind) || pairs <= size) return undefined;
      return { address: addressOf(record, size), length: Math.max(record[0] - size - 1, 0) };
    },
  };

  const reader = new RecordReader(dialect, out);
  reader.read(source);
  if (!hasEnded) out.endsEarly(reader.line, 'a count or an end record');
  return out.finish({ format: 'S-record', addresses: 'flash', gapsAreErased: reader.gapsAreErased });
}
