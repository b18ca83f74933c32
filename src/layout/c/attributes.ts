// The words around a declaration that change its layout, and those that do not.
import { evaluate, type Scope } from './constant';
import { splitAtCommas, Unclear, type Cursor } from './tokens';
import type { Attributes } from './types';

export const QUALIFIERS = ['const', 'volatile', 'static', 'extern', 'restrict', '__extension__'];
const HARMLESS = ['', 'unused', 'used', 'deprecated', 'may_alias', 'section'];

/** Reads any qualifiers and attributes that come next, and adds to `found`. */
export function readAttributes(cursor: Cursor, scope: Scope, found: Attributes = {}): Attributes {
  for (;;) {
    if (cursor.take(...QUALIFIERS)) continue;
    if (!cursor.take('__attribute__', '__attribute')) return found;
    const { line } = cursor;
    const tokens = cursor.bracketed();
    const doubt = tokens.find((token) => token.doubt)?.doubt;
    if (doubt) throw new Unclear(doubt, line);
    for (const [first, ...argument] of splitAtCommas(tokens.slice(1, -1))) {
      const name = first?.text.replace(/^__|__$/g, '') ?? '';
      const bytes = name === 'aligned' && argument.length ? Number(evaluate(argument, scope, line).value) : 0;
      if (name === 'packed') found.packed = true;
      else if (Number.isInteger(Math.log2(bytes))) found.aligned = Math.max(found.aligned ?? 1, bytes);
      else if (!HARMLESS.includes(name)) throw new Unclear(`The attribute ${name} is not understood here.`, line);
    }
  }
}
