// Lists of fields that are well formed but describe no record that a driver could read.
import { hex } from '../../../dump/words';
import { ParamError } from '../../params';
import { entriesOf, nameOf, type Description, type FieldSpec, type Path } from './description';

type Kind = FieldSpec['field'];

const REPEATABLE: Kind[] = ['state', 'constant', 'padding'];

export function checkFields(description: Description): void {
  const { header, record, read, write } = description;
  checkList(header, 'header', 'state');
  checkList(record, 'record', 'value');
  checkValue(description);
  record.forEach((field, index) => checkChecksum(field, ['record', index]));
  if (write.order) checkOrder(description);

  const has = (...kinds: Kind[]): boolean => record.some(({ field }) => kinds.includes(field));
  const need = (met: boolean, path: Path, what: string): void => {
    if (!met) throw new ParamError(path, `This needs ${what}.`);
  };
  const sign = 'a key, commit, constant or checksum field, to tell a record from free flash';
  need(has('key', 'commit', 'constant', 'checksum'), ['record'], sign);
  need(read.wins !== 'highest-sequence' || has('sequence'), ['read', 'wins'], 'a sequence field in the record');
  need(read.wins !== 'first' || has('obsolete'), ['read', 'wins'], 'an obsolete field, or no value could ever change');
  need(write.delete !== 'obsolete' || has('obsolete'), ['write', 'delete'], 'an obsolete field in the record');
  need(write.delete !== 'zero-length' || has('length'), ['write', 'delete'], 'a length field in the record');
  const isOrdered = header.some(({ field }) => field === 'sequence');
  need(read.pages !== 'all' || isOrdered, ['read', 'pages'], 'a sequence field in the header, to order the pages');
}

function checkList(fields: FieldSpec[], list: 'header' | 'record', required: Kind): void {
  if (!fields.some(({ field }) => field === required)) {
    throw new ParamError(list, `The ${list} needs a ${required} field.`);
  }
  fields.forEach((one, index) => {
    const earlier = fields.slice(0, index);
    if (!REPEATABLE.includes(one.field) && earlier.some(({ field }) => field === one.field)) {
      throw new ParamError([list, index], `A ${list} has only one ${one.field} field.`);
    }
    const twin = earlier.find((other) => nameOf(other) === nameOf(one));
    if (twin && list === 'record' && (one.field !== 'padding' || twin.field !== 'padding')) {
      throw new ParamError([list, index], `Another field is called ${nameOf(one)}. Give this one a name of its own.`);
    }
    if ((one.start ?? 0) >= 256 ** (one.size ?? 0) && one.field === 'sequence') {
      throw new ParamError([list, index, 'start'], 'This number does not fit in the field.');
    }
  });
}

function checkValue({ record, read }: Description): void {
  const index = record.findIndex(({ field }) => field === 'value');
  const { size, maxSize, align } = record[index];
  const path = ['record', index];
  if ((size === undefined) === (maxSize === undefined)) {
    throw new ParamError(path, 'A value needs either size, if records are of one size, or maxSize, if they vary.');
  }
  if (size !== undefined) {
    if (align) throw new ParamError([...path, 'align'], 'A value of one size needs no align. Add a padding field.');
    return;
  }
  const before = record.slice(0, index);
  if (!before.some(({ field }) => field === 'length')) {
    throw new ParamError([...path, 'maxSize'], 'A value of variable size needs a length field before it.');
  }
  if (read.stopsAt === 'page-end') {
    throw new ParamError(['read', 'stopsAt'], 'Records of variable size cannot be followed past a free slot.');
  }
  for (const [name, at] of entriesOf(read.freeIfErased, ['read', 'freeIfErased'])) {
    if (before.some((field) => nameOf(field) === name)) continue;
    throw new ParamError(at, `A free slot has no length, so only the fields before the value can be found in it.`);
  }
}

function checkChecksum(field: FieldSpec, path: Path): void {
  const { algorithm, covers = [] } = field;
  const itself = covers.indexOf(nameOf(field));
  if (itself >= 0) throw new ParamError([...path, 'covers', itself], 'A checksum cannot cover itself.');
  if (typeof algorithm !== 'object') return;
  for (const name of ['polynomial', 'init', 'xorOut'] as const) {
    if (algorithm[name] < 2 ** algorithm.width) continue;
    const hint = name === 'polynomial' ? ' Leave out its top bit.' : '';
    const message = `${hex(algorithm[name])} has more than ${algorithm.width} bits.${hint}`;
    throw new ParamError([...path, 'algorithm', name], message);
  }
}

function checkOrder({ record, write }: Description): void {
  const listed = new Set<string>();
  const obsolete = record.find(({ field }) => field === 'obsolete');
  for (const [name, path] of entriesOf(write.order, ['write', 'order']).flatMap((group) => entriesOf(...group))) {
    if (listed.has(name)) throw new ParamError(path, `${name} is listed twice.`);
    if (obsolete && name === nameOf(obsolete)) throw new ParamError(path, 'A new record leaves this mark erased.');
    listed.add(name);
  }
  const missed = record.find((one) => one !== obsolete && one.field !== 'padding' && !listed.has(nameOf(one)));
  if (missed) throw new ParamError(['write', 'order'], `This does not say when ${nameOf(missed)} is programmed.`);
}
