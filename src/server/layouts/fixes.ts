// Quick fixes: a finding's changes as edits that leave the rest of the text, comments included, as it is.
import { CodeActionKind, TextEdit, type CodeAction, type Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { isCollection, isMap, isScalar } from 'yaml';
import { printable } from '../../dump/words';
import type { Fix, Path } from '../../layout/remark';
import type { Tree } from '../../layout/tree';
import { YamlFile, type TextProblem } from '../../layout/yaml';
import { diagnosticOf } from '../text';

const MOST_FIXED = 10;

export function quickFixes(document: TextDocument, range: Range, findings: TextProblem[]): CodeAction[] {
  const onLines = findings.filter(({ line, endLine }) => line <= range.end.line + 1 && endLine > range.start.line);
  const actions = new Map<string, CodeAction>();
  for (const finding of onLines.filter(({ fixes }) => fixes?.length).slice(0, MOST_FIXED)) {
    for (const [index, fix] of (finding.fixes ?? []).entries()) {
      const edit = editBetween(document, applyFix(document.getText(), fix));
      actions.set(JSON.stringify(edit), {
        title: printable(fix.title),
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnosticOf(finding)],
        isPreferred: index === 0,
        edit: { changes: { [document.uri]: [edit] } },
      });
    }
  }
  return [...actions.values()];
}

export function applyFix(text: string, { changes }: Fix): string {
  return changes.reduce((current, { path, onKey, text: value }) => {
    const yaml = new YamlFile(current, { kind: 'layout' });
    const key = yaml.at(path)?.key;
    return onKey && key ? splice(current, key.range[0], key.range[1], value) : withValue(yaml, path, value);
  }, text);
}

function withValue(yaml: YamlFile, path: Path, value: string): string {
  const { text } = yaml;
  const tree = yaml.at(path);
  if (tree) {
    const [start, end] = [tree.node?.range[0] ?? 0, endOf(text, tree)];
    const isBlock = isCollection(tree.node) && !tree.node.flow;
    const isInPlace = !tree.key || (start < end && !isBlock);
    return isInPlace ? splice(text, start, end, value) : splice(text, tree.key?.range[1] ?? 0, end, `: ${value}`);
  }
  const field = `${String(path.at(-1))}: ${value}`;
  const parent = yaml.at(path.slice(0, -1));
  const entries = [...(parent?.children?.values() ?? [])].filter((entry) => isOwn(parent, entry));
  if (!isMap(parent?.node) || !entries.length) {
    const merged = parent?.children?.size ? `<<: ${text.slice(parent.node?.range[0], parent.node?.range[1])}, ` : '';
    return path.length ? withValue(yaml, path.slice(0, -1), `{ ${merged}${field} }`) : text;
  }
  const last = entries.findLast((entry) => isScalar(entry.node)) ?? entries[entries.length - 1];
  const end = endOf(text, last);
  if (parent.node.flow) return splice(text, end, end, `, ${field}`);
  const keyStart = last.key?.range[0] ?? 0;
  const indent = ' '.repeat(keyStart - text.lastIndexOf('\n', keyStart) - 1);
  const lineEnd = end + text.slice(end).search(/\r?\n|$/);
  return splice(text, lineEnd, lineEnd, `${text.includes('\r\n') ? '\r\n' : '\n'}${indent}${field}`);
}

/** Whether the entry stands in the map itself, and did not come by a merge. */
function isOwn(map: Tree | undefined, { key }: Tree): boolean {
  const [start, end] = map?.node?.range ?? [0, 0];
  return key !== undefined && key.range[0] >= start && key.range[1] <= end;
}

/** A block's range takes in the line ends after it, and an empty value's the space. */
function endOf(text: string, { node, key }: Tree): number {
  return text.slice(0, (node ?? key)?.range[1]).trimEnd().length;
}

function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

function editBetween(document: TextDocument, after: string): TextEdit {
  const before = document.getText();
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const range = { start: document.positionAt(head), end: document.positionAt(before.length - tail) };
  return TextEdit.replace(range, after.slice(head, after.length - tail));
}
