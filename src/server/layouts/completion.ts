import {
  CompletionItemKind,
  InsertTextFormat,
  TextEdit,
  type CompletionItem,
  type Position,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { isMap, isSeq } from 'yaml';
import { deviceOf } from '../../layout/devices/device';
import { PARTS } from '../../layout/devices/parts';
import type { JsonSchema } from '../../layout/jsonSchema';
import type { Path } from '../../layout/remark';
import { TYPE_NAMES } from '../../layout/values/shape';
import { LAYOUT_SCHEMES } from '../../schemes/registry';
import { markdown } from '../text';
import { cursorAt, fieldIn, type Cursor } from './cursor';
import { describeDevice, describeField, describeScheme } from './describe';
import { choicesOf, hasType, shapesAt } from './shapes';
import { snippetsAt } from './snippets';

/** Stands in for the word being typed, so that the parser finds a place for it even when it is still empty. */
const MARK = 'flashlens_cursor';
const WORD = /[\w./$-]/;
const SUGGEST = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

export function complete(document: TextDocument, position: Position): CompletionItem[] {
  const text = document.getText();
  let start = document.offsetAt(position);
  let end = start;
  while (start > 0 && WORD.test(text[start - 1])) start--;
  while (end < text.length && WORD.test(text[end])) end++;
  const before = text.slice(text.lastIndexOf('\n', start - 1) + 1, start);
  const hasColon = text[end] === ':';
  const marked = (lead: string, tail: string): Cursor | undefined =>
    cursorAt(text.slice(0, start) + lead + MARK + tail + text.slice(end), start + lead.length);
  const startsLine = /^[\s-]*$/.test(before);
  const dash = /^ *$/.test(before) && followsEntry(text.slice(0, start - before.length), before.length) ? '- ' : '';
  const cursor = marked(dash, startsLine && !hasColon ? ': ' : '');
  if (cursor?.value !== MARK) return [];

  const parent = cursor.path.slice(0, -1);
  const opensEntry = cursor.onKey && !hasColon && /- +$/.test(before);
  const items = cursor.onKey
    ? [
        ...(dash ? [] : fields(cursor, hasColon)),
        ...(opensEntry ? values(parent, cursor) : []),
        ...(hasColon ? [] : snippetsAt(cursor, before)),
      ]
    : values(cursor.path, cursor);
  const range = { start: document.positionAt(start), end: document.positionAt(end) };
  return items.map(({ insertText, ...item }, index) => ({
    ...item,
    sortText: String(index).padStart(4, '0'),
    textEdit: TextEdit.replace(range, insertText ?? item.label),
  }));
}

/** Whether a line with this indentation lines up with the dashes of a list that is indented under its key. */
function followsEntry(above: string, indent: number): boolean {
  const lines = above.split('\n').filter((line) => /^ *[^\s#]/.test(line) && line.search(/\S/) <= indent);
  const key = lines.findLast((line) => !line.startsWith('-', indent));
  return key !== lines.at(-1) && (key?.search(/\S/) ?? 0) < indent;
}

function fields({ path, parents }: Cursor, hasColon: boolean): CompletionItem[] {
  const map = parents.at(-1);
  const parent = path.slice(0, -1);
  const names = new Set(shapesAt(parent, parents).flatMap((shape) => Object.keys(shape.properties ?? {})));
  const inFlow = parents.some((node) => (isMap(node) || isSeq(node)) && node.flow);
  const dashes = isSeq(parents.at(-2)) && isMap(map) && map.items[0].key.toString() === MARK ? '\t' : '';
  return [...names]
    .filter((name) => fieldIn(map, name) === undefined && name !== '$schema')
    .map((name) => {
      const shapes = shapesAt([...parent, name], parents);
      const rest = opening(shapes, shapesAt([...parent, name, 0], parents), inFlow, dashes);
      return {
        label: name,
        kind: CompletionItemKind.Property,
        documentation: markdown(describeField(shapes)),
        insertText: hasColon ? name : `${name}:${rest}`,
        insertTextFormat: InsertTextFormat.Snippet,
        command: hasColon ? undefined : SUGGEST,
      };
    });
}

/** What follows a field's colon, up to where its value is typed. */
function opening(shapes: JsonSchema[], entries: JsonSchema[], inFlow: boolean, indent: string): string {
  const isPlain = (some: JsonSchema[]): boolean => ['string', 'integer', 'number'].some((type) => hasType(some, type));
  if (isPlain(shapes)) return ' ';
  if (hasType(shapes, 'array')) return inFlow || isPlain(entries) ? ' [$0]' : `\n\t${indent}- `;
  if (hasType(shapes, 'object')) return inFlow ? ' { $0 }' : `\n\t${indent}`;
  return ' ';
}

function values(path: Path, { parents }: Cursor): CompletionItem[] {
  const item = (label: string, about: string[] = [], detail?: string): CompletionItem => ({
    label,
    kind: CompletionItemKind.Value,
    labelDetails: { description: detail },
    documentation: about.length ? markdown(about) : undefined,
  });
  const place = path.join('.');
  if (/^device(\.part)?$/.test(place)) {
    return PARTS.flatMap(({ name }) => deviceOf(name) ?? []).map((device) => item(device.name, describeDevice(device)));
  }
  if (/^regions\.\d+\.scheme$/.test(place)) {
    return LAYOUT_SCHEMES.map((scheme) => item(scheme.id, describeScheme(scheme), scheme.description.split(':')[0]));
  }
  if (path[2] === 'variables' && path.length > 4 && path.at(-1) === 'type') {
    return TYPE_NAMES.map((name) => ({ ...item(name), insertText: name.includes('[') ? `"${name}"` : name }));
  }
  const shapes = shapesAt(path, parents);
  const usual = shapes.find((shape) => shape.default !== undefined)?.default;
  const choices = choicesOf(shapes).map(({ value }) => value);
  const offered = new Set(typeof usual === 'object' || usual === undefined ? choices : [usual, ...choices]);
  return [...offered].map((value) => item(String(value), [], value === usual ? 'default' : undefined));
}
