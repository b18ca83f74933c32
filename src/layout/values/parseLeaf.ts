// From text to the bytes of a single number, string or run of bytes. `what` names it in messages.
import { concatBytes, fromHex, padBytes } from '../../dump/bytes';
import { InputError } from '../../dump/problem';
import { count, listOf } from '../../dump/words';
import { scalarText } from './leaf';
import { parseDate, parseInteger, parseReal, unquote } from './literals';
import { bitsOf, breachOf, enumOf, epochOf, isScaled, readRaw, withRaw, type Raw } from './scalar';
import { isScalar, type Leaf, type Scalar } from './shape';

const TRUTH = new Map(Object.entries({ true: 1n, yes: 1n, on: 1n, 1: 1n, false: 0n, no: 0n, off: 0n, 0: 0n }));

export function isHex(text: string): boolean {
  return /^hex:/i.test(text);
}

export function parseHex(text: string, what: string, size?: number): Uint8Array {
  const bytes = fromHex(text.replace(/^hex:/i, '').replace(/[:-]/g, ''));
  if (!bytes) throw new InputError(`The bytes of ${what} must be pairs of hex digits, as in hex:2a00.`);
  if (size === undefined || bytes.length === size) return bytes;
  throw new InputError(`${what} takes ${count(size, 'byte')}, not ${bytes.length}.`);
}

/** `present` are the bytes that it replaces, which a bit field shares with its neighbours. */
export function parseLeaf(shape: Leaf, text: string, present: Uint8Array, what: string): Uint8Array {
  if (isScalar(shape)) {
    const bytes = withRaw(shape, present, parseScalar(shape, unquote(text), what));
    const breach = breachOf(shape, readRaw(shape, bytes));
    if (!breach) return bytes;
    const names = breach.kind === 'enum' ? ` (${listOf([...enumOf(shape).values()], 8)})` : '';
    throw new InputError(`${what} cannot be ${text}: that is ${breach.reason}${names}.`);
  }
  if (shape.kind === 'bytes') return parseHex(unquote(text), what, shape.open ? undefined : shape.size);
  const bytes = new TextEncoder().encode(unquote(text));
  if (bytes.includes(0)) throw new InputError(`${what} is a string, so it cannot hold a NUL.`);
  if (shape.open) return concatBytes([bytes, [0]]);
  if (bytes.length <= shape.size) return padBytes(bytes, shape.size, 0);
  throw new InputError(`${what} holds ${count(shape.size, 'byte')}; the text has ${bytes.length}.`);
}

function parseScalar(shape: Scalar, text: string, what: string): Raw {
  for (const [raw, name] of enumOf(shape)) if (name === text) return raw;
  const { unit } = shape.meaning;
  const raw = parseRaw(shape, unit && text.endsWith(unit) ? text.slice(0, -unit.length).trim() : text);
  if (raw === undefined) throw new InputError(`${what} takes ${expectation(shape)}, not “${text}”.`);
  if (typeof raw === 'number') {
    const overflows = !Number.isFinite(shape.size === 4 ? Math.fround(raw) : raw) && /^[^a-z]*\d/i.test(text);
    if (overflows) throw new InputError(`${what} cannot be ${text}: that is too large for a float of its size.`);
    return raw;
  }
  const width = BigInt(bitsOf(shape).width);
  const [least, most] = shape.signed ? [-(1n << (width - 1n)), (1n << (width - 1n)) - 1n] : [0n, (1n << width) - 1n];
  if (raw >= least && raw <= most) return raw;
  const plain = { ...shape, meaning: { ...shape.meaning, enum: undefined } };
  const ends = (shape.meaning.scale ?? 1) > 0 ? [least, most] : [most, least];
  throw new InputError(
    `${what} cannot be ${text}: it holds ${ends.map((end) => scalarText(plain, end)).join(' to ')}.`,
  );
}

function parseRaw({ kind, meaning }: Scalar, text: string): Raw | undefined {
  const { scale = 1, offset = 0 } = meaning;
  const nearest = (number: number): bigint | undefined =>
    Number.isFinite(number) ? BigInt(Math.round(number)) : undefined;
  if (kind === 'bool') return TRUTH.get(text.toLowerCase());
  if (kind === 'time')
    return parseInteger(text) ?? nearest(((parseDate(text) ?? NaN) - epochOf(meaning)) / 1000 / scale);
  if (kind === 'integer' && !isScaled(meaning)) return parseInteger(text);
  const quantity = parseReal(text);
  if (quantity === undefined) return undefined;
  return kind === 'float' ? (quantity - offset) / scale : nearest((quantity - offset) / scale);
}

function expectation(shape: Scalar): string {
  const { kind, meaning } = shape;
  const names = [...enumOf(shape).values()];
  const plain = {
    bool: 'true or false',
    time: 'a date such as 2025-03-01 14:30:00',
    float: 'a number',
    integer: isScaled(meaning) ? 'a number' : 'a whole number',
  }[kind];
  return names.length ? `one of ${listOf(names, 8)}, or ${plain}` : plain;
}
