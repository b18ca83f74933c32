// HTML in which anything that is interpolated stays text.
import { printable } from '../../dump/words';

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function markup(literals: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(literals.reduce((source, literal, i) => source + render(contents[i - 1]) + literal));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Keeps the line breaks of a text. */
export function lines(text: string): Content {
  return text
    .trim()
    .split(/\r?\n/)
    .map((line, i) => [i > 0 && markup`<br>`, line.replaceAll('\t', ' ')]);
}

export function section(title: string, body: Content): Markup {
  return markup`<section><h3>${title}</h3>\n${body}</section>\n`;
}

export function table(heads: readonly string[], rows: readonly Content[][]): Markup {
  const head = heads.map((title) => markup`<th scope="col">${title}</th>`);
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}

/** Shows the first items, and folds the rest away. */
export function folded<T>(items: readonly T[], shown: number, show: (some: readonly T[]) => Content): Content {
  if (items.length <= shown * 1.25) return show(items);
  const rest = items.slice(shown);
  return [show(items.slice(0, shown)), markup`<details><summary>${rest.length} more</summary>${show(rest)}</details>`];
}

export function code(text: string): Markup {
  return markup`<code>${text}</code>`;
}

export function badge(level: string, text: string): Markup {
  return markup`<span class="badge ${level}">${text}</span>`;
}
