// Whole blocks to start from, offered where they belong.
import { CompletionItemKind, InsertTextFormat, type CompletionItem } from 'vscode-languageserver';
import { PARTS } from '../../layout/devices/parts';
import { SCHEMES } from '../../schemes/registry';
import { fieldIn, type Cursor } from './cursor';

interface Snippet {
  label: string;
  /** Matches the path of the list or map that it goes into. */
  at: RegExp;
  /** It is an entry of a list. */
  listed?: boolean;
  /** It is not offered in a map that has one of these fields already. */
  unless?: string[];
  lines: () => string[];
}

const choice = (stop: number, words: string[]): string => `\${${stop}|${words.join(',')}|}`;

const store = (stop: number): string[] => [
  `name: \${${stop}:settings}`,
  `scheme: ${choice(
    stop + 1,
    SCHEMES.map(({ id }) => id),
  )}`,
  `base: \${${stop + 2}:0x0800F800}`,
];

const entry = (lines: string[]): string[] => lines.map((line, i) => `${i ? '  ' : '- '}${line}`);

const SNIPPETS: Snippet[] = [
  {
    label: 'New layout',
    at: /^$/,
    unless: ['regions', 'version', 'device'],
    lines: () => [
      'version: 1',
      `device: ${choice(
        1,
        PARTS.map(({ name }) => name),
      )}`,
      'firmware: [${2:build/app.elf}]',
      'regions:',
      ...entry(store(3)).map((line) => `  ${line}`),
    ],
  },
  {
    label: 'device with its own map',
    at: /^$/,
    unless: ['device'],
    lines: () => [
      'device:',
      '  base: ${1:0x08000000}',
      '  sectors: [{ size: ${2:2K}, count: ${3:64} }]',
      '  programSize: ${4:8}',
      '  cycles: ${5:10000}',
    ],
  },
  {
    label: 'New region',
    at: /^regions(\.\d+)?$/,
    listed: true,
    unless: ['scheme', 'base', 'name'],
    lines: () => store(1),
  },
  {
    label: 'New reserved range',
    at: /^reserved(\.\d+)?$/,
    listed: true,
    unless: ['base', 'name'],
    lines: () => ['{ name: ${1:bootloader}, base: ${2:0x08000000}, size: ${3:8K} }'],
  },
  {
    label: 'New variable',
    at: /^regions\.\d+\.variables$/,
    lines: () => ['${1:key}: { name: ${2:bootCount}, type: ${3:u16}, writesPerDay: ${4:10} }'],
  },
];

/** `before` is the line up to the word being typed. */
export function snippetsAt({ path, parents }: Cursor, before: string): CompletionItem[] {
  const hasDash = before.includes('-');
  const place = path.slice(0, -1).join('.');
  const isOpen = ({ unless = [] }: Snippet): boolean =>
    unless.every((name) => fieldIn(parents.at(-1), name) === undefined);
  return SNIPPETS.filter((snippet) => snippet.at.test(place) && isOpen(snippet) && /^[\s-]*$/.test(before)).map(
    ({ label, listed, lines }) => ({
      label,
      kind: CompletionItemKind.Snippet,
      insertText: (listed ? entry(lines()) : lines()).join('\n').slice(listed && hasDash ? 2 : 0),
      insertTextFormat: InsertTextFormat.Snippet,
    }),
  );
}
