// C text as tokens, and a cursor over them.
import type { Constant } from './constant';

export interface Token {
  text: string;
  line: number;
  /** Whether white space comes before it. */
  spaced?: boolean;
  /** Why it may not be compiled at all, as a sentence. */
  doubt?: string;
  /** The limit that `#pragma pack` sets here; NaN when it cannot be known. */
  pack?: number;
  /** Set on a token that stands for a macro whose value is known already. */
  constant?: Constant;
}

/** Stands where another file would be read. */
export const INCLUDE = '#include';

/** Something in a header that cannot be understood without a guess. */
export class Unclear extends Error {
  constructor(
    reason: string,
    readonly line: number,
  ) {
    super(reason);
  }
}

/** The result of `work`, or why there is none. */
export function orUnclear<T>(line: number, work: () => T): T | Unclear {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError) return new Unclear('It is too large, or nested too deeply.', line);
    if (error instanceof Unclear) return error;
    throw error;
  }
}

export function known<T>(result: T | Unclear): T {
  if (result instanceof Unclear) throw result;
  return result;
}

const SPACE = /(?:[^\S\n]|\\[^\S\n]*\n)+|\/\*[^]*?(?:\*\/|$)|\/\/(?:\\[^\S\n]*\n|[^\n])*/.source;
const WORD = /[A-Za-z_$][\w$]*|\.?\d(?:[eEpP][+-]|[\w.])*|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n]){1,8}'/.source;
const SIGN = /\.\.\.|<<|>>|[<>=!]=|&&|\|\||##|[^]/.source;

/** One list for each line that has tokens; a backslash or a comment may join several lines of the file. */
export function tokenLines(source: string): Token[][] {
  const lines: Token[][] = [[]];
  let [line, spaced] = [1, false];
  for (const [text, space] of source.replace(/\r\n?/g, '\n').matchAll(new RegExp(`(${SPACE})|${WORD}|${SIGN}`, 'g'))) {
    if (text === '\n') lines.push([]);
    else if (!space) lines[lines.length - 1].push({ text, line, spaced });
    spaced = Boolean(space);
    line += text.split('\n').length - 1;
  }
  return lines.filter((tokens) => tokens.length);
}

export function isName(text: string | undefined): boolean {
  return /^[A-Za-z_$]/.test(text ?? '');
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, i) => (spaced && i ? ` ${text}` : text)).join('');
}

/** How a token changes the depth of brackets. */
export function nesting({ text }: Token): number {
  return '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nesting(token);
    if (token.text === ',' && !depth) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

export class Cursor {
  private at = 0;

  /** `start` is the line to blame when there are no tokens. */
  constructor(
    private readonly tokens: readonly Token[],
    private readonly start = 1,
  ) {}

  get line(): number {
    return (this.tokens[this.at] ?? this.tokens.at(-1))?.line ?? this.start;
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  next(): Token {
    const token = this.tokens[this.at] ?? this.refuse();
    if (token.doubt) throw new Unclear(token.doubt, token.line);
    this.at++;
    return token;
  }

  take(...choices: string[]): string | undefined {
    return choices.includes(this.peek()) ? this.next().text : undefined;
  }

  expect(text: string): Token {
    return this.peek() === text ? this.next() : this.refuse();
  }

  expectEnd(): void {
    if (this.peek()) this.refuse();
  }

  /** The tokens inside the bracket that opens here, doubtful ones included. */
  bracketed(): Token[] {
    const start = this.at;
    for (let depth = nesting(this.next()); depth > 0; this.at++)
      depth += nesting(this.tokens[this.at] ?? this.refuse());
    return this.tokens.slice(start + 1, this.at - 1);
  }

  refuse(): never {
    const token: Token | undefined = this.tokens[this.at];
    if (!token) throw new Unclear('It ends too soon.', this.line);
    const hint = isName(token.text) ? ' It may be a macro from another header.' : '';
    throw new Unclear(token.doubt ?? `“${token.text.slice(0, 40)}” is not understood here.${hint}`, token.line);
  }
}
