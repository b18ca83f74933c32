import { roundUp } from '../../../dump/bytes';
import { formatBytes } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import { bytesField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { usedSlots } from '../../mechanisms/slots';
import type { Field, PageRole, Store, StoreRecord } from '../../store';
import { diagnose, type Group } from './diagnose';
import { COMMIT_AT, HEADER, isCommitted, stateAt, VALUE_AT, VALUE_SIZE, WORD, type Setup, type State } from './format';

const ROLES: Record<State, PageRole> = {
  Erased: 'spare',
  Receiving: 'receiving',
  Active: 'live',
  Erasing: 'retired',
  invalid: 'damaged',
};
const OLDEST_FIRST: State[] = ['Erasing', 'invalid', 'Receiving', 'Active'];

export function decode(image: Image, setup: Setup): Store {
  const groups = Array.from({ length: setup.pageCount }, (_, index) => decodeGroup(image, index, setup.pageSize));
  const oldestFirst = OLDEST_FIRST.flatMap((state) => groups.filter(({ status }) => status === state));
  const history = newestWins(oldestFirst.flatMap(({ records }) => records));
  return { pages: groups, history, findings: diagnose(image, groups, setup) };
}

function decodeGroup(image: Image, index: number, length: number): Group {
  const offset = index * length;
  const status = stateAt(image, offset);
  const used = roundUp(image.usedLength(offset, length), WORD);
  const records = usedSlots(image, offset + WORD, offset + used, WORD).map((item) =>
    decodeItem(image, item, status, item + WORD === offset + used),
  );
  const fields = [headerField(image, offset, status)];
  return { name: `Group ${index}`, offset, length, status, role: ROLES[status], used, fields, records };
}

function headerField(image: Image, offset: number, status: State): Field {
  if (status !== 'Erasing') return HEADER.field(image, 'header', offset);
  return field('header', 'status', offset, WORD, `${formatBytes(image.view(offset, WORD))} (Erasing)`);
}

function decodeItem(image: Image, offset: number, group: State, isLast: boolean): StoreRecord {
  const key = String(image.u16(offset));
  const committed = isCommitted(image, offset);
  const item = {
    offset,
    length: WORD,
    value: image.view(offset + VALUE_AT, VALUE_SIZE),
    fields: () => [
      field('key', 'key', offset, 2, key),
      { ...bytesField(image, 'commit', 'status', offset + COMMIT_AT, 2), expected: committed ? undefined : '00 00' },
      bytesField(image, 'value', 'value', offset + VALUE_AT, VALUE_SIZE),
    ],
  };
  // A half-erased item can look committed under a key that nobody wrote.
  if (group === 'Erased') return { ...item, status: 'corrupt', label: 'left in an erased group' };
  if (committed) return { ...item, status: 'current', key };
  // Every boot starts a fresh group, so only a group's last item can be a cut write.
  return { ...item, status: isLast ? 'incomplete' : 'corrupt', key };
}
