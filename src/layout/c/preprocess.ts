// The preprocessor, for one header alone. A condition that the header does not settle puts its tokens in doubt.
import { evaluate } from './constant';
import { Macros } from './macros';
import { INCLUDE, isName, orUnclear, spell, tokenLines, Unclear, type Token } from './tokens';

/** From <stdint.h>, <stdbool.h>, CMSIS and Zephyr, which headers include and Flashlens does not read. */
const BUILT_IN = `
  true 1
  false 0
  UINT8_C(n) n
  UINT16_C(n) n ## U
  UINT32_C(n) n ## UL
  UINT8_MAX 0xFF
  UINT16_MAX 0xFFFFU
  UINT32_MAX 0xFFFFFFFFUL
  __IO volatile
  __packed __attribute__((packed))
  __PACKED __attribute__((packed))
  __PACKED_STRUCT struct __PACKED
  __PACKED_UNION union __PACKED
  __aligned(n) __attribute__((aligned(n)))
  __ALIGNED(n) __attribute__((aligned(n)))
  _Alignas(n) __attribute__((aligned(n)))
  alignas(n) __attribute__((aligned(n)))`;

/** True, false, or the reason why it cannot be known. */
type Truth = boolean | string;

interface Conditional {
  /** Whether the lines here are compiled. */
  now: Truth;
  /** Whether an earlier branch was. */
  taken: Truth;
}

const both = (a: Truth, b: Truth): Truth => a && b && (a === true ? b : a);
const not = (truth: Truth): Truth => (typeof truth === 'string' ? truth : !truth);

export class Preprocessor {
  readonly macros = new Macros();
  readonly tokens: Token[] = [];
  /** Stretches of the header that could not be expanded. */
  readonly failures: Unclear[] = [];
  private readonly conditionals: Conditional[] = [];
  private readonly savedPacks: (number | undefined)[] = [];
  private pack?: number;
  private pending: Token[] = [];

  constructor(source: string) {
    for (const line of tokenLines(BUILT_IN)) this.macros.define(line.map((token) => ({ ...token, line: 0 })));
    const lines = tokenLines(source);
    lines.forEach((line, i) => {
      const { state } = this;
      if (line[0].text === '#') {
        this.flush();
        this.directive(line, isGuard(line, lines[i + 1], i === 0));
      } else if (state)
        for (const token of line) this.pending.push(state === true ? token : { ...token, doubt: state });
    });
    this.flush();
  }

  private get state(): Truth {
    return this.conditionals.at(-1)?.now ?? true;
  }

  private flush(): void {
    const [pending, { line } = { line: 1 }] = [this.pending, this.pending[0]];
    this.pending = [];
    const tokens = orUnclear(line, () => this.macros.expand(pending));
    if (tokens instanceof Unclear) return void this.failures.push(tokens);
    for (let i = 0; i < tokens.length; i++) {
      if (tokens[i].text === '_Pragma') {
        this.pragma(tokens[i + 2]?.text.replace(/["\s]/g, '') ?? '', tokens[i].doubt);
        i += 3;
      } else this.tokens.push({ ...tokens[i], pack: this.pack });
    }
  }

  private directive(line: Token[], guards: boolean): void {
    const [, { text: word } = { text: '' }, ...rest] = line;
    const { conditionals, macros, state } = this;
    const doubt = typeof state === 'string' ? state : undefined;
    if (/^(el)?if(n?def)?$|^else$/.test(word)) {
      const { taken } = (word.startsWith('el') && conditionals.pop()) || { taken: false };
      const open = both(this.state, not(taken));
      const holds = open && (guards || word === 'else' || this.condition(word, rest, line));
      conditionals.push({ now: both(open, holds), taken: not(both(not(taken), not(holds))) });
    } else if (word === 'endif') conditionals.pop();
    else if (state && word === 'include') {
      this.tokens.push({ text: INCLUDE, line: line[0].line, doubt: 'Part of it is in another file.' });
    } else if (!state || !isName(rest[0]?.text)) return;
    else if (word === 'pragma') this.pragma(rest.map(({ text }) => text).join(''), doubt);
    else if (word === 'define') macros.define(rest, doubt);
    else if (word === 'undef') {
      const macro = macros.defined.get(rest[0].text);
      if (doubt && macro) macro.doubt = doubt;
      else if (!doubt) macros.undefined.add(rest[0].text);
      if (!doubt) macros.defined.delete(rest[0].text);
    }
  }

  private condition(word: string, rest: Token[], whole: Token[]): Truth {
    const { macros } = this;
    const { line } = whole[0];
    const prefix = word.endsWith('ndef') ? ['!', 'defined'] : word.endsWith('def') ? ['defined'] : [];
    const tokens = [...prefix.map((text) => ({ text, line })), ...rest];
    const unknown = { text: 'unknown to this header', line };
    const settled: Token[] = [];
    for (let i = 0; i < tokens.length; i++) {
      if (tokens[i].text !== 'defined') {
        settled.push(tokens[i]);
        continue;
      }
      const isBracketed = tokens[i + 1]?.text === '(';
      const name = tokens[i + (isBracketed ? 2 : 1)]?.text;
      const macro = macros.defined.get(name);
      const isKnown = macro ? !macro.doubt && macro.line > 0 : macros.undefined.has(name);
      settled.push(isKnown ? { text: macro ? '1' : '0', line } : unknown);
      i += isBracketed ? 3 : 1;
    }
    const valueOf = ({ text }: Token): { value: bigint; bits: number; signed: boolean } => {
      if (macros.undefined.has(text)) return { value: 0n, bits: 64, signed: true };
      throw new Unclear(text, line);
    };
    const result = orUnclear(line, () => {
      const expanded = macros
        .expand(settled)
        .map((token) => (token.doubt && /^\w/.test(token.text) ? unknown : { ...token, doubt: undefined }));
      return evaluate(expanded, { intBits: 64, valueOf }, line);
    });
    if (!(result instanceof Unclear)) return result.value !== 0n;
    return `It depends on “${spell(whole).slice(0, 80)}” on line ${line}, which this header does not settle.`;
  }

  private pragma(text: string, doubt?: string): void {
    if (!/^(pack|push$|pop$|scalar_storage_order|ms_struct)/.test(text)) return;
    const match = /^pack\((push|pop)?,?(1|2|4|8|16)?\)$/.exec(text) ?? /^(push|pop)$/.exec(text);
    const [, action, limit] = match ?? [];
    const before = this.pack;
    if (action === 'push') this.savedPacks.push(before);
    if (action === 'pop') this.pack = this.savedPacks.pop();
    if (limit || !action) this.pack = limit ? Number(limit) : undefined;
    const isInDoubt = doubt && this.pack !== before && !(Number.isNaN(before) && action === 'pop');
    if (!match || isInDoubt) this.pack = NaN;
  }
}

/** `#ifndef X` then `#define X`, at the top or named like a header. Any other is a default that a build may override. */
function isGuard(line: Token[], next: Token[] | undefined, isFirst: boolean): boolean {
  const name = /^# ?(?:ifndef |if ?! ?defined ?\(? ?)(\w+) ?\)?$/.exec(spell(line))?.[1];
  const defines = name !== undefined && next?.[1]?.text === 'define' && next[2]?.text === name;
  return defines && ((isFirst && next.length === 3) || /_(H|HPP|INCLUDED)_*$/i.test(name));
}
