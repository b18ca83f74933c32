// C's integer constant expressions, with its promotions and wrap-around.
import { Cursor, isName, Unclear, type Token } from './tokens';

export interface IntegerType {
  bits: number;
  signed: boolean;
}

export interface Constant extends IntegerType {
  value: bigint;
}

export interface Scope {
  intBits: number;
  /** Throws for a name that has no known value. */
  valueOf(name: Token): Constant;
  /** Reads `(type)` if it comes next. */
  typeAhead?(cursor: Cursor): { size: number; cast(operand: Constant): Constant } | undefined;
}

/** Put off, so that `0 && UNKNOWN` has a value. */
type Pending = () => Constant;

const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].map((one) => one.split(' '));

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

export function convert(value: bigint, { bits, signed }: IntegerType): Constant {
  return { bits, signed, value: signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value) };
}

/** The value in the first of the types that holds it. */
export function fitted(value: bigint, types: IntegerType[]): Constant | undefined {
  return types.map((type) => convert(value, type)).find((constant) => constant.value === value);
}

export function evaluate(tokens: readonly Token[], scope: Scope, line: number): Constant {
  const cursor = new Cursor(tokens, line);
  const constant = readConstant(cursor, scope);
  cursor.expectEnd();
  return constant;
}

export function readConstant(cursor: Cursor, scope: Scope): Constant {
  return new Reader(cursor, scope).choice()();
}

class Reader {
  constructor(
    private readonly cursor: Cursor,
    private readonly scope: Scope,
  ) {}

  choice(): Pending {
    const condition = this.binary(0);
    if (!this.cursor.take('?')) return condition;
    const yes = this.choice();
    this.cursor.expect(':');
    const no = this.choice();
    return () => convert((condition().value ? yes : no)().value, this.commonType(yes(), no()));
  }

  private binary(least: number): Pending {
    let left = this.unary();
    for (;;) {
      const level = LEVELS.findIndex((operators) => operators.includes(this.cursor.peek()));
      if (level < least) return left;
      const [first, operator, second] = [left, this.cursor.next(), this.binary(level + 1)];
      left = level < 2 ? () => this.logical(level === 0, first, second) : () => this.apply(operator, first(), second());
    }
  }

  /** One side can settle it though the other is unknown. */
  private logical(isOr: boolean, ...sides: Pending[]): Constant {
    let unclear: Unclear | undefined;
    for (const side of sides) {
      try {
        if (Boolean(side().value) === isOr) return this.int(isOr);
      } catch (error) {
        if (!(error instanceof Unclear)) throw error;
        unclear ??= error;
      }
    }
    if (unclear) throw unclear;
    return this.int(!isOr);
  }

  private apply({ text, line }: Token, a: Constant, b: Constant): Constant {
    if (text === '<<' || text === '>>') {
      const type = this.commonType(a, a);
      if (b.value < 0 || b.value >= type.bits) throw new Unclear(`It shifts ${type.bits} bits by ${b.value}.`, line);
      return convert(text === '<<' ? a.value << b.value : a.value >> b.value, type);
    }
    if ('/%'.includes(text) && !b.value) throw new Unclear('It divides by zero.', line);
    const type = this.commonType(a, b);
    const result = OPERATIONS[text](convert(a.value, type).value, convert(b.value, type).value);
    if (typeof result === 'boolean') return this.int(result);
    if (type.signed && !fitted(result, [type]))
      throw new Unclear(`It overflows a signed ${type.bits}-bit number.`, line);
    return convert(result, type);
  }

  private unary(): Pending {
    const { cursor, scope } = this;
    const type = scope.typeAhead?.(cursor);
    const sign = type ? undefined : cursor.take('+', '-', '~', '!');
    if (!type && !sign) return this.primary();
    const operand = this.unary();
    return () => {
      const constant = operand();
      const { value } = constant;
      if (type || sign === '!') return type?.cast(constant) ?? this.int(!value);
      return convert(sign === '-' ? -value : sign === '~' ? ~value : value, this.commonType(constant, constant));
    };
  }

  private primary(): Pending {
    const { cursor, scope } = this;
    if (cursor.take('(')) {
      const inner = this.choice();
      cursor.expect(')');
      return inner;
    }
    if (cursor.take('sizeof')) {
      const { size } =
        scope.typeAhead?.(cursor) ?? this.refuse('sizeof is understood only of a type that this header defines.');
      return () => convert(BigInt(size), { bits: scope.intBits, signed: false });
    }
    const token = cursor.next();
    if (isName(token.text) && cursor.peek() === '(') cursor.bracketed();
    // An unknown name in brackets is most likely a cast to a type from another header.
    else if (isName(token.text) && cursor.peek() === ')' && /^[\w(]/.test(cursor.peek(1))) scope.valueOf(token);
    const constant = token.constant ?? (isName(token.text) ? undefined : this.literal(token.text));
    return () => constant ?? scope.valueOf(token);
  }

  private literal(text: string): Constant {
    const [, plain, digits, escaped] =
      /^'(?:([ -[\]-~])|\\([0-7]{1,3}|x[\da-f]{1,2})|\\([abtnvfr\\'"?]))'$/i.exec(text) ?? [];
    const code = digits
      ? Number(digits.replace(/^x?/i, (x) => (x ? '0x' : '0o')))
      : (ESCAPES[escaped] ?? (plain ?? escaped)?.charCodeAt(0));
    if (code < 0x80) return convert(BigInt(code), this.int(false));

    const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(text.toLowerCase());
    if (!match) return this.refuse(`${text.slice(0, 40)} is not a whole number.`);
    const [, number, suffix] = match;
    const least = Math.max(this.scope.intBits, suffix.includes('ll') ? 64 : suffix.includes('l') ? 32 : 0);
    const signs = suffix.includes('u') ? [false] : number[0] === '0' ? [true, false] : [true];
    const types = [16, 32, 64]
      .filter((bits) => bits >= least)
      .flatMap((bits) => signs.map((signed) => ({ bits, signed })));
    return fitted(BigInt(number.replace(/^0(?=\d)/, '0o')), types) ?? this.refuse('The number has more than 64 bits.');
  }

  private refuse(reason: string): never {
    throw new Unclear(reason, this.cursor.line);
  }

  private int(truth: boolean): Constant {
    return { value: BigInt(truth), bits: this.scope.intBits, signed: true };
  }

  private commonType(a: IntegerType, b: IntegerType): IntegerType {
    const bits = Math.max(a.bits, b.bits, this.scope.intBits);
    return { bits, signed: [a, b].every((type) => type.signed || type.bits < bits) };
  }
}
