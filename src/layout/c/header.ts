// The typedefs, structs and enums that a header declares.
import { QUALIFIERS, readAttributes } from './attributes';
import { convert, evaluate, fitted, readConstant, type Constant, type Scope } from './constant';
import { bodiesIn, isLayoutMacro, statementsOf, subjectOf } from './statements';
import type { Target } from './targets';
import { Cursor, isName, known, orUnclear, splitAtCommas, Unclear, type Token } from './tokens';
import * as types from './types';
import type { Attributes, CType, Field } from './types';

/** Put off, because a pointer needs nothing of its target, and a typedef may come before its struct. */
type Pending = () => CType;

export interface Enumerator {
  line: number;
  constant: Constant | Unclear;
  /** Its enum's tag or typedef. */
  group: { name?: string };
}

export class Header implements Scope {
  readonly enumerators = new Map<string, Enumerator>();
  /** Typedefs by name, and tags as in `struct config`. */
  readonly types = new Map<string, { line: number; type: Pending }>();
  /** Declarations that could not be read, with the kinds of type that they define. */
  readonly failures: { name?: string; bodies: Set<string>; why: Unclear }[] = [];
  readonly intBits: number;
  private group: Enumerator['group'] = {};

  constructor(
    tokens: readonly Token[],
    private readonly target: Target,
  ) {
    this.intBits = 8 * target.int;
    for (const statement of statementsOf(tokens)) {
      const bodies = bodiesIn(statement);
      const isTypedef = statement.some(({ text }) => text === 'typedef');
      if (!isTypedef && !bodies.size) continue;
      const [name, { line }] = [subjectOf(statement), statement[0]];
      this.group = bodies.size === 1 ? { name } : {};
      const words = statement.filter(({ text }) => text !== 'typedef');
      const why = orUnclear(line, () => this.declare(new Cursor(words), isTypedef));
      if (!(why instanceof Unclear)) continue;
      this.failures.push({ name, bodies, why });
      const cause = why.message.replace(/^It uses \S+, which is not understood\. /, '');
      const unclear = new Unclear(`It uses ${name}, which is not understood. ${cause}`, why.line);
      for (const key of isTypedef ? [name] : Array.from(bodies, (keyword) => `${keyword} ${name}`)) {
        if (key) this.types.set(key, { line, type: () => known<CType>(unclear) });
      }
    }
  }

  valueOf({ text, line }: Token): Constant {
    const constant = this.enumerators.get(text)?.constant;
    if (constant instanceof Unclear) throw new Unclear(`It uses ${text}, whose value is not known.`, line);
    return constant ?? known<Constant>(new Unclear(`This header does not define ${text} as a constant.`, line));
  }

  typeAhead(cursor: Cursor): { size: number; cast(operand: Constant): Constant } | undefined {
    const [word, { line }] = [cursor.peek(1), cursor];
    const isKeyword = types.BASIC_WORDS.has(word) || [...QUALIFIERS, 'struct', 'union', 'enum'].includes(word);
    if (cursor.peek() !== '(' || !(isKeyword || this.types.has(word) || types.sizedType(this.target, word)))
      return undefined;
    cursor.next();
    const { size, signed, variable } = this.declarator(cursor, this.specifier(cursor, {}), {}).type();
    cursor.expect(')');
    const cast = ({ value }: Constant): Constant => {
      if (signed === undefined) throw new Unclear('It is not a whole number.', line);
      return convert(variable.type === 'bool' ? BigInt(value !== 0n) : value, { bits: 8 * size, signed });
    };
    return { size, cast };
  }

  private declare(cursor: Cursor, isTypedef: boolean): void {
    const attributes: Attributes = {};
    const base = this.specifier(cursor, attributes);
    if (!isTypedef) return void this.name(cursor);
    do {
      const { line } = cursor;
      const { name, type } = this.declarator(cursor, base, attributes);
      if (attributes.packed || attributes.aligned) throw new Unclear(MISPLACED, line);
      if (name) this.types.set(name, { line, type });
    } while (cursor.take(','));
    cursor.expect(';');
  }

  private name(cursor: Cursor): string | undefined {
    if (isLayoutMacro(cursor.peek())) cursor.refuse();
    return isName(cursor.peek()) ? cursor.next().text : undefined;
  }

  private specifier(cursor: Cursor, attributes: Attributes): Pending {
    const words: string[] = [];
    while (readAttributes(cursor, this, attributes) && types.BASIC_WORDS.has(cursor.peek()))
      words.push(cursor.next().text);
    const { line } = cursor;
    if (words.length) return () => types.basicType(this.target, words, line);
    const keyword = cursor.take('struct', 'union', 'enum');
    if (keyword) return this.tagged(cursor, keyword, attributes);
    const name = this.name(cursor) ?? cursor.refuse();
    if (/^(struct|union|enum)$/.test(cursor.peek())) throw new Unclear(`This header does not define ${name}.`, line);
    // Looked up now, so that a typedef cannot come to mean itself.
    const sized = types.sizedType(this.target, name);
    return this.types.get(name)?.type ?? (() => sized ?? undefinedType(name, line));
  }

  private tagged(cursor: Cursor, keyword: string, outer: Attributes): Pending {
    const { line } = cursor;
    const attributes = readAttributes(cursor, this);
    const tag = this.name(cursor);
    const isFixed = keyword === 'enum' && cursor.peek() === ':' && isName(cursor.peek(1)) && cursor.take(':');
    const underlying = isFixed ? this.specifier(cursor, {})() : undefined;
    const key = `${keyword} ${tag}`;
    if (cursor.peek() !== '{') {
      if (cursor.peek(1) === '{') throw new Unclear(`This header does not define ${tag}.`, line);
      return () => this.types.get(key)?.type() ?? undefinedType(key, line);
    }
    if (outer.packed) throw new Unclear(MISPLACED, line);
    const type =
      keyword === 'enum' ? this.enumBody(cursor, attributes, underlying) : this.structBody(cursor, keyword, attributes);
    if (tag) this.types.set(key, { line, type });
    return type;
  }

  private enumBody(cursor: Cursor, attributes: Attributes, underlying?: CType): Pending {
    const { target, intBits, group } = this;
    const { line } = cursor;
    const widths = [intBits, 32, 64].flatMap((bits) => [true, false].map((signed) => ({ bits, signed })));
    const names: string[] = [];
    let next: bigint | Unclear = 0n;
    for (const entry of splitAtCommas(cursor.bracketed()).filter((tokens) => tokens.length)) {
      const [{ text: name, line: at }] = entry;
      const constant = orUnclear(at, () => {
        const own = new Cursor(entry);
        if (!isName(own.next().text)) throw new Unclear('This is not an enumerator.', at);
        readAttributes(own, this);
        const value = own.take('=') ? readConstant(own, this).value : known(next);
        own.expectEnd();
        return fitted(value, widths) ?? own.refuse();
      });
      const isUnclear = constant instanceof Unclear;
      next = isUnclear ? new Unclear(`It counts on from ${name}, whose value is not known.`, at) : constant.value + 1n;
      this.enumerators.set(name, { line: at, constant, group });
      names.push(name);
    }
    const { packed, aligned } = readAttributes(cursor, this, attributes);
    const constants = names.map((name) => this.enumerators.get(name)?.constant);
    const type = orUnclear(line, () => {
      if (aligned) throw new Unclear('An aligned enum is not understood.', line);
      const values = names.map((name, i): [string, bigint] => [name, known(constants[i])?.value ?? 0n]);
      if (underlying) return types.named(underlying, values);
      return types.enumType(target, values, packed ? 1 : types.settled(target.enum, 'The size of an enum', line));
    });
    return () => known(type);
  }

  private structBody(cursor: Cursor, keyword: string, attributes: Attributes): Pending {
    const { line, pack } = cursor.expect('{');
    const fields: Field[] = [];
    while (cursor.peek() !== '}') {
      if (cursor.take('_Static_assert', 'static_assert')) cursor.bracketed();
      else if (cursor.peek() !== ';') fields.push(...this.fields(cursor));
      cursor.expect(';');
    }
    if (cursor.next().pack !== pack) throw new Unclear('A #pragma before or in it leaves its packing uncertain.', line);
    readAttributes(cursor, this, attributes);
    const type = types.structType(this.target, fields, { ...attributes, isUnion: keyword === 'union', pack, line });
    return () => type;
  }

  private fields(cursor: Cursor): Field[] {
    const shared: Attributes = {};
    const isAnonymous = /^(struct|union)$/.test(cursor.peek()) && !isName(cursor.peek(1).replace('__attribute__', ''));
    const base = this.specifier(cursor, shared);
    const fields: Field[] = [];
    do {
      const [{ line }, attributes] = [cursor, { ...shared }];
      const { name, type: pending } = this.declarator(cursor, base, attributes);
      const type = pending();
      const width = cursor.take(':') ? Number(readConstant(cursor, this).value) : undefined;
      readAttributes(cursor, this, attributes);
      if (width === undefined && !name && !isAnonymous) throw new Unclear('A member has no name.', line);
      if (
        width !== undefined &&
        (type.signed === undefined || attributes.aligned || width < (name ? 1 : 0) || width > 8 * type.size)
      ) {
        throw new Unclear('This bit field is not understood.', line);
      }
      fields.push({ name, type, width, line, ...attributes });
    } while (cursor.take(','));
    return fields;
  }

  private declarator(cursor: Cursor, base: Pending, attributes: Attributes): { name?: string; type: Pending } {
    const { line } = cursor;
    let isPointer = false;
    while (readAttributes(cursor, this, attributes) && cursor.take('*')) isPointer = true;
    if (cursor.peek() === '(' && cursor.peek(1) === '*') {
      const inner = this.declarator(new Cursor(cursor.bracketed()), base, attributes);
      while (cursor.peek() === '(' || cursor.peek() === '[') cursor.bracketed();
      return inner;
    }
    const name = this.name(cursor);
    const counts: number[] = [];
    while (cursor.peek() === '[') {
      const tokens = cursor.bracketed();
      counts.push(tokens.length && Number(evaluate(tokens, this, line).value));
    }
    readAttributes(cursor, this, attributes);
    const element = isPointer ? () => types.pointerType(this.target, line) : base;
    return { name, type: () => counts.reduceRight((type, count) => types.arrayType(type, count, line), element()) };
  }
}

const MISPLACED = 'Compilers differ on what an attribute means in this place. Put it right after “struct” or its “}”.';

function undefinedType(name: string, line: number): never {
  throw new Unclear(`This header does not define the type ${name}.`, line);
}
