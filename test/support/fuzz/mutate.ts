// The ways in which a sound input is spoilt.
import { concatBytes, uintBytes } from '../../../src/dump/bytes';
import type { Span } from '../../../src/flash/image';
import { configure } from '../../../src/schemes/configure';
import { describeParams } from '../../../src/schemes/describe';
import { ITEM, itemChecksum } from '../../../src/schemes/rtos/esp-idf-nvs/item';
import { SLOT_SIZE } from '../../../src/schemes/rtos/esp-idf-nvs/page';
import { SLOT, SLOT_BYTES, slotChecksum } from '../../../src/schemes/rtos/zephyr-nvs/format';
import type { Params, Scheme } from '../../../src/schemes/scheme';
import type { Dice } from './dice';

const NUMBERS = [0, 1, 2, 3, 4, 7, 8, 12, 16, 31, 32, 64, 128, 255, 256, 1024, 0xfffe, 0xffff, 2 ** 16, 2 ** 32 - 1];
const JUNK = [-1, 1.5, 2 ** 53, null, true, '', '4K', 'ff', '__proto__', [], [[]], [0, 0], {}];
const TOKENS = [
  ...'\n \r\n \t : - # " \' , { } [ ] * @ /* S3 0x ffffffff -1 1e999 .nan ~ &a *a <<: !!set --- \0 \x1b[ \ufeff'.split(
    ' ',
  ),
  ...['__proto__', 'constructor', 'toString', '9'.repeat(30), ' ', '\n*\n', ': ', '\n  - '],
];

const encode = (text: string) => new TextEncoder().encode(text);

/** One to a few edits of a file; `other` is a file of the same kind to borrow from. */
export function mutateFile(dice: Dice, file: Uint8Array, other: Uint8Array) {
  let bytes = file;
  for (let edits = dice.size(6); edits--;) {
    const at = dice.oneIn(3) ? dice.size(bytes.length + 1) - 1 : dice.below(bytes.length);
    const from = dice.below(other.length);
    const splice = ({ offset, length }: Span, put: ArrayLike<number>) =>
      concatBytes([bytes.subarray(0, offset), put, bytes.subarray(offset + length)]);
    const overwrite = (put: ArrayLike<number>) => splice({ offset: at, length: put.length }, put);
    const [word, line] = [/[\w.]/, /[^\n]/].map((inside) => runAt(bytes, at, inside));
    const borrow = (inside: RegExp) => {
      const { offset, length } = runAt(other, from, inside);
      return other.subarray(offset, offset + length);
    };
    bytes = dice.pick([
      () => overwrite([bytes[at] ^ (1 << dice.below(8))]),
      () => overwrite(dice.bytes(dice.size(8))),
      () => overwrite(uintBytes(dice.pick(NUMBERS), dice.pick([2, 4]))),
      () => splice({ offset: at, length: dice.size(bytes.length + 1) }, []),
      () => splice({ offset: at, length: 0 }, encode(dice.pick(TOKENS).repeat(dice.oneIn(10) ? dice.size(2000) : 1))),
      () => splice(word, encode(dice.pick(TOKENS))),
      () => splice(word, encode(String(dice.pick(NUMBERS)))),
      () => splice(word, borrow(/[\w.]/)),
      () => splice({ ...line, length: line.length + 1 }, []),
      () => splice({ ...line, length: 0 }, concatBytes([borrow(/[^\n]/), [0x0a]])),
    ])();
  }
  return bytes;
}

function runAt(bytes: Uint8Array, at: number, inside: RegExp): Span {
  const holds = (i: number) =>
    i >= 0 && i < bytes.length && Math.abs(i - at) < 200 && inside.test(String.fromCharCode(bytes[i]));
  let [start, end] = [at, at];
  while (holds(start - 1)) start--;
  while (holds(end)) end++;
  return { offset: start, length: end - start };
}

/** Mends the checksum over a changed byte, so that damage also reaches the code behind that check. */
const RESEAL: Record<string, (bytes: Uint8Array, at: number) => void> = {
  'esp-idf-nvs'(bytes, at) {
    const slot = at - (at % SLOT_SIZE);
    bytes.set(uintBytes(itemChecksum(bytes, slot), 4), slot + ITEM.crc);
  },
  'zephyr-nvs'(bytes, at) {
    const slot = at - (at % SLOT_BYTES);
    bytes[slot + SLOT.crc] = slotChecksum(bytes, slot);
  },
};

/** One to a few faults in a store; `other` is another state of the same store. */
export function mutateStore(dice: Dice, scheme: string, pages: Span[], store: Uint8Array, other: Uint8Array) {
  const bytes = store.slice();
  const place = () => {
    const { offset, length } = dice.pick(pages);
    const depth = dice.size(length) - 1;
    return offset + dice.pick([depth, depth, length - 1 - depth, dice.below(length)]);
  };
  for (let faults = dice.size(8); faults--;) {
    const at = place();
    const put = (part: Uint8Array, offset = at) => bytes.set(part.subarray(0, bytes.length - offset), offset);
    const unit = 2 ** dice.below(6);
    const aligned = (offset: number) => offset - (offset % unit);
    const [from, to] = [dice.pick(pages), dice.pick(pages)];
    dice.pick([
      () => (bytes[at] ^= 1 << dice.below(8)),
      () => (bytes[at] ^= 1 << dice.below(8)),
      () => put(uintBytes(dice.pick(NUMBERS), dice.pick([1, 2, 4]), dice.pick(['little', 'big'] as const))),
      () => put(dice.bytes(dice.size(to.length))),
      () => bytes.fill(dice.pick([0, 0xff]), aligned(at), aligned(at) + dice.size(to.length)),
      () => put(other.subarray(aligned(place())).subarray(0, unit * dice.size(8)), aligned(at)),
      () => put(other.subarray(from.offset, from.offset + Math.min(from.length, to.length)), to.offset),
    ])();
    if (dice.oneIn(2)) RESEAL[scheme]?.(bytes, at);
  }
  return bytes;
}

const described = new Map<Scheme, ReturnType<typeof describeParams>>();

/** One to three parameters changed: to values that the scheme suggests, to near misses, or to nonsense. */
export function mutateParams(dice: Dice, scheme: Scheme, given: Params): Params {
  if (!described.has(scheme)) described.set(scheme, describeParams(scheme));
  const { params: inForce, assumptions } = configure(scheme, given);
  const params = { ...given };
  for (let changes = dice.size(3); changes--;) {
    const { name, choices = [] } = dice.pick(described.get(scheme)!);
    const suggested = [...choices, ...(assumptions.find(({ param }) => param === name)?.alternatives ?? [])];
    params[name] = suggested.length && !dice.oneIn(4) ? dice.pick(suggested) : mutateValue(dice, inForce[name] ?? 4);
  }
  return params;
}

function mutateValue(dice: Dice, value: unknown): unknown {
  if (dice.oneIn(10)) return dice.pick(JUNK);
  if (typeof value === 'number') {
    return dice.pick([dice.pick(NUMBERS), dice.size(64), value + 1, value - 1, value + 4, 2 * value, value >> 1]);
  }
  if (Array.isArray(value) && value.length) {
    const at = dice.below(value.length);
    return value.toSpliced(at, dice.below(2), ...(dice.oneIn(4) ? [] : [mutateValue(dice, value[at])]));
  }
  if (typeof value !== 'object' || !value) return dice.pick([...JUNK, ...NUMBERS]);
  const [name, inner] = dice.pick(Object.entries(value)) ?? [];
  return { ...value, [name]: mutateValue(dice, inner) };
}
