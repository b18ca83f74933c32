// Cuts a header into its declarations, so that one that is not understood does not hide the rest.
import { INCLUDE, isName, nesting, type Token } from './tokens';

export function* statementsOf(tokens: readonly Token[]): Generator<Token[]> {
  let statement: Token[] = [];
  let [depth, isFunction] = [0, false];
  for (const token of tokens) {
    const { text } = token;
    if (text === INCLUDE && !statement.length) continue;
    const opensLinkage = text === '{' && statement.at(-1)?.text.startsWith('"');
    if (!depth && (opensLinkage || text === '}')) {
      statement = [];
      continue;
    }
    if (!depth && text === '{') isFunction = endsInParameters(statement);
    statement.push(token);
    depth = Math.max(depth + nesting(token), 0);
    if (depth || !(text === ';' || (text === '}' && isFunction))) continue;
    if (text === ';') yield statement;
    statement = [];
  }
  if (statement.length) yield statement;
}

function endsInParameters(tokens: readonly Token[]): boolean {
  if (tokens.at(-1)?.text !== ')') return false;
  let depth = 0;
  const open = tokens.findLastIndex((token) => !(depth += nesting(token)));
  const [before, name] = [tokens[open - 2]?.text ?? '', tokens[open - 1]?.text];
  return isName(name) && name !== '__attribute__' && !/^(struct|union|enum)$/.test(before);
}

/** The keywords of the types whose bodies a statement holds. */
export function bodiesIn(statement: readonly Token[]): Set<string> {
  const bodies = new Set<string>();
  let keyword: string | undefined;
  for (const { text } of statement) {
    if (text === '{' && keyword) bodies.add(keyword);
    if (/^(struct|union|enum)$/.test(text)) keyword = text;
    else if ('{;='.includes(text)) keyword = undefined;
  }
  return bodies;
}

/** What a statement seems to define, for when it cannot be read: a typedef's name, else a tag. */
export function subjectOf(statement: readonly Token[]): string | undefined {
  let depth = 0;
  const outer = statement.filter((token) => !(depth += nesting(token)) || token.text === '{').map(({ text }) => text);
  const words = outer.includes('typedef') ? outer : outer.slice(0, outer.indexOf('{'));
  return words.findLast(
    (word) => isName(word) && !/^(struct|union|enum|__attribute__)$/.test(word) && !isLayoutMacro(word),
  );
}

/** In `struct PACKED {` or `} PACKED;`, a macro from another header would pass for a name. */
export function isLayoutMacro(name: string): boolean {
  return /packed|align|(^|_)pack($|_|\d)/i.test(name) && (name.startsWith('__') || !/[a-z]/.test(name));
}
