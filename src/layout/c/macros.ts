// The macros of a header, and their expansion.
import { nesting, spell, splitAtCommas, Unclear, type Token } from './tokens';

export interface Macro {
  /** 0 for one that is built in. */
  line: number;
  params?: string[];
  body: Token[];
  /** Why the definition may not be the one in force. */
  doubt?: string;
}

/** Far above any real header; it stops macros that double at each step. */
const MOST_TOKENS = 2_000_000;

export class Macros {
  readonly defined = new Map<string, Macro>();
  /** Names that are known not to be macros; any other may come from another header or the command line. */
  readonly undefined = new Set(['__cplusplus', '__ASSEMBLER__', '__ASSEMBLY__']);
  private budget = MOST_TOKENS;

  /** `tokens` are those after `#define`. */
  define([name, ...rest]: Token[], doubt?: string): void {
    const hasParams = rest[0]?.text === '(' && !rest[0].spaced;
    const end = hasParams ? rest.findIndex(({ text }) => text === ')') : -1;
    const params = splitAtCommas(rest.slice(1, end)).map(([first]) =>
      first?.text === '...' ? '__VA_ARGS__' : first?.text,
    );
    this.defined.set(name.text, {
      line: name.line,
      params: hasParams ? params : undefined,
      body: rest.slice(end + 1),
      doubt,
    });
  }

  expand(tokens: readonly Token[], active = new Set<string>(), out: Token[] = []): Token[] {
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      const macro = active.has(token.text) ? undefined : this.defined.get(token.text);
      const end = macro?.params ? closingBracket(tokens, i + 1) : i;
      if (macro?.params && tokens[i + 1]?.text === '(') this.spend((end ?? tokens.length) - i, token);
      if (!macro || end === undefined) {
        out.push(token);
        continue;
      }
      const body = this.substitute(macro, splitAtCommas(tokens.slice(i + 2, end)), active);
      this.spend(body.length, token);
      const doubt = token.doubt ?? macro.doubt;
      // A doubtful macro that is empty here may not be empty in the real build.
      const placed = (body.length || !macro.doubt ? body : [{ ...token, text: 'const' }]).map((one) => ({
        ...one,
        line: token.line,
        doubt: doubt ?? one.doubt,
      }));
      this.expand(placed, active.add(token.text), out);
      active.delete(token.text);
      i = end;
    }
    return out;
  }

  private spend(tokens: number, { line }: Token): void {
    this.budget -= tokens;
    if (this.budget < 0) throw new Unclear('The header’s macros expand to too much text.', line);
  }

  private substitute({ params, body }: Macro, given: Token[][], active: Set<string>): Token[] {
    const argumentFor = ({ text, line }: Token): Token[] | undefined => {
      const index = params?.indexOf(text) ?? -1;
      if (index < 0) return undefined;
      if (text !== '__VA_ARGS__') return given[index] ?? [];
      return given.slice(index).flatMap((tokens, i) => (i ? [{ text: ',', line }, ...tokens] : tokens));
    };
    const out: Token[] = [];
    let previous: Token[] = [];
    body.forEach((token, i) => {
      if (token.text === '##' || (token.text === '#' && params)) return;
      const [before, after, argument] = [body[i - 1]?.text, body[i + 1]?.text, argumentFor(token)];
      let piece = argument ?? [token];
      if (argument && before === '#') piece = [{ ...token, text: JSON.stringify(spell(argument)) }];
      else if (argument && before !== '##' && after !== '##') piece = this.expand(argument, active);
      const left = before === '##' && previous.length && piece.length ? out.pop() : undefined;
      if (left) piece = [{ ...left, text: left.text + piece[0].text }, ...piece.slice(1)];
      for (const one of piece) out.push(one);
      if (piece.length || before !== '##') previous = piece;
    });
    return out;
  }
}

/** The index of the bracket that closes the round one at `start`. */
export function closingBracket(tokens: readonly Token[], start: number): number | undefined {
  if (tokens[start]?.text !== '(') return undefined;
  for (let i = start, depth = 0; i < tokens.length; i++) {
    depth += nesting(tokens[i]);
    if (!depth) return i;
  }
  return undefined;
}
