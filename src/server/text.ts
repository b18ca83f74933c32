// Problems and foreign text in the protocol's terms.
import { DiagnosticSeverity, MarkupKind, type Diagnostic, type MarkupContent } from 'vscode-languageserver';
import { printable } from '../dump/words';
import type { TextProblem } from '../layout/yaml';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export function diagnosticOf({ code, severity, message, line, column, endLine, endColumn }: TextProblem): Diagnostic {
  const range = {
    start: { line: line - 1, character: column - 1 },
    end: { line: endLine - 1, character: endColumn - 1 },
  };
  return { range, code, severity: SEVERITIES[severity], message: printable(message), source: 'flashlens' };
}

/** Keeps text from becoming a link, an image, a list or emphasis. */
export function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>&#|~!$:@]|^[-+=]|(?<=^\d+)[.)]|(?<=www)\./gi, '\\$&');
}

export function markdown(paragraphs: readonly (string | undefined | false)[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter(Boolean).join('\n\n') };
}
